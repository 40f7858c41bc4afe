import { type Checkpointer, createCheckpointer } from "@clavion/audit";
import type { Tx } from "@clavion/store";
import type { Checkpoint } from "@clavion/types/internal/api/audit";
import type { Daemon } from "../daemon.js";

// A checkpointer remembers what it has signed, so each daemon has exactly one.
const checkpointers = new WeakMap<Daemon, Checkpointer>();

function checkpointerOf(daemon: Daemon): Checkpointer {
  const checkpointer =
    checkpointers.get(daemon) ?? createCheckpointer({ key: daemon.vault.checkpointKey, clock: daemon.clock });
  checkpointers.set(daemon, checkpointer);
  return checkpointer;
}

/** Signs the log as `tx` sees it, its own events included. Does nothing while sealed. */
export async function checkpointIn(daemon: Daemon, tx: Tx): Promise<void> {
  if (daemon.vault.rowKey.available()) await checkpointerOf(daemon).sign(tx);
}

export async function checkpointIfDue(daemon: Daemon): Promise<void> {
  if (daemon.vault.state() !== "unsealed" || !(await checkpointerOf(daemon).due(daemon.store))) return;
  await daemon.store.transaction((tx) => checkpointIn(daemon, tx));
}

/** A checkpoint of every chain, to be kept outside the database. */
export function exportCheckpoint(daemon: Daemon): Promise<Checkpoint> {
  return daemon.store.transaction((tx) => checkpointerOf(daemon).sign(tx, { whole: true }));
}
