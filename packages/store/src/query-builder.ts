import { ClavionError } from "@clavion/types/internal";
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import type { Db, Reader } from "./store.js";
import { asStorageError } from "./unavailable.js";

export type Execute = (sql: string, parameters: readonly unknown[]) => Promise<QueryResult<unknown>>;

const FLAVOURS = {
  sqlite: { Adapter: SqliteAdapter, Introspector: SqliteIntrospector, Compiler: SqliteQueryCompiler },
  postgres: { Adapter: PostgresAdapter, Introspector: PostgresIntrospector, Compiler: PostgresQueryCompiler },
};

const nothing = async (): Promise<void> => {};
const refuse = (): Promise<void> => Promise.reject(new Error("Use store.transaction()"));

/** Kysely over a function. Unlike the stock dialects it leaves connections and transactions to the store. */
export function queryBuilder(dialect: Reader["dialect"], execute: Execute): Db {
  const connection: DatabaseConnection = {
    async executeQuery<R>({ sql, parameters }: CompiledQuery): Promise<QueryResult<R>> {
      // PostgreSQL can't hold one. SQLite could, but its data could then never be moved.
      if (parameters.some((value) => typeof value === "string" && value.includes("\0"))) {
        throw new ClavionError("bad_request", "Text can't hold the NUL character (U+0000). Remove it.");
      }
      try {
        return (await execute(sql, parameters)) as QueryResult<R>;
      } catch (error) {
        throw asStorageError(error);
      }
    },
    streamQuery() {
      throw new Error("Page by key instead of streaming: an open cursor would block the connection");
    },
  };
  const driver: Driver = {
    init: nothing,
    acquireConnection: async () => connection,
    releaseConnection: nothing,
    beginTransaction: refuse,
    commitTransaction: refuse,
    rollbackTransaction: refuse,
    destroy: nothing,
  };
  const { Adapter, Introspector, Compiler } = FLAVOURS[dialect];
  return new Kysely({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new Adapter(),
      createIntrospector: (db) => new Introspector(db),
      createQueryCompiler: () => new Compiler(),
    },
  });
}
