import { hasCode, type IntentRef, type Principal, type RouteReply } from "@clavion/types/internal";
import type { Order, ordersApi } from "@clavion/types/internal/api/orders";
import { deliver } from "../../pipeline/deliver.js";
import { advance } from "../../pipeline/pipeline.js";
import { preview } from "../../pipeline/preview.js";
import { findMatch, findRecent } from "../../pipeline/repeats.js";
import type { PipelinePart } from "../../pipeline/request.js";
import { type Progress, SEND } from "../../pipeline/request.js";
import type { Needs } from "../../services/daemon.js";
import { type Submission, viewOf } from "../../services/intents/record.js";
import { fingerprintOf, intentIdOf } from "../../services/repeats/terms.js";
import { allowanceNeeded, hasChangedSince } from "./allowance.js";
import { earlierCallReadings } from "./call-contacts.js";
import { earlierReadings } from "./contacts.js";
import { chainIdFor, walletFor } from "./names.js";
import { completeOrder, draftOrder, followsChain } from "./resolve.js";
import type { Routing } from "./swaps.js";

/** `intent` comes from `draftOrder`. */
export type Draft = Pick<Submission, "client" | "intent" | "skill" | "repeat" | "hasHungUp">;

/** An order that is refused before it is an intent goes in the audit log too. */
function recordingOrder<T>(
  daemon: Needs<"refusals">,
  client: Principal,
  order: Order,
  work: () => Promise<T>,
): Promise<T> {
  return daemon.refusals.recording({ client, request: { order } }, work);
}

/** A retry learns what became of its order even where that has since emptied the wallet or the pool. */
export async function submitOrder(
  daemon: Needs<PipelinePart>,
  draft: Draft,
  order: Order,
  routing: Routing = {},
): Promise<Progress> {
  if (!followsChain(order)) return advance(daemon, draft, SEND);
  async function earlier(): Promise<Progress | undefined> {
    const match = await findMatch(daemon.store, draft, { rowKey: daemon.vault.rowKey, now: daemon.clock() });
    return match.is === "repeat" ? { record: match.record, moved: false } : undefined;
  }
  const next = await recordingOrder(daemon, draft.client, order, async () => {
    try {
      return (await earlier()) ?? (await completeOrder(daemon, draft.intent, order, routing));
    } catch (error) {
      // The first try may have been signed only now.
      const first = await earlier();
      if (first) return first;
      throw error;
    }
  });
  return "record" in next ? next : advance(daemon, { ...draft, ...next }, SEND);
}

function underKey({ client, intent }: Draft, idempotencyKey: string): Draft {
  return {
    client,
    intent: { ...intent, id: intentIdOf(idempotencyKey) },
    repeat: {
      key: fingerprintOf(intent),
      holds: { until: "now" },
      conflict: ({ id }) =>
        `This request has already made another order, ${id}, so nothing more was submitted. Each order needs an idempotency key of its own.`,
    },
  };
}

/** An allowance that has since been drawn on or changed outside Clavion is not what a new order would bring about. */
async function undoneAllowance(
  daemon: Needs<"chains" | "clock" | "store">,
  draft: Draft,
  key: string,
  after?: string,
): Promise<IntentRef | undefined> {
  const { action, chain, wallet } = draft.intent;
  if (action.type !== "approve") return undefined;
  const earlier = await findRecent(daemon.store, draft, { key, after, now: daemon.clock() });
  if (earlier?.state !== "confirmed") return undefined;
  const parties = { token: action.asset.address, owner: wallet.address, spender: action.spender };
  const set = { amount: BigInt(action.amount), block: Number(earlier.receipt?.blockNumber ?? 0) };
  return (await hasChangedSince(daemon.chains.get(chain.chainId), parties, set)) ? earlier.ref : undefined;
}

/** A second payment names the first, so that a retry of it finds the second and doesn't make a third. */
async function underContent(
  daemon: Needs<"chains" | "clock" | "store">,
  draft: Draft,
  after: string | undefined,
): Promise<Draft> {
  const key = fingerprintOf(draft.intent);
  const undone = await undoneAllowance(daemon, draft, key, after);
  return { ...draft, repeat: { key, holds: { until: "window_ends", after, undone } } };
}

export async function keyedDraft(daemon: Needs<PipelinePart>, client: Principal, order: Order): Promise<Draft> {
  const { idempotencyKey, inAdditionTo } = order;
  const bare = { client, intent: await draftOrder(daemon, client, order) };
  return idempotencyKey === undefined ? underContent(daemon, bare, inAdditionTo) : underKey(bare, idempotencyKey);
}

async function readingsOf(daemon: Needs<PipelinePart>, client: Principal, order: Order): Promise<Order[]> {
  if (order.type !== "call") return earlierReadings(daemon, order);
  const payer = await recordingOrder(daemon, client, order, async () => ({
    wallet: await walletFor(daemon, client, order.wallet),
    chainId: chainIdFor(daemon, order),
  }));
  return earlierCallReadings(daemon, order, payer);
}

/** A contact may have been changed between an order and its retry, which must not then pay a second address. */
export async function placedUnderOldMeaning(
  daemon: Needs<PipelinePart>,
  client: Principal,
  order: Order,
): Promise<Progress | undefined> {
  for (const reading of await readingsOf(daemon, client, order)) {
    try {
      const draft = await keyedDraft(daemon, client, reading);
      const match = await findMatch(daemon.store, draft, { rowKey: daemon.vault.rowKey, now: daemon.clock() });
      if (match.is === "repeat") return { record: match.record, moved: false };
    } catch (error) {
      // So it was not read that way.
      if (!hasCode(error, "bad_request", "intent_conflict", "no_rpc_client", "signing_failed")) throw error;
    }
  }
  return undefined;
}

/** Submits an order, unless it repeats an earlier one. It doesn't wait for a person or for a block. */
export async function placeOrder(
  daemon: Needs<PipelinePart>,
  client: Principal,
  order: Order,
  hasHungUp: () => boolean,
): Promise<RouteReply<typeof ordersApi.place>> {
  const earlier = await placedUnderOldMeaning(daemon, client, order);
  if (earlier) return { ...viewOf(earlier.record), repeat: true };
  const draft = await recordingOrder(daemon, client, order, () => keyedDraft(daemon, client, order));
  const progress = await submitOrder(daemon, { ...draft, hasHungUp }, order);
  const record = await deliver(daemon, progress);
  const needed = record.refusal === "simulation_reverted" ? await allowanceNeeded(daemon, record.intent) : undefined;
  return { ...viewOf(record), repeat: !progress.moved, allowanceNeeded: needed };
}

export async function previewOrder(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  draft: Draft,
  order: Order,
  routing: Routing = {},
): Promise<RouteReply<typeof ordersApi.preview>> {
  const resolved = { ...draft, ...(await completeOrder(daemon, draft.intent, order, routing)) };
  const { assessment, failure, policyDecision, summary } = await preview(daemon, resolved);
  const { description } = assessment;
  const { decision, reasons } = policyDecision;
  if (failure === undefined) return { description, decision, reasons, summary };
  return {
    description,
    summary,
    decision: "deny",
    reasons: decision === "deny" ? [...reasons, failure] : [failure],
    allowanceNeeded: await allowanceNeeded(daemon, resolved.intent),
  };
}
