// What a transaction holds in memory, so that it takes few statements: answers that it may use again, and writes that
// it has yet to send. None of it outlives the transaction, and no statement can tell that a write was kept back.
import type { Execute, Statement } from "./statement.js";

/** A read's rows, for as long as nothing has been written to the tables that it names. */
export interface Answer<Row = unknown> {
  readonly names: ReadonlySet<string>;
  readonly rows: readonly Row[];
  /** The rows once a kept write is made. Undefined where only the database can say. */
  readonly after?: ((rows: readonly Row[], write: Write) => readonly Row[] | undefined) | undefined;
}

export type Write = { readonly table: string } & (
  | { readonly kind: "insert"; readonly row: Record<string, unknown> }
  | { readonly kind: "update"; readonly key: Record<string, unknown>; readonly changes: Record<string, unknown> }
  | { readonly kind: "other" }
);

export type Send = (statement: Statement, onRows?: (rows: unknown[]) => void) => void;

/** Makes the statements of kept writes. All that are of an earlier stage are sent before it. */
export interface Writer {
  readonly stage: (typeof STAGES)[number];
  write(send: Send): void;
}

/** A draft may keep further writes when it is asked for its own. A row is inserted before anything changes it. */
const STAGES = ["draft", "insert", "change"] as const;
const MAX_REMEMBERED_TEXTS = 1000;

const namesBySql = new Map<string, ReadonlySet<string>>();

/** Every word of the statement, and so every table. A column with a table's name only costs a write or a read sooner. */
export function namesIn(sql: string): ReadonlySet<string> {
  let names = namesBySql.get(sql);
  if (!names) {
    if (namesBySql.size >= MAX_REMEMBERED_TEXTS) namesBySql.clear();
    names = new Set(sql.toLowerCase().match(/[a-z_]\w*/g));
    namesBySql.set(sql, names);
  }
  return names;
}

export class Workspace {
  readonly answers = new Map<string, Answer>();
  /** What modules have worked out from answers. It goes when they all do. */
  readonly drafts = new Map<unknown, unknown>();
  /** Goes up with every write, kept or sent. */
  writes = 0;
  /** Goes up with whatever may outdate an answer that is still on its way. */
  version = 0;

  readonly #execute: Execute;
  readonly #writers = new Map<unknown, Writer>();
  readonly #keptTables = new Set<string>();
  readonly #unanswered: Promise<unknown>[] = [];
  #failure: unknown;

  constructor(execute: Execute) {
    this.#execute = execute;
  }

  /** Runs a statement, after the kept writes that it could notice. */
  readonly execute: Execute = (statement) => {
    if (!/^\s*select\b/i.test(statement.sql)) {
      this.forget();
      this.writes += 1;
    } else if (this.#keptTables.size > 0) {
      const names = namesIn(statement.sql);
      if ([...this.#keptTables].some((table) => names.has(table))) this.flush();
    }
    return this.#execute(statement);
  };

  /** Notes a write that a writer will make. */
  note(write: Write): void {
    this.writes += 1;
    this.version += 1;
    this.#keptTables.add(write.table);
    for (const [key, answer] of this.answers) {
      if (!answer.names.has(write.table)) continue;
      const rows = answer.after?.(answer.rows, write);
      if (!rows) this.answers.delete(key);
      else if (rows !== answer.rows) this.answers.set(key, { ...answer, rows });
    }
  }

  /** The writer that is kept under `id`, made now if there is none. */
  writer<Kind extends Writer>(id: unknown, make: () => Kind): Kind {
    let writer = this.#writers.get(id);
    if (!writer) {
      writer = make();
      this.#writers.set(id, writer);
    }
    return writer as Kind;
  }

  /** Sends the kept writes, without waiting. Once one has failed the transaction can't commit, whoever caught that. */
  flush(): void {
    if (this.#failure) throw this.#failure;
    try {
      for (const stage of STAGES) {
        for (const [id, writer] of this.#writers) {
          if (writer.stage !== stage) continue;
          this.#writers.delete(id);
          writer.write(this.#send);
        }
      }
    } catch (error) {
      this.#failure = error;
      throw error;
    }
    this.#keptTables.clear();
  }

  /** Resolves when every writer has had its rows. */
  answered(): Promise<unknown> {
    return Promise.all(this.#unanswered);
  }

  /** For when anything may have changed: another's commit before a lock was had, or a write that says nothing of itself. */
  forget(): void {
    this.flush();
    this.version += 1;
    this.answers.clear();
    this.drafts.clear();
  }

  readonly #send: Send = (statement, onRows) => {
    const result = this.#execute(statement);
    if (!(result instanceof Promise)) return onRows?.(result.rows);
    // PostgreSQL fails the rest of the transaction with it, and the commit gives the error.
    this.#unanswered.push(result.then(({ rows }) => onRows?.(rows)).catch(() => {}));
  };
}
