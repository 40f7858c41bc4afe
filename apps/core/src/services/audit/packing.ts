import { setTimeout as sleep } from "node:timers/promises";
import { packEvents } from "@clavion/audit";
import type { Needs } from "../daemon.js";

/** Between blocks, so that a long backlog leaves most of the time to payments. */
const PAUSE_MS = 50;

/** Packs old audit events, a block at a time, until only the newest are plain or the daemon stops. */
export async function packBacklog({ background, store }: Needs<"background" | "store">): Promise<void> {
  while (!background.stopping.aborted && (await packEvents(store))) await sleep(PAUSE_MS);
}
