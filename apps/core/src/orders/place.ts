import { ClavionError, hasCode, type RouteReply } from "@clavion/types/internal";
import type { Order, ordersApi } from "@clavion/types/internal/api/orders";
import type { Daemon } from "../daemon.js";
import { advance, deliver, type Progress } from "../intents/pipeline.js";
import { preview } from "../intents/preview.js";
import { type Submission, viewOf } from "../intents/record.js";
import { findByKey, latestRepeat } from "../intents/storage.js";
import { allowanceNeeded } from "./allowance.js";
import { fingerprintOf, intentIdOf, joinRule } from "./repeats.js";

/** `intent` comes from `resolveOrder`. */
type Resolved = Pick<Submission, "client" | "intent" | "skill">;

async function advanceByKey(daemon: Daemon, resolved: Resolved, idempotencyKey: string): Promise<Progress> {
  const { client } = resolved;
  const intent = { ...resolved.intent, id: intentIdOf(idempotencyKey) };
  const key = fingerprintOf(intent);

  async function first(): Promise<Progress | undefined> {
    const record = await findByKey(daemon.store, daemon.vault.rowKey, client.id, intent.id);
    if (!record || record.repeatKey === key) return record && { record, moved: false };
    throw new ClavionError(
      "intent_conflict",
      `This request has already made another order, ${intent.id}, so nothing more was submitted. Each order needs an idempotency key of its own.`,
    );
  }

  const earlier = await first();
  if (earlier) return earlier;
  try {
    return await advance(daemon, { ...resolved, intent, repeat: { key, joins: () => false } }, { to: "send" });
  } catch (error) {
    // A twin got there first, with another timestamp or quote.
    const twin = hasCode(error, "intent_conflict") && (await first());
    if (twin) return twin;
    throw error;
  }
}

async function advanceUnlessRepeat(daemon: Daemon, resolved: Resolved, inAdditionTo?: string): Promise<Progress> {
  const key = fingerprintOf(resolved.intent);
  const isAllowance = resolved.intent.action.type === "approve";
  const last = isAllowance ? await latestRepeat(daemon.store, resolved.client.id, key) : undefined;
  const joins = await joinRule(daemon, last, inAdditionTo);
  return advance(daemon, { ...resolved, repeat: { key, joins } }, { to: "send" });
}

/** Submits a resolved order, unless it repeats an earlier one. It doesn't wait for a person or for a block. */
export async function placeOrder(
  daemon: Daemon,
  resolved: Resolved,
  { idempotencyKey, inAdditionTo }: Pick<Order, "idempotencyKey" | "inAdditionTo">,
): Promise<RouteReply<typeof ordersApi.place>> {
  const progress =
    idempotencyKey === undefined
      ? await advanceUnlessRepeat(daemon, resolved, inAdditionTo)
      : await advanceByKey(daemon, resolved, idempotencyKey);
  const record = await deliver(daemon, progress);
  const needed = record.refusal === "simulation_reverted" ? await allowanceNeeded(daemon, record.intent) : undefined;
  return { ...viewOf(record), repeat: !progress.moved, allowanceNeeded: needed };
}

export async function previewOrder(daemon: Daemon, resolved: Resolved): Promise<RouteReply<typeof ordersApi.preview>> {
  const { assessment, failure, policyDecision, summary } = await preview(daemon, resolved);
  const { description } = assessment;
  const { decision, reasons } = policyDecision;
  if (failure === undefined) return { description, decision, reasons, summary };
  return {
    ...{ description, summary },
    decision: "deny",
    reasons: decision === "deny" ? [...reasons, failure] : [failure],
    allowanceNeeded: await allowanceNeeded(daemon, resolved.intent),
  };
}
