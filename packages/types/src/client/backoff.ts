import { setTimeout } from "node:timers/promises";

const FIRST_MS = 125;
const LONGEST_MS = 8000;

/** Waits longer after each failure, counted from 0. An abort ends the wait early, without an error. */
export async function backOff(failures: number, signal?: AbortSignal): Promise<void> {
  // The spread keeps the clients of a restarted daemon from all coming back in the same instant.
  const ms = Math.min(FIRST_MS * 2 ** failures, LONGEST_MS) * (0.75 + Math.random() / 2);
  await setTimeout(ms, undefined, { signal }).catch(() => undefined);
}
