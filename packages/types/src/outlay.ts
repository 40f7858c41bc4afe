import type { Address, Hex } from "./address.js";
import type { GrantAction } from "./api/grants.js";
import type { AssetKey, TokenFacts } from "./effects.js";
import type { Intent } from "./intent.js";
import type { SwapRoute } from "./swaps.js";

export interface SwapOrder {
  readonly tokenIn: AssetKey;
  readonly tokenOut: AssetKey;
  /** The side that `amount` fixes. */
  readonly exact: "in" | "out";
  readonly amount: bigint;
}

/** What an action puts at stake. Policy, budgets and risk work on this, whatever the action. */
export interface Outlay {
  /** What a grant must name to cover it. */
  readonly kind: GrantAction;
  /** What is paid, allowed or sold. */
  readonly asset: AssetKey;
  /** The most of `asset` that can leave the wallet, in base units. */
  readonly amount: bigint;
  /** The recipient, or else the spender or the contract that is called. */
  readonly counterparty: Address;
  readonly recipient?: Address;
  /** Who draws on an allowance: the one approved, or the router of a swap that sells a token. */
  readonly spender?: Address | undefined;
  /** Nothing leaves yet, and it replaces the allowance before it, where payments would add up. */
  readonly setsAllowance?: true;
  /** It is a signature for another to use, and no transaction of the wallet's. */
  readonly isAuthorization?: true;
  /** What it counts as against a rate, where that isn't one transaction. */
  readonly count?: number;
  /** Of the share of an order that is neither payments nor allowances: the places of those calls. */
  readonly steps?: readonly number[];
  /** Of an order of calls: each as what it really is. The rules go by these. */
  readonly parts?: readonly Part[];
  /** A program wrote it as a message, which the policy must allow. */
  readonly isMessage?: true;
  /** The domain of a sign-in, in lower case. It moves nothing, and has no counterparty but the wallet. */
  readonly signsInTo?: string;
  readonly swap?: SwapOrder & {
    readonly leastOut: bigint;
    /** Where the action itself names its pools. */
    readonly route?: SwapRoute;
    /** One for one, in no pool. */
    readonly isWrap?: true;
  };
}

/** One call of an order: a payment, an allowance, or of the kind "call" with the coin that it carries. */
export interface Part extends Outlay {
  /** Its place in the order, from 0. */
  readonly step: number;
  /** A payment or an allowance that is not written as Clavion would write it. */
  readonly isUnusual?: boolean;
  /** An allowance for a contract that the same order calls, which counts with that call. */
  readonly servesCall?: true;
}

export interface Outflow {
  readonly asset: AssetKey;
  readonly to: Address;
}

/** A right to take the wallet's tokens or NFTs, or to borrow in its name. For NFTs `amount` is 0. */
export interface Approval {
  readonly asset: Address;
  readonly spender: Address;
  readonly amount: bigint;
}

/** What a grant of calls asks of one call's arguments. */
interface CallArguments {
  readonly addresses: readonly Address[];
  readonly longNumbers: readonly bigint[];
  readonly mayHideCalls: boolean;
}

/** What a simulation showed of an order of calls. */
export interface CallFindings {
  /** Beyond its payments, by asset: the greater of what was seen to leave and what the order itself makes possible. */
  readonly spent: readonly { readonly asset: TokenFacts; readonly amount: bigint }[];
  /** Whoever gets anything straight from the wallet. */
  readonly outflows: readonly Outflow[];
  /** Whom its calls name to receive something, which a contract may pay in the wallet's stead. */
  readonly payees: readonly Address[];
  readonly arrivals: readonly AssetKey[];
  /** The tokens on which it sets an allowance for a contract that it calls, be it to 0. */
  readonly allowed: readonly AssetKey[];
  /** The ERC-20 allowances that it leaves standing, and every other approval that it gives. */
  readonly approvals: readonly Approval[];
  readonly nftsLeave: boolean;
  /** Every call was run, and all of its events were read. */
  readonly isWhole: boolean;
  /** Undefined unless the data is exactly that function's. */
  argumentsOf(signature: string, data: Hex): CallArguments | undefined;
}

/** An intent with what it puts at stake. */
export interface Stake {
  readonly intent: Intent;
  readonly outlay: Outlay;
}

/** The counterparty, where the agent was free to choose one. A swap's router is Clavion's own choice. */
export function chosenParty({ counterparty, swap, signsInTo }: Outlay): Address | undefined {
  return swap || signsInTo ? undefined : counterparty;
}
