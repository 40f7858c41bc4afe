import { setTimeout as sleep } from "node:timers/promises";
import { packEvents } from "@clavion/audit";
import type { Needs } from "../daemon.js";

/** Between blocks, so that a long backlog leaves most of the time to payments. */
const PAUSE_MS = 50;
/** A burst of payments has the thread to itself, until it has left this many events to pack. */
const BUSY = 0.5;
const KEPT_WHILE_BUSY = 30_000;

/** Packs old audit events, a block at a time, until only the newest are plain or the daemon stops. */
export async function packBacklog({ background, store }: Needs<"background" | "store">): Promise<void> {
  while (!background.stopping.aborted) {
    const before = performance.eventLoopUtilization();
    await sleep(PAUSE_MS);
    const isBusy = performance.eventLoopUtilization(before).utilization > BUSY;
    if (!(await packEvents(store, isBusy ? { kept: KEPT_WHILE_BUSY } : {}))) return;
  }
}
