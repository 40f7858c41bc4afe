import { closeSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import BetterSqlite from "better-sqlite3";
import { sqliteKysely } from "./sqlite-dialect.js";
import type { Store, Tx } from "./store.js";
import { createSubscribers } from "./subscribers.js";
import { asStorageError } from "./unavailable.js";

const LOCKED_PATIENCE_MS = 2000;

function connect(file: string): { writer: BetterSqlite.Database; reader: BetterSqlite.Database } {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  // SQLite gives its side files the mode of this one.
  closeSync(openSync(file, "a", 0o600));
  try {
    const writer = new BetterSqlite(file);
    writer.pragma("journal_mode = WAL");
    writer.pragma("synchronous = FULL");
    writer.pragma("secure_delete = FAST");
    // SQLite's own wait would block the event loop; begin() waits instead.
    writer.pragma("busy_timeout = 0");
    // A second connection, so that a read outside a transaction never sees uncommitted rows.
    return { writer, reader: new BetterSqlite(file, { readonly: true }) };
  } catch (error) {
    throw asStorageError(error);
  }
}

export function openSqlite(file: string): Store {
  const { writer, reader } = connect(file);
  const writerDb = sqliteKysely(writer);
  const subscribers = createSubscribers();
  let queue: Promise<unknown> = Promise.resolve();

  async function begin(giveUpAt: number): Promise<void> {
    for (;;) {
      try {
        writer.exec("BEGIN IMMEDIATE");
        return;
      } catch (error) {
        const busy = error instanceof BetterSqlite.SqliteError && error.code.startsWith("SQLITE_BUSY");
        if (!busy || Date.now() >= giveUpAt) throw asStorageError(error);
        await sleep(20);
      }
    }
  }

  async function run<T>(work: (tx: Tx) => Promise<T>, giveUpAt: number): Promise<T> {
    const effects: (() => void)[] = [];
    await begin(giveUpAt);
    let result: T;
    try {
      result = await work({
        dialect: "sqlite",
        db: writerDb,
        lock: async () => {},
        notify: (channel, payload) => void effects.push(() => subscribers.deliver(channel, payload)),
        afterCommit: (effect) => void effects.push(effect),
      });
      writer.exec("COMMIT");
    } catch (error) {
      if (writer.inTransaction) writer.exec("ROLLBACK");
      throw error instanceof BetterSqlite.SqliteError ? asStorageError(error) : error;
    }
    for (const effect of effects) effect();
    return result;
  }

  return {
    dialect: "sqlite",
    db: sqliteKysely(reader),
    transaction(work) {
      const giveUpAt = Date.now() + LOCKED_PATIENCE_MS;
      const result = queue.then(() => run(work, giveUpAt));
      queue = result.catch(() => {});
      return result;
    },
    subscribe: subscribers.subscribe,
    async close() {
      await queue;
      reader.close();
      writer.close();
    },
  };
}
