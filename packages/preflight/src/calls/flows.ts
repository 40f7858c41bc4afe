// What leaves and what arrives, call by call. Logs can lie or be missing, so balances have their say too.
import type { Address, AssetKey, Part } from "@clavion/types/internal";
import { roundingOf } from "../amounts.js";
import type { Change } from "../simulation/watch.js";
import type { Simulated, StepLog } from "./simulate.js";

/** Base units by asset, as plain JSON. An asset of which nothing moves is left out. */
export type Amounts = Partial<Record<AssetKey, string>>;

export interface Flow {
  readonly leaves: Amounts;
  readonly arrives: Amounts;
  /** The collections from which an NFT arrives. */
  readonly nfts?: readonly Address[];
}

export function amountIn(amounts: Amounts, asset: AssetKey): bigint {
  return BigInt(amounts[asset] ?? 0);
}

export function amountsOf(amounts: Amounts): [AssetKey, bigint][] {
  return Object.entries(amounts).map(([asset, amount]) => [asset as AssetKey, BigInt(amount ?? 0)]);
}

function add(amounts: Amounts, asset: AssetKey, amount: bigint): void {
  if (amount > 0n) amounts[asset] = String(amountIn(amounts, asset) + amount);
}

function raise(amounts: Amounts, asset: AssetKey, least: bigint): void {
  add(amounts, asset, least - amountIn(amounts, asset));
}

export function sumOf(all: readonly Amounts[]): Amounts {
  const sum: Amounts = {};
  for (const [asset, amount] of all.flatMap(amountsOf)) add(sum, asset, amount);
  return sum;
}

function flowOf(part: Part, log: StepLog | undefined): Flow {
  const nfts: Address[] = [];
  const flow: Flow = { leaves: {}, arrives: {}, nfts };
  for (const change of log?.changes ?? []) {
    if (change.kind === "nft" && change.direction === "in") nfts.push(change.contract);
    if (change.kind !== "token") continue;
    add(flow.leaves, change.contract, change.sent);
    add(flow.arrives, change.contract, change.received);
  }
  add(flow.leaves, "ETH", log?.coin.sent ?? 0n);
  add(flow.arrives, "ETH", log?.coin.received ?? 0n);
  const isPlainPayment = part.kind === "transfer" && !part.isUnusual;
  if (part.asset === "ETH" || isPlainPayment) raise(flow.leaves, part.asset, part.amount);
  return flow;
}

/** What balances lose beyond all that the calls' own flows explain. */
function unloggedLosses(flows: readonly Flow[], balances: readonly Change[]): Amounts {
  const left = sumOf(flows.map(({ leaves }) => leaves));
  const arrived = sumOf(flows.map(({ arrives }) => arrives));
  const losses: Amounts = {};
  for (const { asset, before, after } of balances) {
    const net = amountIn(left, asset) - amountIn(arrived, asset);
    const explained = net > 0n ? net : 0n;
    const more = before - after - explained;
    if (more > roundingOf(explained)) add(losses, asset, more);
  }
  return losses;
}

export interface Flows {
  /** One for each call. A loss that no log explains stands in each, since any may be its cause. */
  readonly steps: Flow[];
  /** All that leaves. */
  readonly outflow: Amounts;
  /** What leaves beyond the order's payments. */
  readonly beyondPayments: Amounts;
}

/** `balances` are the wallet's own, of tokens and the coin. */
export function flowsOf(
  parts: readonly Part[],
  { steps }: Pick<Simulated, "steps">,
  balances: readonly Change[],
): Flows {
  const flows = parts.map((part) => flowOf(part, steps?.[part.step]));
  const unlogged = unloggedLosses(flows, balances);
  const beyondPayments = { ...unlogged };
  for (const { step, kind, asset: paid, amount: asked } of parts) {
    for (const [asset, amount] of amountsOf(flows[step]?.leaves ?? {})) {
      add(beyondPayments, asset, kind === "transfer" && asset === paid ? amount - asked : amount);
    }
  }
  return {
    steps: flows.map((flow) => ({ ...flow, leaves: sumOf([flow.leaves, unlogged]) })),
    outflow: sumOf([...flows.map(({ leaves }) => leaves), unlogged]),
    beyondPayments,
  };
}

/** The charge for an order's other calls: the greater of what they were seen to take and what the order lets them. */
export function spentByCalls(parts: readonly Part[], { beyondPayments }: Flows): Amounts {
  const possible: Amounts = {};
  for (const { kind, servesCall, asset, amount } of parts) {
    if (kind === "call" || servesCall) add(possible, asset, amount);
  }
  for (const [asset, amount] of amountsOf(beyondPayments)) raise(possible, asset, amount);
  return possible;
}

/** Interest accrues, and prices move, between a simulation and a signature. In basis points. */
const MORE_MAY_LEAVE = 1n;
const LESS_MAY_ARRIVE = 100n;

/** Whether a change of a balance, negative for a loss, is worse than was foreseen. */
export function isWorse(now: bigint, foreseen: bigint): boolean {
  const room = foreseen < 0n ? -foreseen * MORE_MAY_LEAVE : foreseen * LESS_MAY_ARRIVE;
  return now < foreseen - room / 10_000n - roundingOf(foreseen);
}
