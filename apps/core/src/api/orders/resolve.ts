import type { Chain } from "@clavion/chain";
import { outlayOf } from "@clavion/preflight";
import {
  type Action,
  type Address,
  addressOn,
  ClavionError,
  type Intent,
  MAX_UINT256,
  type Principal,
  parseAmountOf,
  type TokenFacts,
  waitMs,
} from "@clavion/types/internal";
import type { Order } from "@clavion/types/internal/api/orders";
import type { Needs } from "../../services/daemon.js";
import type { Submission } from "../../services/intents/record.js";
import { withCallContacts } from "./call-contacts.js";
import { draftCalls } from "./calls.js";
import { isclActionOn, withContactResolved } from "./contacts.js";
import { assetNamed, chainIdFor, spenderNamed, walletFor } from "./names.js";
import { ALL_BPS, DEFAULT_SLIPPAGE_BPS, draftSwap, type Routing, withQuote } from "./swaps.js";
import { meansWholeBalance, withWholeBalance } from "./whole-balance.js";

/** Time for the transaction to be mined, where a person answers at the last moment. */
const MINING_SECONDS = 300;
const ISCL_SLIPPAGE_BPS = 100;
/** A price that improves while a person decides makes the same bound look looser. That is no reason to refuse. */
const IMPROVEMENT_BPS = 100;

type InWholeUnits = Extract<Order, { amount: string }>;

function erc20({ asset, symbol }: TokenFacts): { kind: "erc20"; address: Address } {
  if (asset !== "ETH") return { kind: "erc20", address: asset };
  throw new ClavionError("bad_request", `${symbol} has no allowances. Name a token, or pay the ${symbol}.`);
}

/** In a draft, the whole balance is an amount that no wallet has, so that a retry has the same terms. */
function unitsOf(order: InWholeUnits, token: TokenFacts): bigint {
  if (!meansWholeBalance(order.amount)) return parseAmountOf(token, order.amount);
  if (order.type !== "allow") return MAX_UINT256;
  throw new ClavionError(
    "bad_request",
    `For an allowance, "${order.amount.trim()}" could mean the balance or no limit at all. Give the number that is needed.`,
  );
}

async function actionOf(chain: Chain, wallet: Address, order: Exclude<Order, { type: "iscl" }>): Promise<Action> {
  if (order.type === "call") return draftCalls(order.calls, { chainId: chain.id, wallet });
  const token = await assetNamed(chain, order.asset);
  const units = unitsOf(order, token);
  const amount = String(units);
  if (order.type === "allow") {
    return {
      type: "approve",
      asset: erc20(token),
      spender: spenderNamed(chain, order.spender),
      amount,
    };
  }
  if (units === 0n) throw new ClavionError("bad_request", "The amount must be above 0.");
  if (order.type === "pay") {
    const to = addressOn(chain.id, order.to);
    if (token.asset === "ETH") return { type: "transfer_native", to, amount };
    return { type: "transfer", asset: { kind: "erc20", address: token.asset }, to, amount };
  }
  return draftSwap(chain, token.asset, (await assetNamed(chain, order.buy)).asset, amount);
}

function wantsWholeBalance(order: Order): boolean {
  return "amount" in order && meansWholeBalance(order.amount);
}

/** Whether its draft lacks something that follows the chain, and so differs from try to try. */
export function followsChain(order: Order): boolean {
  return order.type === "swap" || wantsWholeBalance(order);
}

/** Fills in the amount of "max", and a swap's route and bound. */
export async function completeOrder(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  draft: Intent,
  order: Order,
  routing: Routing,
): Promise<Pick<Submission, "intent" | "pinned">> {
  const slippageBps = order.type === "swap" ? order.slippageBps : undefined;
  const quoted = (intent: Intent): Promise<Intent> => withQuote(daemon, intent, { ...routing, slippageBps });
  const sized = wantsWholeBalance(order) ? await withWholeBalance(daemon, draft, quoted) : { intent: draft };
  return { ...sized, intent: await quoted(sized.intent) };
}

function maxSlippageOf(order: Order, action: Action): number {
  if (!outlayOf(action).swap) return 0;
  if (order.type === "swap") return Math.min((order.slippageBps ?? DEFAULT_SLIPPAGE_BPS) + IMPROVEMENT_BPS, ALL_BPS);
  return (order.type === "iscl" ? order.slippageBps : undefined) ?? ISCL_SLIPPAGE_BPS;
}

/** The intent that an order amounts to, under a fresh id, and before `completeOrder`. Symbols and decimals come from the chain. */
export async function draftOrder(
  daemon: Needs<"chains" | "clock" | "policy" | "store" | "vault">,
  client: Principal,
  written: Order,
): Promise<Intent> {
  const address = await walletFor(daemon, client, written.wallet);
  const addressed = await withContactResolved(daemon, written);
  const chainId = chainIdFor(daemon, addressed);
  const order = await withCallContacts(daemon, addressed, { chainId, wallet: address });
  const action =
    order.type === "iscl" ? isclActionOn(chainId, order) : await actionOf(daemon.chains.get(chainId), address, order);
  const timestamp = Math.floor(daemon.clock() / 1000);
  const wait = waitMs(order.waitFor ?? daemon.policy.current().approvalWindow);
  return {
    version: "1",
    id: crypto.randomUUID(),
    timestamp,
    chain: { type: "evm", chainId },
    wallet: { address },
    action,
    constraints: {
      maxGasWei: order.maxGasWei ?? String(MAX_UINT256),
      deadline: timestamp + wait / 1000 + MINING_SECONDS,
      maxSlippageBps: maxSlippageOf(order, action),
    },
    metadata: { source: order.source, note: order.note },
    waitMs: wait,
    ...(order.type === "swap" ? { mayAddSteps: true } : {}),
  };
}
