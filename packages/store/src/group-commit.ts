import { setImmediate as nextTurn } from "node:timers/promises";
import type { Store, Tx } from "./store.js";
import { runEffect } from "./subscribers.js";

/** Enough to spread a disk sync thin, and few enough that the first of them is not kept waiting. */
const MAX_GROUP = 16;

/** An open database transaction, inside which several of the store's own run one after another. */
export interface Group {
  /** If `work` throws, what it wrote is undone. */
  attempt<T>(work: (tx: Tx) => Promise<T>, effects: (() => void)[]): Promise<T>;
  /** False once the database has rolled everything back by itself, as it may on a full disk. */
  intact(): boolean;
  commit(): void;
}

interface Job {
  readonly work: (tx: Tx) => Promise<unknown>;
  readonly queuedAt: number;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/**
 * Transactions that are waiting at the same moment share one commit, and so one disk sync. Each still succeeds or fails
 * whole, and none is answered before that commit is durable: not even a refusal, which may rest on what another wrote.
 */
export function groupCommits(begin: (queuedAt: number) => Promise<Group>): {
  transaction: Store["transaction"];
  drained(): Promise<void>;
} {
  const queue: Job[] = [];
  let draining: Promise<void> | undefined;

  async function runGroup(first: Job): Promise<void> {
    const jobs = [first];
    try {
      const group = await begin(first.queuedAt);
      const answers: (() => void)[] = [];
      for (const job of jobs) {
        const effects: (() => void)[] = [];
        try {
          const result = await group.attempt(job.work, effects);
          answers.push(...effects, () => job.resolve(result));
        } catch (error) {
          if (!group.intact()) throw error;
          answers.push(() => job.reject(error));
        }
        if (jobs.length < MAX_GROUP) jobs.push(...queue.splice(0, 1));
      }
      group.commit();
      answers.forEach(runEffect);
    } catch (error) {
      for (const job of jobs) job.reject(error);
    }
  }

  async function drain(): Promise<void> {
    // Requests that arrived together get to queue together.
    for (await nextTurn(); queue.length > 0; await nextTurn()) {
      await runGroup(queue.shift() as Job);
      // What it has just signed is sent before the next group takes the thread.
      if (queue.length > 0) await nextTurn();
    }
    draining = undefined;
  }

  return {
    transaction: <T>(work: (tx: Tx) => Promise<T>) =>
      new Promise<T>((resolve, reject) => {
        queue.push({ work, queuedAt: Date.now(), resolve, reject });
        draining ??= drain();
      }),
    drained: async () => draining,
  };
}
