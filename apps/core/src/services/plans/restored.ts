// A plan in a backup may have gone on after it was made. A restore has no key for the plan's row, so the audit log says so.
import { appendAudit, intentEvents, UNREADABLE } from "@clavion/audit";
import type { Reader, Tx } from "@clavion/store";
import type { IntentRef } from "@clavion/types/internal";
import { findIntent } from "../intents/storage.js";
import { intentEvent } from "../intents/trail.js";
import { runningPlans } from "./rows.js";

const EVENT = "plan_restored";

export async function notePlansRestored(tx: Tx, options: { actor: string; at: number }): Promise<void> {
  for (const ref of await runningPlans(tx)) {
    const record = await findIntent(tx, ref);
    if (record) await appendAudit(tx, intentEvent(record, EVENT, {}, options));
  }
}

/** A trail that can't be read in full counts as restored. */
export async function wasRestored(reader: Reader, ref: IntentRef): Promise<boolean> {
  return (await intentEvents(reader, ref)).some(({ event }) => event === EVENT || event === UNREADABLE);
}
