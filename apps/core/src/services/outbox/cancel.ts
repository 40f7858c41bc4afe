import { appendAudit } from "@clavion/audit";
import type { Entry } from "@clavion/chain";
import type { Principal } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { findIntent } from "../intents/storage.js";

/** An operator's cancellation, with its audit event. Throws `conflict` if the nonce is known to be mined. */
export function cancelEntry(daemon: Needs<"clock" | "outbox">, id: string, actor: Principal): Promise<Entry> {
  return daemon.outbox.cancel(id, actor, async (tx, { ref, wallet, chainId, nonce }) => {
    const record = ref && (await findIntent(tx, ref));
    const about = { intentId: record?.intent.id, intentRef: ref, data: { chainId, nonce } };
    await appendAudit(tx, { chain: wallet, event: "cancellation_requested", actor, at: daemon.clock(), ...about });
  });
}
