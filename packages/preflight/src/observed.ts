import type { Rounds } from "@clavion/chain";
import type { Finding, Hex, TokenDomain, TokenFacts } from "@clavion/types/internal";
import type { ObservedCalls } from "./calls/observed.js";
import type { Cost } from "./gas.js";
import type { Effects } from "./simulation/effects.js";
import type { Observation } from "./simulation/methods.js";
import type { Built } from "./transaction.js";
import type { Quote } from "./uniswap.js";

type Simulation = {
  readonly method: Observation["method"];
  /** The effects were worked out from the intent, because the provider can't measure them. */
  readonly inferred: boolean;
} & (
  | { readonly success: true; readonly revertReason?: undefined }
  | { readonly success: false; readonly revertReason: string }
);

export function simulationOf(
  how: Pick<Simulation, "method" | "inferred">,
  revertReason: string | undefined,
): Simulation {
  return revertReason === undefined ? { ...how, success: true } : { ...how, success: false, revertReason };
}

/** The simulation read the balances. The fees stand in only where it names no block, since they may be older or newer. */
export function headOf({ block }: Observation, { fees }: Cost): number | undefined {
  return block ?? fees.block;
}

/** Everything that the chain has to say about an intent. A failed simulation has no effects. */
interface Forecast extends Effects, Pick<Cost, "gasEstimate" | "expectedFeeWei" | "worstCaseFeeWei"> {
  readonly description: string;
  readonly simulation: Simulation;
  /** The provider's count of the wallet's mined transactions. */
  readonly nonces: { readonly mined: number };
  /** The wallet's coin and `asset` before the transaction. */
  readonly balances: { readonly eth: bigint; readonly asset: bigint };
  /** What is paid, allowed or sold. */
  readonly asset: TokenFacts;
  /** The most of `asset` that can leave. */
  readonly amount: bigint;
  /** Of a swap: the router may not take that much. */
  readonly lacksAllowance: boolean;
  readonly assetOut: TokenFacts | undefined;
  readonly recipientHasCode: boolean;
  /** A swap's quote along its route, or else the best of the fee tiers. Undefined only where there is no pool. */
  readonly quote: Quote | undefined;
  /** Of a swap in the pools that it is built for. Undefined where it can't be measured. */
  readonly priceImpactBps: number | undefined;
  /** What the recipient has shown itself to be, if it is a contract that keeps what is sent to it. */
  readonly recipientSink: string | undefined;
  /** Of an order of calls. */
  readonly calls?: ObservedCalls | undefined;
  /** What the price feeds say of the coin, `asset` and `assetOut`. */
  readonly rounds?: Rounds | undefined;
}

export interface Observed extends Forecast, Cost {
  readonly signs: "transaction";
  readonly built: Built;
  /** The chain's head when the balances were read, if the provider says. */
  readonly block: number | undefined;
  /** Of a plan of several transactions: each in words. */
  readonly steps?: string[] | undefined;
}

/** What was observed, with what a person should know of it. */
export interface Assessment extends Observed {
  readonly warnings: Finding[];
}

/** Its terms all stand in its intent, so only their hash is kept. */
export interface BuiltAuthorization {
  readonly txRequestHash: Hex;
  readonly txRequest?: undefined;
  readonly allowances?: undefined;
  readonly calls?: undefined;
}

export interface ObservedAuthorization extends Forecast {
  readonly signs: "authorization";
  readonly built: BuiltAuthorization;
  /** Undefined where it is not the token's own, which fails the simulation. */
  readonly domain: TokenDomain | undefined;
  /** The chain's head when the balances were read. */
  readonly block: number;
}

export interface ObservedMessage extends Forecast {
  readonly signs: "message";
  readonly built: BuiltAuthorization;
  /** Of a sign-in that names more than its own domain: why a person must see it. */
  readonly reachesElsewhere: string | undefined;
  /** Of a permit: the latest block's time in milliseconds, against which the date of its charge is checked. */
  readonly blockTime: number | undefined;
}
