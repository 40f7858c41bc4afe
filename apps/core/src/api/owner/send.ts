// An operator's own payment is an order that always asks, and that only the same operator can answer.
import { readFreeze } from "@clavion/policy";
import { findApproval } from "@clavion/policy/approvals";
import { ClavionError, hasCode, type Principal, type RouteReply } from "@clavion/types/internal";
import type { Order } from "@clavion/types/internal/api/orders";
import type { ownerApi, Send, SendStanding } from "@clavion/types/internal/api/owner";
import type { PipelinePart, Progress } from "../../pipeline/request.js";
import { sendApproved } from "../../pipeline/resume.js";
import { endingCall } from "../../services/allowances/rights.js";
import { recordAnswer } from "../../services/approvals/answer.js";
import { named, namerFor } from "../../services/contacts/naming.js";
import type { Needs } from "../../services/daemon.js";
import { cancelIntent } from "../../services/intents/close.js";
import { type IntentRecord, viewOf } from "../../services/intents/record.js";
import { isClosed } from "../../services/intents/states.js";
import { getIntent } from "../../services/intents/storage.js";
import { partyOf, withContactResolved } from "../orders/contacts.js";
import { chainIdFor, spenderNamed } from "../orders/names.js";
import { keyedDraft, placedUnderOldMeaning, submitOrder } from "../orders/place.js";
import { adviceOn, EARLIER_ANSWER, KEY_IS_SPENT } from "./advice.js";
import { listHeld } from "./held.js";

/** Its operator is looking at the card, however long an agent's order may wait. */
const CARD_LIFETIME = "5m";

async function orderOf(daemon: Needs<PipelinePart>, { whileFrozen: _flag, ...send }: Send): Promise<Order> {
  if (send.type === "pay") return { ...send, waitFor: CARD_LIFETIME };
  const { right, nftId, ...terms } = send;
  if ((right === "nft") !== (nftId !== undefined)) {
    throw new ClavionError("bad_request", 'The right "nft" needs an nftId, and no other takes one.');
  }
  const allowing = { ...terms, type: "allow", amount: "0", waitFor: CARD_LIFETIME } as const;
  if (!right) return allowing;
  const addressed = await withContactResolved(daemon, allowing);
  const chain = chainIdFor(daemon, addressed);
  const spender = spenderNamed(daemon.chains.get(chain), partyOf(addressed) ?? "");
  const call = { to: terms.asset, data: endingCall(right, spender, BigInt(nftId ?? 0)), value: "0" };
  const { wallet, inAdditionTo, idempotencyKey } = terms;
  return { type: "call", calls: [call], wallet, chain, inAdditionTo, idempotencyKey, waitFor: CARD_LIFETIME };
}

async function standingOf(
  daemon: Needs<"store" | "vault">,
  record: IntentRecord,
  { repeat }: { repeat: boolean },
): Promise<SendStanding> {
  const requestId = record.state === "awaiting_approval" ? record.requestId : undefined;
  // A card is read from the approval, whose row is authenticated and is what a confirmation binds.
  const approval = requestId && (await findApproval(daemon.store, daemon.vault.rowKey, requestId));
  const summary = approval?.summary ?? record.summary;
  return {
    intent: { ...viewOf(record), summary: summary && named(summary, await namerFor(daemon, "operator")) },
    requestId: approval?.requestId,
    // One that ended unsigned is no payment to repeat, and none to offer a second of.
    repeat: repeat && !isClosed(record.state),
    advice: adviceOn(record.violations),
  };
}

/** An equal card that was left unanswered gives way to a fresh one, with today's address, balance, fee and flag. */
async function afresh<Found extends Progress | undefined>(
  daemon: Needs<"clock" | "store">,
  { operator, order }: { operator: Principal; order: Order },
  place: () => Promise<Found>,
): Promise<Found> {
  const first = await place();
  const isStaleCard = first && !first.moved && first.record.state === "awaiting_approval";
  // Under a key, a cancelled intent would be the answer for ever.
  if (!isStaleCard || order.idempotencyKey !== undefined) return first;
  await cancelIntent(daemon, first.record, { actor: operator, reason: "A newer card took its place" });
  return place();
}

export async function prepareSend(
  daemon: Needs<PipelinePart>,
  operator: Principal,
  send: Send,
): Promise<RouteReply<typeof ownerApi.prepare>> {
  const order = await orderOf(daemon, send);
  let progress = await afresh(daemon, { operator, order }, () => placedUnderOldMeaning(daemon, operator, order));
  if (!progress) {
    const draft = await keyedDraft(daemon, operator, order);
    // The flag is for the freeze that stands, and no pass for one to come.
    const whileFrozen = send.whileFrozen === true && (await readFreeze(daemon.store, daemon.vault.rowKey)).frozen;
    const held = whileFrozen ? await listHeld(daemon, draft.intent) : [];
    if (held.length > 0) return { held };
    const own = { ...draft, intent: { ...draft.intent, byOperator: { whileFrozen } } };
    progress = await afresh(daemon, { operator, order }, () => submitOrder(daemon, own, order));
  }
  const { record, moved } = progress;
  const standing = await standingOf(daemon, record, { repeat: !moved && record.state !== "awaiting_approval" });
  if (send.idempotencyKey === undefined || !isClosed(record.state)) return standing;
  // What denied an earlier try may be long gone.
  return { ...standing, advice: moved ? [...standing.advice, KEY_IS_SPENT] : [EARLIER_ANSWER, KEY_IS_SPENT] };
}

/** However often it is called, and however many calls race, one card is one payment. */
export async function confirmSend(
  daemon: Needs<PipelinePart | "log">,
  operator: Principal,
  requestId: string,
): Promise<SendStanding> {
  const { store, vault } = daemon;
  const approval = await findApproval(store, vault.rowKey, requestId.toLowerCase());
  if (!approval?.summary.byOperator || approval.clientId !== operator.id) {
    throw new ClavionError("not_found", "This credential has no payment of its own with that request id.");
  }
  const approved = await recordAnswer(daemon, approval.requestId, { approved: true, actor: operator }).catch(
    (error: unknown) => {
      // It was confirmed before, or has lapsed. Its intent says which.
      if (hasCode(error, "not_found")) return undefined;
      throw error;
    },
  );
  // After a failure it is still approved and the daemon tries again, so an error would invite a second payment.
  if (approved) await sendApproved(daemon, approved).catch((err) => daemon.log.warn({ err }, "a send is delayed"));
  return standingOf(daemon, await getIntent(store, approval.intentRef), { repeat: !approved });
}
