import { locks, type Tx } from "@clavion/store";
import { ClavionError, coinOf, formatAmount, type Principal, toAddress } from "@clavion/types/internal";
import { readBalance } from "../account.js";
import { meetsDemands, rpcFeeCap } from "../admission.js";
import type { Chain } from "../chain.js";
import { type Fees, type GasPrices, readFees, type Speed } from "../fees.js";
import { RpcNodeError } from "../rpc/errors.js";
import { quantity } from "../rpc/values.js";
import { surchargeWei } from "../surcharges.js";
import type { OutboxContext, SigningRequest } from "./context.js";
import {
  type Attempt,
  amendTerms,
  assertAuthentic,
  type Entry,
  findEntry,
  insertEntry,
  isAbandoned,
  type Lane,
  latestAttempt,
  passesFreeze,
} from "./entry.js";
import { least, outbid } from "./outbid.js";
import { entriesAt, promised } from "./queries.js";
import { STAGE } from "./tables.js";

const TRANSFER_GAS = 21_000n;
/** For a wallet with code (EIP-7702) whose self-transfer can't be estimated. Even a revert uses up the nonce. */
const FALLBACK_GAS = 100_000n;
const MAX_ATTEMPTS_OF_A_KIND = 24;

/** What the chain is asked before the transaction that signs. */
export interface Quote {
  readonly fees: Fees;
  readonly balance: bigint;
  readonly selfTransferGas: bigint;
  /** For a payment whose gas limit was refused: those to try, the best first. Empty if its call can't be estimated. */
  readonly gasLimits?: readonly bigint[];
}

/** More than 21,000 on Arbitrum, and for a wallet with code. */
async function selfTransferGas(chain: Chain, { wallet }: Lane): Promise<bigint> {
  try {
    const gas = quantity(await chain.request("eth_estimateGas", [{ from: wallet, to: wallet }]), "gas estimate");
    return gas <= TRANSFER_GAS ? TRANSFER_GAS : (gas * 5n) / 4n;
  } catch (error) {
    if (!(error instanceof RpcNodeError)) throw error;
    return error.kind === "reverted" ? FALLBACK_GAS : TRANSFER_GAS;
  }
}

export async function readQuote(chain: Chain, lane: Lane, speed: Speed, dataBytes = 0): Promise<Quote> {
  const [fees, balance, gas] = await Promise.all([
    readFees(chain, { dataBytes, speed }),
    readBalance(chain, "ETH", lane.wallet),
    selfTransferGas(chain, lane),
  ]);
  return { fees, balance, selfTransferGas: gas };
}

/** A signed transaction's calldata is about this long; only the L1 fee depends on it. */
export const dataBytesOf = (attempt: Attempt): number => Math.max(0, (attempt.raw.length - 2) / 2 - 105);

export const pricesOf = (attempt: Attempt): GasPrices => ({
  maxFeePerGas: BigInt(attempt.maxFeePerGas),
  maxPriorityFeePerGas: BigInt(attempt.maxPriorityFeePerGas),
});

const refusal = (message: string): ClavionError => new ClavionError("conflict", message);
const inCoin = (chainId: number, wei: bigint): string =>
  `${formatAmount(wei > 0n ? wei : 0n, 18)} ${coinOf(chainId).symbol}`;

function tooLittle({ chainId, wallet }: Pick<Entry, "chainId" | "wallet">, purpose: string): string {
  const { symbol } = coinOf(chainId);
  return `The wallet has too little ${symbol} ${purpose}. Send ${symbol} to ${wallet}.`;
}

type Plan = Pick<SigningRequest, "kind" | "transaction" | "feeWei">;

async function planSpeedUp(
  { hooks, chains, rowKey }: OutboxContext,
  tx: Tx,
  entry: Entry,
  quote: Quote,
): Promise<Plan> {
  if (!entry.terms.replaceable) {
    throw refusal("It was signed for another program, which expects this very hash. Cancel it instead.");
  }
  if (!passesFreeze(rowKey, entry) && !(await hooks.mayBroadcast(tx))) {
    throw refusal("Payments are frozen, so it is not sped up.");
  }
  if (quote.gasLimits?.length === 0) {
    throw refusal("The node wants more gas for it, and can't estimate how much: its call may now fail.");
  }
  const { parseTransaction } = await import("viem/utils");
  const { to, value = 0n, data = "0x" } = parseTransaction(entry.terms.attempts[0].raw);
  const { id: entryId, chainId, wallet, nonce, ref } = entry;
  const chain = chains.get(chainId);
  const { fees, balance, selfTransferGas } = quote;
  const caps = await hooks.feeCaps(tx, { entryId, chainId, wallet, ref, kind: "payment" });
  const operator = await hooks.feeCaps(tx, { entryId, chainId, wallet, ref, kind: "cancellation" });
  const inFlight = (await promised(tx, { chainId, wallet, minedNonce: nonce })).get("ETH") ?? 0n;
  const affordable = balance - (inFlight - BigInt(entry.row.need_wei)) - value;
  const maxFeeWei = least(BigInt(entry.terms.maxFeeWei), caps.maxFeeWei, affordable, rpcFeeCap(chain));
  // A cancellation must still be able to outbid it within the operator's cap.
  const cancellable = (((operator.maxFeeWei - surchargeWei(fees, selfTransferGas)) / selfTransferGas) * 8n) / 9n;
  const maxFeePerGas = least(cancellable, caps.maxFeePerGas);
  const last = latestAttempt(entry);
  // No pool holds what has too little gas, so there is nothing to outbid.
  const previous = quote.gasLimits && !entry.sentHash ? undefined : pricesOf(last);
  let mostWei = 0n;
  for (const gas of quote.gasLimits ?? [BigInt(last.gas)]) {
    const extra = surchargeWei(fees, gas);
    const prices = outbid({
      previous,
      market: fees,
      gas,
      surchargeWei: extra,
      caps: { ...caps, maxFeeWei, maxFeePerGas },
    });
    if (prices && prices.maxFeePerGas >= fees.baseFeePerGas && meetsDemands(chain, prices)) {
      const transaction = { chainId, nonce, to: toAddress(to ?? ""), value, data, gas, ...prices };
      return { kind: "payment", transaction, feeWei: gas * prices.maxFeePerGas + extra };
    }
    mostWei = least(maxFeeWei, gas * maxFeePerGas + extra);
  }
  throw refusal(
    maxFeeWei === affordable
      ? tooLittle(entry, "for a higher fee")
      : `The fee that it needs is above its caps (at most ${inCoin(chainId, mostWei)}). It waits for fees to fall, and is cancelled at its deadline or when it holds up another payment.`,
  );
}

async function planCancellation(
  { hooks }: OutboxContext,
  tx: Tx,
  { id: entryId, chainId, wallet, nonce, ref }: Pick<Entry, "id" | "chainId" | "wallet" | "nonce" | "ref">,
  { fees, balance, selfTransferGas: gas }: Quote,
  last: Attempt | undefined,
): Promise<Plan> {
  const operator = await hooks.feeCaps(tx, { entryId, chainId, wallet, ref, kind: "cancellation" });
  const caps = { ...operator, maxFeeWei: least(operator.maxFeeWei, balance) };
  const bid = { market: fees, gas, surchargeWei: surchargeWei(fees, gas), caps };
  // If the payment can't be outbid, a cheaper cancellation still works once the nodes have dropped the payment.
  const prices =
    outbid({ ...bid, previous: last && pricesOf(last) }) ??
    (last?.kind === "payment" ? outbid({ ...bid, previous: undefined }) : undefined);
  // A bid below the base fee is worth making only to push the payment out of the pools.
  if (!prices || (prices.maxFeePerGas < fees.baseFeePerGas && last?.kind !== "payment")) {
    throw refusal(
      caps.maxFeeWei === balance
        ? tooLittle({ chainId, wallet }, "to cancel it")
        : `Cancelling it costs more than the policy's fee cap of ${inCoin(chainId, caps.maxFeeWei)}. It waits for fees to fall, or for a higher cap.`,
    );
  }
  const transaction = { chainId, nonce, to: wallet, value: 0n, data: "0x" as const, gas, ...prices };
  return { kind: "cancellation", transaction, feeWei: gas * prices.maxFeePerGas + bid.surchargeWei };
}

async function sign({ hooks, clock }: OutboxContext, tx: Tx, request: SigningRequest): Promise<Attempt> {
  const { raw, hash } = await hooks.sign(tx, request);
  const { gas, maxFeePerGas, maxPriorityFeePerGas } = request.transaction;
  return {
    kind: request.kind,
    hash,
    raw,
    gas: String(gas),
    maxFeePerGas: String(maxFeePerGas),
    maxPriorityFeePerGas: String(maxPriorityFeePerGas),
    feeWei: String(request.feeWei),
    signedAt: clock(),
  };
}

function causeOf(entry: Entry, abandoned: boolean, by: Principal | undefined): SigningRequest["cause"] {
  if (by) return "operator";
  if (!abandoned || latestAttempt(entry).kind === "cancellation") return "stuck";
  return entry.terms.cancelRequested ? "operator" : "deadline";
}

/**
 * Signs the next transaction for an entry's nonce: its cancellation if it is abandoned or `gaveWay` gives a reason,
 * else the call of its first signed bytes at a higher fee. Refuses with a `ClavionError`. Does nothing if the entry has
 * moved on since it was read.
 */
export function replace(
  context: OutboxContext,
  seen: Entry,
  quote: Quote,
  { by, gaveWay, rulesChanged }: { by?: Principal; gaveWay?: string; rulesChanged?: boolean } = {},
): Promise<Entry> {
  return context.store.transaction(async (tx) => {
    await tx.lock({ shared: locks.rights }, locks.wallet(seen.wallet));
    const entry = await findEntry(tx, seen.id);
    if (!entry || entry.outcome || entry.row.terms !== seen.row.terms) return entry ?? seen;
    assertAuthentic(context.rowKey, entry.row);
    const { attempts } = entry.terms;
    const abandoned = gaveWay !== undefined || isAbandoned(entry, context.clock());
    const plan = abandoned
      ? await planCancellation(context, tx, entry, quote, latestAttempt(entry))
      : await planSpeedUp(context, tx, entry, quote);
    if (!by && attempts.filter(({ kind }) => kind === plan.kind).length >= MAX_ATTEMPTS_OF_A_KIND) {
      throw refusal("Its fee was raised many times to no effect. Check the RPC provider.");
    }
    const { id: entryId, chainId, wallet, ref } = entry;
    const cause = gaveWay ? "blocking" : causeOf(entry, abandoned, by);
    const attempt = await sign(context, tx, { ...plan, entryId, chainId, wallet, ref, cause, by, rulesChanged });
    const after = amendTerms(tx, context.rowKey, entry, {
      attempts: [...attempts, attempt],
      ...(gaveWay && { gaveWay }),
    });
    await context.hooks.changed(tx, { before: entry, after, authentic: true, at: context.clock() });
    return after;
  });
}

/** Uses up a nonce that nothing was signed for, so that the transactions above it can be mined. */
export function fillGap(context: OutboxContext, lane: Lane, nonce: number, quote: Quote): Promise<Entry | undefined> {
  return context.store.transaction(async (tx) => {
    await tx.lock({ shared: locks.rights }, locks.wallet(lane.wallet));
    if ((await entriesAt(tx, lane, nonce)).some(({ stage }) => stage === STAGE.open)) return undefined;
    const place = { chainId: lane.chainId, wallet: lane.wallet, ref: undefined };
    const id = crypto.randomUUID();
    const plan = await planCancellation(context, tx, { ...place, id, nonce }, quote, undefined);
    const attempt = await sign(context, tx, { ...plan, ...place, entryId: id, cause: "gap", by: undefined });
    const nothing = { deadline: 0, holds: { asset: "ETH", amount: "0" }, maxFeeWei: "0" } as const;
    const terms = { ...nothing, replaceable: false, cancelRequested: false, attempts: [attempt] } as const;
    return insertEntry(tx, context.rowKey, { ...place, id, nonce, terms });
  });
}
