// Nonces are mined in order. So in a freeze the operator's payment can follow only once all before it is cancelled.
import { type Entry, getEntry, latestAttempt, readNonces } from "@clavion/chain";
import { ClavionError, hasCode, type Intent, type Principal } from "@clavion/types/internal";
import type { Held } from "@clavion/types/internal/api/owner";
import type { Needs } from "../../services/daemon.js";
import { findIntent } from "../../services/intents/storage.js";
import { cancelEntry } from "../../services/outbox/cancel.js";
import { heldBefore } from "../../services/outbox/held.js";

function isCancelling(entry: Entry): boolean {
  return latestAttempt(entry).kind === "cancellation";
}

export async function listHeld({ store }: Needs<"store">, intent: Intent): Promise<Held[]> {
  const held: Held[] = [];
  for (const entry of await heldBefore(store, intent)) {
    const record = entry.ref && (await findIntent(store, entry.ref));
    const cancelling = isCancelling(entry);
    held.push({
      id: entry.id,
      nonce: entry.nonce,
      description: record?.description ?? "Fill a gap in the nonces",
      client: record?.client.name,
      cancelling,
      problem: cancelling ? entry.problem : undefined,
    });
  }
  return held;
}

/** A node may still have the payment, and no cancellation in its place. */
function mayStillBeMined(entry: Entry): boolean {
  if (entry.outcome) return false;
  return !isCancelling(entry) || (entry.sentHash !== undefined && entry.sentHash !== latestAttempt(entry).hash);
}

/** The tracker may not have seen it yet. */
async function isMined({ chains }: Needs<"chains">, { chainId, wallet, nonce }: Entry): Promise<boolean> {
  return (await readNonces(chains.get(chainId), wallet)).mined > nonce;
}

/**
 * The highest nonce first, and no further than the first that fails: a payment that waits in a pool behind a held one
 * would be mined as soon as that one's nonce is used.
 */
export async function cancelHeld(
  daemon: Needs<"chains" | "clock" | "outbox" | "store">,
  by: Principal,
  ids: readonly string[],
): Promise<number> {
  const entries = await Promise.all([...new Set(ids)].map((id) => getEntry(daemon.store, id)));
  let cancelled = 0;
  for (const entry of entries.sort((a, b) => b.nonce - a.nonce)) {
    const after = await cancelEntry(daemon, entry.id, by).catch((error: unknown) => {
      // It was mined meanwhile.
      if (hasCode(error, "conflict")) return undefined;
      throw error;
    });
    if (!after) continue;
    if (mayStillBeMined(after)) {
      if (await isMined(daemon, after)) continue;
      const why = after.problem ?? "No node has taken its cancellation yet.";
      const message = `The transaction at nonce ${entry.nonce} is not cancelled yet, so those before it were left held. ${why}`;
      throw new ClavionError("conflict", message);
    }
    cancelled += 1;
  }
  return cancelled;
}
