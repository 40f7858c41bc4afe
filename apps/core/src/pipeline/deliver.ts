import { readFreeze } from "@clavion/policy";
import { authorizationKindOf } from "@clavion/preflight";
import type { Address, Hex, Principal } from "@clavion/types/internal";
import type { IntentView } from "@clavion/types/internal/api/intents";
import { getAuthorization } from "../services/authorizations/rows.js";
import type { Needs } from "../services/daemon.js";
import { type IntentRecord, isAuthorized, viewOf } from "../services/intents/record.js";
import { getIntent } from "../services/intents/storage.js";
import type { Progress } from "./request.js";

const WITHHELD = "Signing is frozen, so its payment headers are withheld. Only an operator can lift the freeze.";

/** Broadcasts the transaction that this call signed, if any, and gives the intent as it then stands. */
export async function deliver(
  { outbox, store }: Needs<"outbox" | "store">,
  { record, moved }: Progress,
): Promise<IntentRecord> {
  if (!moved || record.state !== "signed" || record.summary?.message || isAuthorized(record)) return record;
  await outbox.send(record.ref);
  return getIntent(store, record.ref);
}

/** The intent as `caller` may see it. A signed authorization is handed to its own client alone, and not in a freeze. */
export async function handOver(
  { store, vault }: Needs<"store" | "vault">,
  caller: Principal,
  record: IntentRecord,
): Promise<IntentView> {
  const view = viewOf(record);
  // A message's signature goes out only in the reply to the call that asks for it.
  if (record.intent.action.type !== "x402") return view;
  if (!isAuthorized(record) || caller.role !== "client" || caller.id !== record.client.id) return view;
  if ((await readFreeze(store, vault.rowKey)).frozen) return { ...view, reasons: [...view.reasons, WITHHELD] };
  const row = await getAuthorization(store, vault.rowKey, record.ref);
  const authorization = {
    from: row.wallet as Address,
    to: row.payee as Address,
    value: row.amount,
    validAfter: "0",
    validBefore: String(row.valid_before),
    nonce: row.nonce as Hex,
  };
  const { action } = record.intent;
  return {
    ...view,
    paymentHeaders: authorizationKindOf(action).headers?.(action, authorization, row.signature as Hex),
  };
}
