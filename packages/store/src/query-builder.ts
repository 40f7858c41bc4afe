import { ClavionError } from "@clavion/types/internal";
import {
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
import type { Execute, Statement } from "./statement.js";
import type { Db, Reader } from "./store.js";
import { asStorageError } from "./unavailable.js";

const executors = new WeakMap<Db, Execute>();

const FLAVOURS = {
  sqlite: { Adapter: SqliteAdapter, Introspector: SqliteIntrospector, Compiler: SqliteQueryCompiler },
  postgres: { Adapter: PostgresAdapter, Introspector: PostgresIntrospector, Compiler: PostgresQueryCompiler },
};

const nothing = async (): Promise<void> => {};
const refuse = (): Promise<void> => Promise.reject(new Error("Use store.transaction()"));

/** Refuses what no database could keep, and names the database's faults. It waits only if `execute` does. */
export function guarded(execute: Execute): Execute {
  const rethrow = (error: unknown): never => {
    throw asStorageError(error);
  };
  return (statement) => {
    // PostgreSQL can't hold one. SQLite could, but its data could then never be moved.
    if (statement.parameters.some((value) => typeof value === "string" && value.includes("\0"))) {
      throw new ClavionError("bad_request", "Text can't hold the NUL character (U+0000). Remove it.");
    }
    try {
      const result = execute(statement);
      return result instanceof Promise ? result.catch(rethrow) : result;
    } catch (error) {
      return rethrow(error);
    }
  };
}

/**
 * Runs SQL that is already built. Kysely's own way to the connection costs more than SQLite takes to answer.
 * Undefined for a builder that was derived from a store's, which may have plugins.
 */
export function executorOf(reader: Reader): Execute | undefined {
  return reader.workspace?.execute ?? executors.get(reader.db);
}

/** Kysely over a function. Unlike the stock dialects it leaves connections and transactions to the store. */
export function queryBuilder(dialect: Reader["dialect"], unguarded: Execute): Db {
  const execute = guarded(unguarded);
  const connection: DatabaseConnection = {
    executeQuery: async <Row>(query: Statement) => (await execute(query)) as QueryResult<Row>,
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
  const db: Db = new Kysely({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new Adapter(),
      createIntrospector: (db) => new Introspector(db),
      createQueryCompiler: () => new Compiler(),
    },
  });
  executors.set(db, execute);
  return db;
}
