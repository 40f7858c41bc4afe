import type { QueryResult } from "kysely";
import pg from "pg";
import type { Statement } from "../statement.js";
import type { Prepared, PreparedStatements } from "./statements.js";

type Value = string | Buffer | null;

/** A statement whose values are ready for the wire, so that nothing can throw with half a flight written. */
export interface Encoded extends Statement {
  readonly parameters: Value[];
}

export interface Answer extends QueryResult<unknown> {
  /** Such as `INSERT 0 1`. */
  readonly tag: string;
}

export interface Outcome {
  /** Of the statements that succeeded, which are the first ones. */
  readonly answers: readonly Answer[];
  /** Of the next one. If it is a refusal, none after it has run. */
  readonly error?: Error;
  /** The statement was prepared for tables that have changed since. Prepared anew, it may work. */
  readonly outdated?: boolean;
}

/** Another type of result or of parameter, or a statement that is gone. */
const OUTDATED = /^(0A000|42804|42846|42883|26000)$/;

// The driver exports it, but its types don't.
const { prepareValue } = (pg as unknown as { utils: { prepareValue(value: unknown): Value } }).utils;

export function encode(statement: Statement): Encoded {
  return { ...statement, parameters: statement.parameters.map((value) => prepareValue(value)) };
}

/** It may be several statements, which only the simple protocol takes. Such a text needs a flight of its own. */
export function isScript({ sql, parameters, reused }: Statement): boolean {
  return !reused && parameters.length === 0 && sql.includes(";");
}

/** The server refused the statement and is still there. */
export function isRefusal(error: unknown): error is pg.DatabaseError {
  return error instanceof pg.DatabaseError && !/^(08|57P|25P03)/.test(error.code ?? "");
}

function toAnswer(tag: string, rows: unknown[]): Answer {
  if (!/^(INSERT|UPDATE|DELETE|MERGE) /.test(tag)) return { tag, rows };
  return { tag, rows, numAffectedRows: BigInt(tag.slice(tag.lastIndexOf(" ") + 1)) };
}

/**
 * Statements that go out in one write and end in one Sync: the server runs them in order, stops at the first that
 * fails, and answers all together. The driver's own `pipeline` mode puts a Sync after each, so that the server would
 * write once for each, and would run the rest outside any transaction if `begin` failed.
 * The driver calls `submit` and the `handle` methods.
 */
export class Flight implements pg.Submittable {
  /** The driver wraps this when the URL sets a `query_timeout`. */
  callback: (error: Error | undefined) => void;
  readonly #client: pg.ClientBase;
  readonly #statements: readonly Encoded[];
  readonly #kept: PreparedStatements;
  readonly #sent: { prepared: Prepared; parsedNow: boolean }[] = [];
  readonly #answers: Answer[] = [];
  #script = false;
  #rows: unknown[] = [];

  constructor(
    client: pg.ClientBase,
    kept: PreparedStatements,
    statements: readonly Encoded[],
    land: (outcome: Outcome) => void,
  ) {
    this.#client = client;
    this.#kept = kept;
    this.#statements = statements;
    this.callback = (error) => land(error ? this.#failed(error) : { answers: this.#answers });
  }

  submit(connection: pg.Connection): void {
    const [first] = this.#statements;
    if (first && isScript(first)) {
      this.#script = true;
      this.#sent.push({ prepared: this.#kept.find(first), parsedNow: true });
      connection.query(first.sql);
      return;
    }
    connection.stream.cork();
    for (const statement of this.#statements) this.#write(connection, statement);
    connection.sync();
    connection.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.#current.columns = fields.map(({ name, dataTypeID }) => ({
      name,
      parse: this.#client.getTypeParser(dataTypeID),
    }));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    const row: Record<string, unknown> = {};
    let index = 0;
    for (const { name, parse } of this.#current.columns) {
      const text = fields[index++];
      row[name] = typeof text === "string" ? parse(text) : null;
    }
    this.#rows.push(row);
  }

  handleCommandComplete({ text }: { text: string }): void {
    // A script's answer is that of its last statement.
    this.#answers[this.#script ? 0 : this.#answers.length] = toAnswer(text, this.#rows);
    this.#rows = [];
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: "" });
  }

  handleError(error: Error): void {
    this.callback(error);
  }

  handleReadyForQuery(): void {
    this.callback(undefined);
  }

  get #current(): Prepared {
    return (this.#sent[this.#script ? 0 : this.#answers.length] as { prepared: Prepared }).prepared;
  }

  #write(connection: pg.Connection, statement: Encoded): void {
    const prepared = this.#kept.find(statement);
    const { name, parsed } = prepared;
    this.#sent.push({ prepared, parsedNow: !parsed });
    if (!parsed) {
      // The name may be taken: by an evicted statement, or by one that a pooler's earlier client left behind.
      if (name) connection.close({ type: "S", name }, true);
      connection.parse({ name, text: statement.sql, types: [] }, true);
      prepared.parsed = true;
    }
    connection.bind({ statement: name, values: statement.parameters }, true);
    // Once is enough: the server refuses a prepared statement whose columns have changed.
    if (!parsed) connection.describe({ type: "P" }, true);
    connection.execute({}, true);
  }

  #failed(error: Error): Outcome {
    const answers = this.#script ? [] : this.#answers;
    const unanswered = this.#sent.slice(answers.length);
    for (const { prepared, parsedNow } of unanswered) {
      if (parsedNow) prepared.parsed = false;
    }
    const outdated = unanswered[0]?.parsedNow === false && isRefusal(error) && OUTDATED.test(error.code ?? "");
    return { answers, error, outdated };
  }
}
