import { type Action, canonicalHash, type Intent } from "@clavion/types/internal";
import type { Daemon } from "../daemon.js";
import type { IntentRecord } from "../intents/record.js";
import { hasOutcome } from "../intents/states.js";
import { readAllowance } from "./allowance.js";

const REPEAT_WINDOW_MS = 5 * 60_000;

/** What was ordered, without a swap's bound, which follows the quote, or the agent's claims about a token. */
function termsOf(action: Action): string[] {
  switch (action.type) {
    case "transfer_native":
      return [action.to, action.amount];
    case "transfer":
      return [action.asset.address, action.to, action.amount];
    case "approve":
      return [action.asset.address, action.spender, action.amount];
    case "swap_exact_in":
      return [action.assetIn.address, action.assetOut.address, action.amountIn];
    case "swap_exact_out":
      return [action.assetIn.address, action.assetOut.address, action.amountOut];
  }
}

/** The same for every way of writing one order. */
export function fingerprintOf({ chain, wallet, action }: Intent): string {
  return canonicalHash(["order", chain.chainId, wallet.address, action.type, ...termsOf(action)]);
}

/** An intent id that is a function of the key: a UUID of version 8, which RFC 9562 leaves to applications. */
export function intentIdOf(idempotencyKey: string): string {
  return canonicalHash(["order", idempotencyKey]).replace(/^0x(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
}

/** An allowance that has since been drawn on or changed is not what a new order for it would bring about. */
async function isUndone({ chains }: Daemon, { action, chain, wallet }: Intent): Promise<boolean> {
  if (action.type !== "approve") return false;
  const parties = { token: action.asset.address, owner: wallet.address, spender: action.spender };
  return (await readAllowance(chains.get(chain.chainId), parties)) !== BigInt(action.amount);
}

/** Which earlier intent with the same fingerprint is the answer to this one. `last` is the latest so far. */
export async function joinRule(
  daemon: Daemon,
  last: IntentRecord | undefined,
  inAdditionTo: string | undefined,
): Promise<(earlier: IntentRecord) => boolean> {
  const undone = last?.state === "confirmed" && (await isUndone(daemon, last.intent)) ? last.ref : undefined;
  const named = inAdditionTo?.toLowerCase();
  return ({ ref, intent, state, final, updatedAt }) => {
    // A second payment names the first, so that a retry of it joins the second and doesn't make a third.
    if (intent.id === named || ref === named || ref === undone) return false;
    if (state === "confirmed" || state === "declined") return daemon.clock() - updatedAt < REPEAT_WINDOW_MS;
    // Until it is final, a reorg can still turn a failure into a payment.
    return !hasOutcome(state) || !final;
  };
}
