// Work that waits for the same lock shares a transaction: one wait for the lock, one read of what it rests on, one commit.
import { setImmediate as nextTurn } from "node:timers/promises";
import { hasCode } from "@clavion/types/internal";
import type { Store, Tx } from "./store.js";
import { QUEUE_PATIENCE_MS, tooBusy } from "./unavailable.js";

interface Options<Item, Shared, Result> {
  /** Enough to spread a commit thin, and few enough that the first is not kept waiting. */
  readonly most: number;
  /** Takes the locks and reads ahead, for all of them. */
  open(tx: Tx, items: readonly Item[]): Promise<Shared>;
  /** Runs for each in turn, and sees what the earlier ones wrote. It may be run again, as any transaction's work. */
  work(tx: Tx, item: Item, shared: Shared): Promise<Result>;
}

export interface Batches<Item, Result> {
  /** As if it had a transaction of its own: it succeeds or fails whole, and is answered only after the commit. */
  run(lock: string, item: Item): Promise<Result>;
}

interface Job<Item, Result> {
  readonly item: Item;
  readonly queuedAt: number;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

export function createBatches<Item, Shared, Result>(
  store: Store,
  { most, open, work }: Options<Item, Shared, Result>,
): Batches<Item, Result> {
  const queues = new Map<string, Job<Item, Result>[]>();

  /** One that fails before it has written anything fails alone. Otherwise the transaction does. */
  async function workOnAll(tx: Tx, jobs: readonly Job<Item, Result>[]): Promise<(() => void)[]> {
    const items = jobs.map(({ item }) => item);
    const shared = await open(tx, items);
    const answers: (() => void)[] = [];
    for (const job of jobs) {
      const { writes } = tx.workspace;
      try {
        const result = await work(tx, job.item, shared);
        answers.push(() => job.resolve(result));
      } catch (error) {
        if (jobs.length === 1 || tx.workspace.writes !== writes || hasCode(error, "storage_unavailable")) throw error;
        answers.push(() => job.reject(error));
      }
    }
    return answers;
  }

  async function runTogether(jobs: readonly Job<Item, Result>[]): Promise<void> {
    try {
      for (const answer of await store.transaction((tx) => workOnAll(tx, jobs))) answer();
    } catch (error) {
      // A fault of the database is everyone's, and its commit may have been made.
      if (jobs.length === 1 || hasCode(error, "storage_unavailable")) for (const job of jobs) job.reject(error);
      else await Promise.all(jobs.map((job) => runTogether([job])));
    }
  }

  function turnAwayOverdue(queue: Job<Item, Result>[]): void {
    while (queue[0] && performance.now() - queue[0].queuedAt > QUEUE_PATIENCE_MS) queue.shift()?.reject(tooBusy());
  }

  async function drain(lock: string, queue: Job<Item, Result>[]): Promise<void> {
    // Requests that arrived together get to queue together.
    for (await nextTurn(); queue.length > 0; await nextTurn()) {
      await runTogether(queue.splice(0, most));
      turnAwayOverdue(queue);
    }
    queues.delete(lock);
  }

  return {
    run: (lock, item) =>
      new Promise((resolve, reject) => {
        const job = { item, queuedAt: performance.now(), resolve, reject };
        const queue = queues.get(lock);
        if (queue) return void queue.push(job);
        const started = [job];
        queues.set(lock, started);
        void drain(lock, started);
      }),
  };
}
