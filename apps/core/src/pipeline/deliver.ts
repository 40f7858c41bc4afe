import { freezeRead, readFreeze, wasFrozenSince } from "@clavion/policy";
import { authorizationKindOf, kindOf } from "@clavion/preflight";
import { readAhead } from "@clavion/store";
import type { Address, Hex, Principal } from "@clavion/types/internal";
import type { IntentView } from "@clavion/types/internal/api/intents";
import { authorizationRead, getAuthorization } from "../services/authorizations/rows.js";
import type { AuthorizationRow } from "../services/authorizations/tables.js";
import type { Needs } from "../services/daemon.js";
import { type IntentRecord, isAuthorized, viewOf } from "../services/intents/record.js";
import { changed, getIntent } from "../services/intents/storage.js";
import { isPlan } from "../services/plans/turns.js";
import { signsTransactions } from "./plan.js";
import type { Progress } from "./request.js";

const WITHHELD = "Signing is frozen, so its payment headers are withheld. Only an operator can lift the freeze.";

/** Broadcasts the transaction that this call signed, if any, and gives the intent as it then stands. */
export async function deliver(
  { outbox, store, clock }: Needs<"clock" | "outbox" | "store">,
  { record, moved }: Progress,
): Promise<IntentRecord> {
  if (record.state !== "signed" || !signsTransactions(record.intent)) return record;
  if (moved) {
    // A plan's state is made of all its steps'.
    const sent = await outbox.send(record.ref, { recordsLater: !isPlan(record) });
    if (sent.isUnrecorded) return changed(record, { state: "broadcast" }, clock());
  } else {
    // The call that this one repeats may have been told more than the database has yet.
    await outbox.recorded(record.ref);
  }
  return getIntent(store, record.ref);
}

async function storedUnlessFrozen(
  { store, vault }: Needs<"store" | "vault">,
  ref: string,
): Promise<AuthorizationRow | undefined> {
  const reader = await readAhead(store, [freezeRead, authorizationRead(ref)]);
  if ((await readFreeze(reader, vault.rowKey)).frozen) return undefined;
  return getAuthorization(reader, vault.rowKey, ref);
}

/**
 * The intent as `caller` may see it. A signed authorization is handed to its own client alone, and not in a freeze.
 * One that this call signed has just been held against the freeze, under the rights lock. But a freeze is in force
 * on its node while it still waits for that lock.
 */
export async function handOver(
  daemon: Needs<"store" | "vault">,
  caller: Principal,
  { record, authorization: justSigned }: Omit<Progress, "moved">,
): Promise<IntentView> {
  const view = viewOf(record);
  const { action } = record.intent;
  // A message's signature goes out only in the reply to the call that asks for it.
  if (kindOf(action).signs !== "authorization" || !authorizationKindOf(action).headers) return view;
  if (!isAuthorized(record) || caller.role !== "client" || caller.id !== record.client.id) return view;
  const isFresh = justSigned !== undefined && !wasFrozenSince(daemon.vault.rowKey, justSigned.signed_at);
  const row = isFresh ? justSigned : await storedUnlessFrozen(daemon, record.ref);
  if (!row) return { ...view, reasons: [...view.reasons, WITHHELD] };
  const authorization = {
    from: row.wallet as Address,
    to: row.payee as Address,
    value: row.amount,
    validAfter: "0",
    validBefore: String(row.valid_before),
    nonce: row.nonce as Hex,
  };
  return {
    ...view,
    paymentHeaders: authorizationKindOf(action).headers?.(action, authorization, row.signature as Hex),
  };
}
