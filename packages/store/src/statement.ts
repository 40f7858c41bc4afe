import type { QueryResult } from "kysely";

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  /** Its SQL will come again, so it is worth a plan that is kept. */
  readonly reused?: true;
  /** For SQLite: the selects that it joins. Its one row has their rows in `lists`. */
  readonly parts?: readonly string[];
}

export type Execute = (statement: Statement) => QueryResult<unknown> | Promise<QueryResult<unknown>>;
