// Writes that a transaction keeps until its end, or until a statement could notice them, and then sends together.
// Inserts go before other writes, so no kept write may count on a row's being absent that is then inserted.
import { type Kysely, type RawBuilder, sql } from "kysely";
import { type Build, template } from "./prepared.js";
import { type Remembered, remembered } from "./reads.js";
import type { Statement } from "./statement.js";
import { type Reader, type Tx, tables } from "./store.js";
import type { Send, Write, Writer } from "./workspace.js";

/** Each number of rows is a statement of its own to plan and keep, so there are few. */
const ROWS_PER_INSERT = [32, 16, 8, 4, 3, 2, 1];

type Values = Record<string, unknown>;

/** A row that is to be inserted. Where its table counts ids, it has one once the transaction has committed. */
export interface NewRow {
  id?: number;
}

interface Options {
  /** Its columns of bytes. */
  readonly binary?: readonly string[];
  readonly returnsIds?: true;
  /** A row that is there already is left as it is. */
  readonly ignoresDuplicates?: true;
}

export interface Table<Row, Inserted> {
  /** The rows with these values. Kept updates show in them without another read. */
  by<Column extends keyof Row & string>(...columns: Column[]): Remembered<Pick<Row, Column>, Row>;
  insert(tx: Tx, row: Inserted): NewRow;
  /** A change that is undefined is left out. */
  update(tx: Tx, key: Partial<Row>, changes: Partial<Row>): void;
  /** The row that a kept write adds to this table. Undefined for any other write. */
  insertedBy(write: Write): Inserted | undefined;
}

class Changes implements Writer {
  readonly stage = "change";
  readonly statements: Statement[] = [];

  write(send: Send): void {
    for (const statement of this.statements) send(statement);
  }
}

function keepChange({ workspace }: Tx, write: Write, statement: Statement): void {
  workspace.note(write);
  workspace.writer(Changes, () => new Changes()).statements.push(statement);
}

/** A kept write in SQL of its own, built as for `prepared`. It comes after the inserts that are kept with it. */
export function keep<Given extends object>(name: string, build: Build<Given, unknown>): (tx: Tx, given: Given) => void {
  const bind = template(build);
  return (tx, given) => keepChange(tx, { table: name, kind: "other" }, bind(tx, given));
}

function defined(values: Values): Values {
  const columns = Object.keys(values);
  if (columns.every((column) => values[column] !== undefined)) return values;
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

function matches(row: Values, wanted: Values): boolean {
  for (const column in wanted) if (row[column] !== wanted[column]) return false;
  return true;
}

function afterWrite(
  rows: readonly Values[],
  write: Write,
  columns: readonly string[],
  wanted: Values,
): readonly Values[] | undefined {
  if (write.kind === "other") return undefined;
  if (write.kind === "insert") {
    // The database fills in what a new row leaves out.
    const isAnother = columns.some((column) => column in write.row && write.row[column] !== wanted[column]);
    return isAnother ? rows : undefined;
  }
  const { key, changes } = write;
  if (columns.some((column) => column in changes)) return undefined;
  if (!rows.some((row) => matches(row, key))) return rows;
  return rows.map((row) => (matches(row, key) ? { ...row, ...changes } : row));
}

/** A table of the payment path. Values must be of their columns' types, as the database would give them back. */
export function table<Row extends object, Inserted extends object = Row>(
  name: string,
  { binary, returnsIds, ignoresDuplicates }: Options = {},
): Table<Row, Inserted> {
  const db = (reader: Reader): Kysely<Record<string, Values>> => tables(reader);
  const texts = new Map<string, string>();

  function textOf(tx: Tx, shape: string, build: () => { compile(): { sql: string } }): string {
    let text = texts.get(`${tx.dialect} ${shape}`);
    if (!text) {
      text = build().compile().sql;
      texts.set(`${tx.dialect} ${shape}`, text);
    }
    return text;
  }

  function equals(values: Values): RawBuilder<boolean> {
    const terms = Object.entries(values).map(([column, value]) => sql`${sql.ref(column)} = ${value}`);
    return sql`${sql.join(terms, sql` and `)}`;
  }

  function insertOf(tx: Tx, columns: readonly string[], rows: readonly Values[]): Statement {
    const text = textOf(tx, `${rows.length} of ${columns.join()}`, () => {
      const blank = Object.fromEntries(columns.map((column) => [column, 0]));
      let query = db(tx)
        .insertInto(name)
        .values(rows.map(() => blank));
      if (ignoresDuplicates) query = query.onConflict((conflict) => conflict.doNothing());
      return returnsIds ? query.returning("id") : query;
    });
    const parameters: unknown[] = [];
    for (const row of rows) for (const column of columns) parameters.push(row[column]);
    return { sql: text, parameters, reused: true };
  }

  function insertsOf(tx: Tx, columns: readonly string[]): Writer & { rows: Values[]; made: NewRow[] } {
    const rows: Values[] = [];
    const made: NewRow[] = [];
    function write(send: Send): void {
      while (rows.length > 0) {
        const count = ROWS_PER_INSERT.find((most) => most <= rows.length);
        const these = made.splice(0, count);
        send(insertOf(tx, columns, rows.splice(0, count)), (returned) => {
          // They are counted in the order of the rows, but may come back in any.
          const ids = (returned as { id: number }[]).map(({ id }) => id).sort((a, b) => a - b);
          for (const [at, id] of ids.entries()) (these[at] as NewRow).id = id;
        });
      }
    }
    return { stage: "insert", rows, made, write };
  }

  return {
    by<Column extends keyof Row & string>(...columns: Column[]) {
      const only = (given: Values): Values => Object.fromEntries(columns.map((column) => [column, given[column]]));
      const read = remembered<Values, Values>(
        (reader, given) =>
          db(reader)
            .selectFrom(name)
            .selectAll()
            .where(equals(only(given))),
        { after: (rows, write, given) => afterWrite(rows, write, columns, given), binary },
      );
      return read as unknown as Remembered<Pick<Row, Column>, Row>;
    },

    insert(tx, given) {
      const row = defined(given as Values);
      const columns = Object.keys(row);
      const made: NewRow = {};
      tx.workspace.note({ table: name, kind: "insert", row });
      const inserts = tx.workspace.writer(`${name} ${columns.join()}`, () => insertsOf(tx, columns));
      inserts.rows.push(row);
      inserts.made.push(made);
      return made;
    },

    insertedBy: (write) => (write.kind === "insert" && write.table === name ? (write.row as Inserted) : undefined),

    update(tx, key, given) {
      const changes = defined(given);
      const shape = `${Object.keys(changes).join()} by ${Object.keys(key).join()}`;
      const text = textOf(tx, shape, () => db(tx).updateTable(name).set(changes).where(equals(key)));
      const parameters = [...Object.values(changes), ...Object.values(key)];
      keepChange(tx, { table: name, kind: "update", key, changes }, { sql: text, parameters, reused: true });
    },
  };
}
