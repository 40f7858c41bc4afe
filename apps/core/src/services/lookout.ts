// Background work that reads the database only while it may find something there.
import type { Needs } from "./daemon.js";

/** The net for what nobody announced: a node that dies just after its commit tells no other. SQLite has no other. */
const SWEEP_MS = { postgres: 10_000, sqlite: 60_000 };

/** What a round of work may answer, beside a time by the daemon's clock at which it is next needed. */
export const NEXT_TICK = Number.NEGATIVE_INFINITY;
export const WHEN_ALERTED = Number.POSITIVE_INFINITY;

export interface Lookout {
  /** Has the work done at its next tick. */
  alert(cause?: string): void;
  /** Takes back the alert for a cause that has passed. */
  dismiss(cause: string): void;
}

/** Like `background.every`, but it skips the ticks before the time that `work` last gave. The first tick is never skipped. */
export function startLookout(
  { background, clock, store }: Needs<"background" | "clock" | "store">,
  what: string,
  tickMs: number,
  work: () => Promise<number>,
): Lookout {
  const causes = new Set<string>();
  let dueAt = NEXT_TICK;
  let sweepAt = 0;

  background.every(what, tickMs, async () => {
    if (causes.size === 0 && clock() < dueAt && performance.now() < sweepAt) return;
    causes.clear();
    sweepAt = performance.now() + SWEEP_MS[store.dialect];
    // So that work which fails is tried again.
    dueAt = NEXT_TICK;
    dueAt = await work();
  });
  return {
    alert: (cause = "") => void causes.add(cause),
    dismiss: (cause) => void causes.delete(cause),
  };
}
