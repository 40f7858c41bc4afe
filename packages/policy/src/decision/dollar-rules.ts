import { dollarText, formatAmount, inDollars, type Price, type Pricing, USD } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";
import type { GrantTerms } from "../grants/terms.js";
import type { Payment } from "./facts.js";

const NO_PRICE: Price = "0e-0";
const UNASKED: Pricing = { problem: "its price was not read" };

/** An amount in the unit of a grant's limits. In dollars it is 0 without a price to trust: no limit is broken on a guess. */
export function amountUnder({ covers }: GrantTerms, amount: bigint, pricing: Pricing | undefined): bigint {
  if (!covers) return amount;
  return pricing && pricing.problem === undefined ? inDollars(amount, pricing.price, "up") : 0n;
}

/** The price at which a payment is charged to a grant in dollars. One that is in doubt needs a person first. */
export function priceToCharge({ covers }: GrantTerms, { chain }: Payment): Price | undefined {
  return covers && (chain?.pricing?.price ?? NO_PRICE);
}

/** Why a grant in dollars can't count a payment by itself, and what a person's approval would have it count. */
export function priceDoubt({ covers }: GrantTerms, { outlay, chain }: Payment): Violation | undefined {
  if (!covers || !chain || outlay.amount === 0n) return undefined;
  const { price, problem } = chain.pricing ?? UNASKED;
  if (problem === undefined) return undefined;
  const cause = `The grant is in dollars, and ${chain.asset.symbol} has no price to trust: ${problem}`;
  if (price === undefined) {
    return { code: "grant_no_price", message: `${cause}. If approved, this does not count against its dollar limits` };
  }
  const worth = dollarText(formatAmount(inDollars(outlay.amount, price, "up"), USD.decimals), "up");
  return {
    code: "grant_stale_price",
    message: `${cause}. If approved, this counts at the feed's last price, ${worth}`,
  };
}
