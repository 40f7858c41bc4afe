// What a card says in dollars. Nothing is decided on it.
import { pricingOf } from "@clavion/chain";
import { type AnyAssessment, isUnlimited } from "@clavion/preflight";
import {
  coinOf,
  dollarText,
  type Finding,
  formatAmount,
  inDollars,
  millionthsOf,
  type Outlay,
  type Rounding,
  type TokenFacts,
  USD,
  type Worth,
  worthOf,
} from "@clavion/types/internal";

/** Above a pool's highest fee, the usual limit on price impact, and what two feeds may lag by, together. */
const FAR_BELOW_PERCENT = 5n;
/** In millionths of a dollar. A smaller gap wouldn't show on a card. */
const LEAST_GAP = 10_000n;

interface Subject {
  readonly chainId: number;
  readonly outlay: Outlay;
  readonly assessment: AnyAssessment;
  readonly maxFeeWei: bigint;
  readonly now: number;
}

function changeOf({ balanceDiffs }: AnyAssessment, token: TokenFacts): bigint {
  return BigInt(balanceDiffs.find(({ asset }) => asset === token.asset)?.delta ?? 0);
}

/** All that calls take from the wallet. Undefined where a figure would leave something out. */
function worthOfCalls({ balanceDiffs, calls, rounds }: AnyAssessment, now: number): string | undefined {
  const findings = calls?.findings;
  if (!findings?.isWhole || findings.nftsLeave || findings.approvals.length > 0) return undefined;
  let total = 0n;
  for (const diff of balanceDiffs.filter(({ delta }) => BigInt(delta) < 0n)) {
    const { price, problem } = pricingOf(rounds, diff, now);
    if (problem !== undefined) return undefined;
    total += inDollars(-BigInt(diff.delta), price, "up");
  }
  return total > 0n ? formatAmount(total, USD.decimals) : undefined;
}

/** Undefined where nothing has a price. */
export function worthOfPayment({ chainId, outlay, assessment, maxFeeWei, now }: Subject): Worth | undefined {
  const { asset, assetOut, rounds, expectedFeeWei } = assessment;
  function worth(amount: bigint, token: TokenFacts, rounding: Rounding): string | undefined {
    if (amount <= 0n || isUnlimited(amount)) return undefined;
    return worthOf(amount, pricingOf(rounds, token, now), rounding);
  }
  const paid = assetOut ? -changeOf(assessment, asset) : outlay.amount;
  const usd = {
    amount: outlay.parts ? worthOfCalls(assessment, now) : worth(paid, asset, "up"),
    bought: assetOut && worth(changeOf(assessment, assetOut), assetOut, "down"),
    fee: worth(expectedFeeWei, coinOf(chainId), "up"),
    maxFee: worth(maxFeeWei, coinOf(chainId), "up"),
  };
  const known = Object.entries(usd).filter(([, dollars]) => dollars !== undefined);
  return known.length > 0 ? Object.fromEntries(known) : undefined;
}

function isFarBelow(side: bigint, other: bigint): boolean {
  return other - side >= LEAST_GAP && (other - side) * 100n > other * FAR_BELOW_PERCENT;
}

/** A pool can be far from the market and yet deep enough to show no price impact. */
export function unequalSides(usd: Worth | undefined): Finding[] {
  if (usd?.amount === undefined || usd.bought === undefined) return [];
  const sold = millionthsOf(usd.amount);
  const bought = millionthsOf(usd.bought);
  const sides = `This swap sells ${dollarText(usd.amount, "up")} and buys ${dollarText(usd.bought, "down")}`;
  if (isFarBelow(bought, sold)) {
    const percent = ((sold - bought) * 100n + sold - 1n) / sold;
    return [{ code: "swap_loses_value", message: `${sides}: about ${percent}% of its worth is lost` }];
  }
  if (isFarBelow(sold, bought)) {
    return [{ code: "swap_gains_value", message: `${sides}: the pool or a price feed is far from the market` }];
  }
  return [];
}
