// Reads that a transaction makes once, and that can be made ahead of their use, many in one statement.
import { type Build, run, template } from "./prepared.js";
import type { Statement } from "./statement.js";
import type { Reader } from "./store.js";
import { type Answer, namesIn, type Write } from "./workspace.js";

const MAX_JOINS = 200;
/** Well inside what either database takes in one statement. */
const MAX_PARTS = 50;

/** One read with its values. */
export interface Read {
  readonly key: string;
  bind(reader: Reader): Statement;
  readonly after: Answer["after"];
  readonly binary: readonly string[];
}

export interface Remembered<Values, Row> {
  /** The rows are shared, so don't change them. */
  (reader: Reader, values: Values): Promise<readonly Row[]>;
  /** For `readAhead`. */
  of(values: Values): Read;
}

export interface Options<Values, Row> {
  /** The rows once a kept write to one of its tables is made, or undefined to have them read again. */
  readonly after?: (rows: readonly Row[], write: Write, values: Values) => readonly Row[] | undefined;
  /** Its columns of bytes. */
  readonly binary?: readonly string[];
}

let queries = 0;

/** Stores what a statement gives, unless the transaction has written or taken a lock while it was on its way. */
function noting({ workspace }: Reader): (read: Read, statement: Statement, rows: readonly unknown[]) => void {
  const version = workspace?.version;
  return ({ key, after }, { sql }, rows) => {
    if (workspace && workspace.version === version) workspace.answers.set(key, { names: namesIn(sql), rows, after });
  };
}

/**
 * A `prepared` select whose rows a transaction keeps, until it writes to one of its tables or takes another lock.
 * So it is for rows that its locks protect, or that it may as well have read a moment sooner.
 */
export function remembered<Values extends object, Row>(
  build: Build<Values, Row>,
  { after, binary = [] }: Options<Values, Row> = {},
): Remembered<Values, Row> {
  const bind = template(build);
  const query = queries++;
  function keyOf(values: Values): string {
    let key = `${query}`;
    // No value that a statement may have holds a NUL.
    for (const name in values) key += values[name] === null ? "\0\0" : `\0${values[name]}`;
    return key;
  }

  const of = (values: Values): Read => ({
    key: keyOf(values),
    bind: (reader) => bind(reader, values),
    after: after && ((rows, write) => after(rows as readonly Row[], write, values)),
    binary,
  });

  async function read(reader: Reader, values: Values): Promise<readonly Row[]> {
    const { workspace, early } = reader;
    if (!workspace && !early) return run(reader, bind(reader, values));
    const key = keyOf(values);
    const known = workspace?.answers.get(key)?.rows ?? early?.get(key);
    early?.delete(key);
    if (known) return known as readonly Row[];
    const statement = bind(reader, values);
    // Asked for first, since the statement may send kept writes.
    const reading = run<Row>(reader, statement);
    const note = noting(reader);
    const rows = await reading;
    note(of(values), statement, rows);
    return rows;
  }

  return Object.assign(read, { of });
}

const numbers = new Map<string, number>();
const joins = new Map<string, Pick<Statement, "sql" | "parts">>();

/** A short name for each text, of which there are as many as the code has queries. */
function numberOf(sql: string): number {
  if (!numbers.has(sql)) numbers.set(sql, numbers.size);
  return numbers.get(sql) as number;
}

function joinedText(dialect: Reader["dialect"], statements: readonly Statement[]): Pick<Statement, "sql" | "parts"> {
  const parts = statements.map(({ sql }) => sql);
  if (dialect === "sqlite") return { sql: parts.join("; "), parts };
  let earlier = 0;
  const lists = statements.map(({ sql, parameters }) => {
    const renumbered = sql.replace(/\$(\d+)/g, (_, number) => `$${Number(number) + earlier}`);
    earlier += parameters.length;
    return `(select coalesce(json_agg(part), '[]') from (${renumbered}) part)`;
  });
  return { sql: `select json_build_array(${lists.join(", ")}) as lists` };
}

function withBytes(rows: Record<string, unknown>[], columns: readonly string[]): void {
  for (const row of rows) {
    for (const column of columns) {
      const value = row[column];
      // JSON has PostgreSQL's bytes as \x and hex.
      if (typeof value === "string") row[column] = Buffer.from(value.slice(2), "hex");
    }
  }
}

async function runJoined(reader: Reader, reads: readonly Read[], statements: Statement[]): Promise<unknown[][]> {
  if (statements.length === 1) return [await run(reader, statements[0] as Statement)];
  const shape = `${reader.dialect} ${statements.map(({ sql }) => numberOf(sql)).join()}`;
  let text = joins.get(shape);
  if (!text) {
    if (joins.size >= MAX_JOINS) joins.clear();
    text = joinedText(reader.dialect, statements);
    joins.set(shape, text);
  }
  const parameters = statements.flatMap((statement) => statement.parameters);
  const [row] = await run<{ lists: Record<string, unknown>[][] }>(reader, { ...text, parameters, reused: true });
  const lists = row?.lists ?? [];
  if (reader.dialect === "postgres") for (const [at, rows] of lists.entries()) withBytes(rows, reads[at]?.binary ?? []);
  return lists;
}

/**
 * Makes reads before they are asked for: each group in one statement, and all in one round trip. It changes no result.
 * What it leaves out is read when it is asked for. Outside a transaction, ask the reader that it returns, at once.
 */
export async function readAhead(reader: Reader, ...groups: readonly (readonly Read[])[]): Promise<Reader> {
  const { workspace } = reader;
  const early = new Map<string, readonly unknown[]>();
  const asked = new Set<string>();
  const isNew = ({ key }: Read): boolean => !workspace?.answers.has(key) && !asked.has(key) && Boolean(asked.add(key));

  async function readGroup(group: readonly Read[]): Promise<void> {
    for (let from = 0; from < group.length; from += MAX_PARTS) {
      const reads = group.slice(from, from + MAX_PARTS);
      const statements = reads.map((read) => read.bind(reader));
      const reading = runJoined(reader, reads, statements);
      const note = noting(reader);
      for (const [at, rows] of (await reading).entries()) {
        const read = reads[at] as Read;
        if (workspace) note(read, statements[at] as Statement, rows);
        else early.set(read.key, rows);
      }
    }
  }

  await Promise.all(groups.map((group) => readGroup(group.filter(isNew))));
  return workspace ? reader : { dialect: reader.dialect, db: reader.db, early };
}
