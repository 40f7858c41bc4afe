import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "@clavion/types/internal";
import type BetterSqlite from "better-sqlite3";
import { type Group, groupCommits } from "./group-commit.js";
import { ensurePrivateFile } from "./private-file.js";
import { queryBuilder } from "./query-builder.js";
import { isSqliteError, openDatabase } from "./sqlite-driver.js";
import { joinedReads } from "./sqlite-joined.js";
import type { Execute } from "./statement.js";
import { type Db, type Store, WRITE_FAILED } from "./store.js";
import { createSubscribers, type Subscribers } from "./subscribers.js";
import { openTx } from "./transaction.js";
import { asStorageError, commitUnknown } from "./unavailable.js";

const LOCKED_PATIENCE_MS = 2000;
const MAX_STATEMENTS = 500;

interface Connection {
  readonly database: BetterSqlite.Database;
  readonly execute: Execute;
  readonly db: Db;
}

export function isBusy(error: unknown): boolean {
  return isSqliteError(error) && error.code.startsWith("SQLITE_BUSY");
}

function withStatements(database: BetterSqlite.Database): Connection {
  const statements = new Map<string, BetterSqlite.Statement>();
  const prepare = (sql: string): BetterSqlite.Statement => {
    const known = statements.get(sql);
    if (known) return known;
    const statement = database.prepare(sql);
    if (statements.size >= MAX_STATEMENTS) statements.clear();
    statements.set(sql, statement);
    return statement;
  };
  const joined = joinedReads(database, prepare);
  const execute: Execute = ({ sql, parameters, parts }) => {
    if (parts) return { rows: [{ lists: joined.read(sql, parts, parameters) }] };
    const statement = prepare(sql);
    if (statement.reader) return { rows: statement.all(parameters) };
    if (/^\s*(alter|drop)\b/i.test(sql)) joined.forget();
    return { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  };
  return { database, execute, db: queryBuilder("sqlite", execute) };
}

function connectWriter(file: string): Connection {
  // SQLite's own wait would block the event loop; begin() waits instead.
  const database = openDatabase(file, { timeout: 0 });
  try {
    database.pragma("journal_mode = WAL");
    database.pragma("synchronous = FULL");
    // On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore these two.
    database.pragma("fullfsync = ON");
    database.pragma("checkpoint_fullfsync = ON");
    database.pragma("secure_delete = FAST");
    // Or a savepoint's undo record would spill into a file outside the data folder.
    database.pragma("temp_store = MEMORY");
  } catch (error) {
    database.close();
    throw error;
  }
  return withStatements(database);
}

export function connectReader(file: string): Connection {
  try {
    return withStatements(openDatabase(file, { readonly: true, timeout: LOCKED_PATIENCE_MS }));
  } catch (error) {
    throw asStorageError(error);
  }
}

function commit(database: BetterSqlite.Database): void {
  try {
    database.exec("COMMIT");
  } catch (error) {
    if (database.inTransaction) database.exec("ROLLBACK");
    // The pages were written, and a recovery may yet find them.
    const unsynced = isSqliteError(error) && error.code === "SQLITE_IOERR_FSYNC";
    throw unsynced ? commitUnknown(error) : asStorageError(error);
  }
}

function groupOn({ database, execute }: Connection, subscribers: Subscribers): Group {
  return {
    async attempt(work, effects) {
      try {
        database.exec("SAVEPOINT work");
        const tx = openTx({ dialect: "sqlite", execute, effects, deliver: subscribers.deliver });
        const result = await work(tx);
        tx.workspace.flush();
        database.exec("RELEASE work");
        return result;
      } catch (error) {
        undoWork(database);
        throw isSqliteError(error) ? asStorageError(error) : error;
      }
    },
    intact: () => database.inTransaction,
    commit: () => commit(database),
  };
}

function undoWork(database: BetterSqlite.Database): void {
  try {
    database.exec("ROLLBACK TO work; RELEASE work");
  } catch {
    // Half of it must never be committed with the rest.
    if (database.inTransaction) database.exec("ROLLBACK");
  }
}

/** One database file, without the folder's lock. The daemon and the CLI use `openStore`. */
export function openSqlite(file: string): Store {
  ensurePrivateFile(file);
  // A connection of its own, so that a read outside a transaction never sees uncommitted rows.
  const reader = connectReader(file);
  // Opened by the first transaction: merely closing a writer rewrites the file, which may be a newer version's.
  let writer: Connection | undefined;
  const subscribers = createSubscribers();

  async function begin(giveUpAt: number): Promise<Connection> {
    for (;;) {
      try {
        writer ??= connectWriter(file);
        writer.database.exec("BEGIN IMMEDIATE");
        return writer;
      } catch (error) {
        if (!isBusy(error) || Date.now() >= giveUpAt) throw asStorageError(error);
        await sleep(20);
      }
    }
  }

  const { transaction, drained } = groupCommits(async (queuedAt) =>
    groupOn(await begin(queuedAt + LOCKED_PATIENCE_MS), subscribers),
  );

  /** Each commit empties the reader's cache of pages, and not the writer's. So that one reads while it is free. */
  const read: Execute = (statement) => {
    if (!statement.reused || !writer || writer.database.inTransaction || !statement.sql.startsWith("select")) {
      return reader.execute(statement);
    }
    try {
      return writer.execute(statement);
    } catch (error) {
      // Only the reader waits for another program.
      if (isBusy(error)) return reader.execute(statement);
      throw error;
    }
  };

  return {
    dialect: "sqlite",
    db: queryBuilder("sqlite", read),
    transaction: (work) =>
      transaction(work).catch((error: unknown) => {
        if (hasCode(error, "storage_unavailable")) subscribers.deliver(WRITE_FAILED, "");
        throw error;
      }),
    subscribe: subscribers.subscribe,
    async close() {
      await drained();
      reader.database.close();
      writer?.database.close();
    },
  };
}
