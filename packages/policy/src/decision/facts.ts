import type { CallFindings, Pricing, Stake, TokenFacts } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";

/** What preflight learnt from the chain. */
export interface ChainFindings {
  readonly asset: TokenFacts;
  readonly assetOut?: TokenFacts;
  /** Of `asset`, for a grant in dollars. */
  readonly pricing?: Pricing;
  /** The L1 data fee included. */
  readonly worstCaseFeeWei: bigint;
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
  readonly recipientHasCode: boolean;
  /** For a swap: what `amountIn` buys, or what `amountOut` costs. A swap without one is denied. */
  readonly quote?: bigint;
  /** For a swap. One without it needs a person. */
  readonly priceImpactBps?: number;
  /** An allowance for the whole amount is given first, as a step. */
  readonly givesAllowance?: boolean;
  readonly calls?: CallFindings;
  readonly riskScore: number;
  /** Findings that call for a person whatever the score. */
  readonly needsPerson: readonly Violation[];
}

/** A payment as far as it is known: before the chain is asked, only its intent. */
export interface Payment extends Stake {
  readonly now: number;
  readonly chain?: ChainFindings;
}
