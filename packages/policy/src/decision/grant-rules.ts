import { type AssetKey, coinOf } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";
import { fits } from "../budgets/meters.js";
import type { MeteredGrant } from "../grants/grant.js";
import { GWEI, type Unit, unitOf, utc } from "../wording.js";
import { callDoubts } from "./call-rules.js";
import { amountUnder, priceDoubt } from "./dollar-rules.js";
import type { Payment } from "./facts.js";
import { overCap, overMeter, overPriceImpact, overSlippage } from "./violations.js";

const METERS = {
  amount: { code: "grant_limit", noun: "limit" },
  count: { code: "grant_rate", noun: "rate limit" },
  fee: { code: "grant_fee_limit", noun: "fee limit" },
} as const;

/** Why a grant that has not lapsed doesn't cover a payment of its asset and action. Empty if it does. */
export function grantViolations({ id, terms, meters }: MeteredGrant, payment: Payment): Violation[] {
  const { outlay, now, chain } = payment;
  const { recipient, counterparty, swap } = outlay;
  const amount = amountUnder(terms, outlay.amount, chain?.pricing);
  const found: Violation[] = [];
  const named = (code: Violation["code"], noun: string, list: readonly string[], address: AssetKey): void => {
    const name = address === "ETH" ? coinOf(terms.chainId).symbol : address;
    if (!list.includes(address)) found.push({ code, message: `The grant does not name ${name} as ${noun}.` });
  };
  const cap = (code: Violation["code"], what: string, unit: Unit, limit: string | undefined, asked = 0n): void => {
    if (limit !== undefined) found.push(...overCap(code, what, { unit, limit: BigInt(limit), asked }));
  };

  if (terms.validFrom !== undefined && now < terms.validFrom) {
    const message = `The grant starts at ${utc(terms.validFrom, now)}.`;
    found.push({ code: "grant_not_yet_valid", message, freesAt: terms.validFrom });
  }
  if (recipient && terms.recipients) named("grant_recipient", "a recipient", terms.recipients, counterparty);
  if (outlay.setsAllowance) named("grant_spender", "a spender", terms.spenders ?? [], counterparty);
  if (outlay.signsInTo !== undefined && !terms.domains?.includes(outlay.signsInTo)) {
    found.push({ code: "grant_domain", message: `The grant does not name ${outlay.signsInTo} as a domain.` });
  }
  if (swap) {
    const here = terms.covers ? terms.covers.find(({ chainId }) => chainId === payment.intent.chain.chainId) : terms;
    const mayBuy = (here?.assetsOut ?? []).map((token) => token.asset);
    named("grant_asset_out", "a token to buy", mayBuy, swap.tokenOut);
    found.push(...overSlippage("grant_slippage", "the grant's", terms.maxSlippageBps ?? 0, payment));
  }
  cap("grant_per_transaction", "the limit for one transaction", terms.asset, terms.perTransaction, amount);
  for (const meter of meters) {
    const asked = { amount, count: BigInt(outlay.count ?? 1), fee: chain?.worstCaseFeeWei ?? 0n }[meter.kind];
    if (fits(meter, asked)) continue;
    const { code, noun } = METERS[meter.kind];
    const unit = unitOf(meter.kind, terms);
    found.push(overMeter(code, `the ${meter.window ?? "lifetime"} ${noun}`, { meter, unit, asked, now }));
  }
  cap("grant_gas_price", "the grant's maxFeePerGas", GWEI, terms.maxFeePerGas, chain?.maxFeePerGas);
  cap(
    "grant_gas_price",
    "the grant's maxPriorityFeePerGas",
    GWEI,
    terms.maxPriorityFeePerGas,
    chain?.maxPriorityFeePerGas,
  );
  return found.map((violation) => ({ ...violation, grantId: id }));
}

/** A price that is in doubt, with the limits that the payment would break at that price. */
function priceDoubts(grant: MeteredGrant, payment: Payment): Violation[] {
  const { chain } = payment;
  const doubt = priceDoubt(grant.terms, payment);
  if (!doubt) return [];
  const price = chain?.pricing?.price;
  if (!price) return [doubt];
  const atLastPrice = grantViolations(grant, { ...payment, chain: { ...chain, pricing: { price } } });
  return [doubt, ...atLastPrice.filter(({ code }) => code === "grant_limit" || code === "grant_per_transaction")];
}

/** What calls for a person under a grant, whatever its `onExceed`. */
export function grantDoubts(grant: MeteredGrant, payment: Payment): Violation[] {
  const { id, terms } = grant;
  const found = overPriceImpact("grant_price_impact", "the grant's", terms.maxPriceImpactBps, payment);
  found.push(...callDoubts(terms, payment));
  if (payment.chain?.givesAllowance && !terms.givesAllowances) {
    const message =
      "This needs an allowance first, and its grant was made before a grant could cover that. A new grant would";
    found.push({ code: "grant_steps", message });
  }
  found.push(...priceDoubts(grant, payment));
  return found.map((violation) => ({ ...violation, grantId: id }));
}
