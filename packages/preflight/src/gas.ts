import {
  type Chain,
  type Fees,
  isRefusal,
  quantity,
  RpcNodeError,
  readFees,
  readGasCeiling,
  type Speed,
  surchargeWei,
  toQuantity,
  type Views,
  whyInadmissible,
  worstCaseFeeWei,
} from "@clavion/chain";
import { coinOf, type Hex } from "@clavion/types/internal";
import { showAmount } from "./amounts.js";
import { callParameters, plainCall, type Trial } from "./simulation/methods.js";

const PLAIN_TRANSFER_GAS = 21_000n;
/** What a storage slot costs more if it is emptied between the estimate and the block. */
const FRESH_SLOT_GAS = 20_000n;
/** Every chain's blocks hold this much, so a limit of our own that is below it needs no look at one. */
const SURELY_FITTING_GAS = 1_000_000n;

/** The gas limit and prices of a transaction that its sender has already fixed. */
export interface Pinned {
  readonly gas: bigint;
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
}

export interface Cost {
  /** 0 where the call fails. */
  readonly gasEstimate: bigint;
  readonly gasLimit: bigint;
  readonly fees: Fees;
  /** Both include the L1 data fee and the operator fee. */
  readonly expectedFeeWei: bigint;
  readonly worstCaseFeeWei: bigint;
  /** Of a plan: the part of the worst case that falls to each step after the first. */
  readonly laterFeesWei?: readonly bigint[];
}

/** Nodes word a failing call in many ways, so a refusal is kept until the simulation has had its say. */
async function estimateGas(chain: Chain, parameters: Record<string, Hex>): Promise<bigint | RpcNodeError> {
  try {
    return quantity(await chain.request("eth_estimateGas", [parameters, "latest"]), "gas estimate");
  } catch (error) {
    if (error instanceof RpcNodeError) return error;
    throw error;
  }
}

/** An estimate may overshoot a little, so a limit below it is tried before it is refused. */
async function fitsIn(chain: Chain, parameters: Record<string, Hex>, gas: bigint): Promise<boolean> {
  if (gas < PLAIN_TRANSFER_GAS) return false;
  try {
    return (await plainCall(chain, { ...parameters, gas: toQuantity(gas) })).success;
  } catch (error) {
    if (isRefusal(error, "gas_too_low", "invalid", "other")) return false;
    throw error;
  }
}

export function withHeadroom(estimate: bigint): bigint {
  return estimate <= PLAIN_TRANSFER_GAS ? estimate : (estimate * 6n) / 5n + FRESH_SLOT_GAS;
}

export async function readCost(
  chain: Chain,
  trial: Omit<Trial, "questions">,
  { speed, pinned, views }: { speed: Speed | undefined; pinned: Pinned | undefined; views: Views },
): Promise<{ cost: Cost; failure: string | RpcNodeError | undefined }> {
  // Of a plan only the first step can be estimated. The L1 fee is priced for the longest.
  const parameters = callParameters({ ...trial, ...trial.before?.[0] });
  const longest = Math.max(...[trial, ...(trial.before ?? [])].map(({ data }) => data.length));
  const [estimate, market, ceilingIfPinned] = await Promise.all([
    estimateGas(chain, parameters),
    readFees(chain, { dataBytes: (longest - 2) / 2, speed, views }),
    pinned && readGasCeiling(chain),
  ]);
  const gasEstimate = typeof estimate === "bigint" ? estimate : 0n;
  const roomy = withHeadroom(gasEstimate);
  let gasCeiling = ceilingIfPinned;
  if (gasCeiling === undefined && roomy > SURELY_FITTING_GAS) gasCeiling = await readGasCeiling(chain);
  const fitting = gasCeiling !== undefined && roomy > gasCeiling ? gasCeiling : roomy;
  const gasLimit = pinned?.gas ?? fitting;
  const { maxFeePerGas, maxPriorityFeePerGas } = pinned ?? market;
  const fees = { ...market, maxFeePerGas, maxPriorityFeePerGas };
  const capped = fees.baseFeePerGas + maxPriorityFeePerGas > maxFeePerGas;
  const price = capped ? maxFeePerGas : fees.baseFeePerGas + maxPriorityFeePerGas;
  const expectedFeeWei = gasEstimate * price + surchargeWei(fees, gasEstimate);
  const cost = { gasEstimate, gasLimit, fees, expectedFeeWei, worstCaseFeeWei: worstCaseFeeWei(fees, gasLimit) };
  if (typeof estimate !== "bigint") return { cost, failure: estimate };
  if (gasCeiling !== undefined && estimate > gasCeiling) {
    return { cost, failure: `It needs about ${estimate} gas, and one transaction may have at most ${gasCeiling}.` };
  }
  if (gasLimit >= estimate || (await fitsIn(chain, parameters, gasLimit))) {
    return { cost, failure: whyInadmissible(chain, { ...fees, gas: gasLimit, gasCeiling }) };
  }
  return {
    cost,
    failure: `The transaction's gas limit is ${gasLimit}, but it needs about ${estimate}. Raise the limit.`,
  };
}

/** For a call that simulates well. A provider that won't price it for its own reasons is an error, not a verdict. */
export function gasFailureOf(failure: string | RpcNodeError | undefined): string | undefined {
  if (typeof failure !== "object") return failure;
  if (!isRefusal(failure, "reverted", "insufficient_funds")) throw failure;
  return `The provider could not estimate gas: ${failure.reason}`;
}

export function shortOfGasMoney(chainId: number, held: bigint, value: bigint, fee: bigint): string | undefined {
  if (held >= value + fee) return undefined;
  const coin = coinOf(chainId);
  const needs = `${value > 0n ? `${showAmount(value, coin)} and ` : ""}up to ${showAmount(fee, coin)} for the fee`;
  return `Insufficient funds for gas: the wallet holds ${showAmount(held, coin)}, and this needs ${needs}.`;
}
