import { guarded, queryBuilder } from "./query-builder.js";
import type { Execute } from "./statement.js";
import type { Db, Lock, Reader, Tx } from "./store.js";
import { Workspace } from "./workspace.js";

interface Parts {
  readonly dialect: Reader["dialect"];
  readonly execute: Execute;
  /** Absent where the transaction already excludes all others. */
  readonly lock?: (locks: readonly Lock[]) => Promise<void>;
  deliver(channel: string, payload: string): void;
  /** Gathers what is to run once it has committed. */
  readonly effects: (() => void)[];
}

const HELD = Promise.resolve();

/** What a transaction's work is given. The store flushes its workspace before it commits. */
export function openTx({ dialect, execute, lock, deliver, effects }: Parts): Tx {
  const workspace = new Workspace(guarded(execute));
  const held = new Set<string>();
  let db: Db | undefined;

  function afterCommit(effect: () => void): void {
    workspace.writes += 1;
    effects.push(effect);
  }

  return {
    dialect,
    workspace,
    // A payment's statements are all built already.
    get db() {
      db ??= queryBuilder(dialect, workspace.execute);
      return db;
    },
    lock(...locks) {
      if (!lock) return HELD;
      const names = locks.map((wanted) => (typeof wanted === "string" ? wanted : `shared ${wanted.shared}`));
      if (names.every((name) => held.has(name))) return HELD;
      workspace.forget();
      const taking = lock(locks).then(() => {
        for (const name of names) held.add(name);
      });
      // It need not be awaited: its failure is that of every later statement, and of the commit.
      taking.catch(() => {});
      return taking;
    },
    notify: (channel, payload) =>
      afterCommit(() => deliver(channel, typeof payload === "string" ? payload : payload())),
    afterCommit,
  };
}
