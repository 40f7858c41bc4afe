import { formatAmount } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";
import type { Meter } from "../budgets/meters.js";
import { figure, quantity, type Unit, utc } from "../wording.js";
import type { Payment } from "./facts.js";

type Code = Violation["code"];
const BPS = 10_000n;
const PERCENT: Unit = { symbol: "%", decimals: 2 };

function measured(unit: Unit, limit: bigint, asked: bigint): Pick<Violation, "unit" | "limit" | "asked"> {
  return { unit: unit.symbol, limit: formatAmount(limit, unit.decimals), asked: formatAmount(asked, unit.decimals) };
}

export function overCap(code: Code, what: string, cap: { unit: Unit; limit: bigint; asked: bigint }): Violation[] {
  const { unit, limit, asked } = cap;
  if (asked <= limit) return [];
  const message = `Over ${what}: ${quantity(limit, unit)} allowed, ${figure(asked, unit)} asked.`;
  return [{ code, message, ...measured(unit, limit, asked) }];
}

/** A cap of the policy file's, in base units of any asset, where 0 is none. ISCL fixes the text. */
export function overMaximum(code: Code, noun: string, max: bigint, amount: bigint): Violation[] {
  if (max === 0n || amount <= max) return [];
  const units = { symbol: "base units", decimals: 0 };
  return [{ code, message: `${noun} ${amount} exceeds max ${max}`, ...measured(units, max, amount) }];
}

function outlook(meter: Meter, asked: bigint, now: number): string {
  if (meter.freesAt !== undefined) return ` Enough frees up at ${utc(meter.freesAt, now)}.`;
  if (asked > meter.limit) return " That is more than the whole limit.";
  if (!meter.window) return "";
  return ` Enough frees up within ${meter.window} of the payments in flight being mined.`;
}

export function overMeter(
  code: Code,
  what: string,
  over: { meter: Meter; unit: Unit; asked: bigint; now: number },
): Violation {
  const { meter, unit, asked, now } = over;
  const usage = `${figure(meter.used, unit)} of ${quantity(meter.limit, unit)} used, ${figure(asked, unit)} asked`;
  return {
    code,
    message: `Over ${what}: ${usage}.${outlook(meter, asked, now)}`,
    window: meter.window,
    ...measured(unit, meter.limit, asked),
    used: formatAmount(meter.used, unit.decimals),
    freesAt: meter.freesAt,
  };
}

/** Holds a swap's bound to `bps` from the quote. The bound may be rounded to the base unit in the swap's favour. */
export function overSlippage(code: Code, whose: string, bps: number, { outlay, chain }: Payment): Violation[] {
  const { swap } = outlay;
  if (!chain || !swap) return [];
  const { quote } = chain;
  if (!quote) return [{ code, message: "The swap has no on-chain quote, so its slippage can't be checked." }];
  const selling = swap.exact === "in";
  const asked = selling ? swap.leastOut : outlay.amount;
  const limit = selling ? (quote * (BPS - BigInt(bps))) / BPS : (quote * (BPS + BigInt(bps)) + BPS - 1n) / BPS;
  if (selling ? asked >= limit : asked <= limit) return [];
  const unit = (selling ? chain.assetOut : chain.asset) ?? { symbol: "base units", decimals: 0 };
  const bound = selling ? "minAmountOut must be at least" : "maxAmountIn must be at most";
  const message = `Over ${whose} slippage limit of ${bps} bps: the quote is ${quantity(quote, unit)}, so ${bound} ${figure(limit, unit)}, not ${figure(asked, unit)}.`;
  return [{ code, message, ...measured(unit, limit, asked) }];
}

/** Holds a swap's price impact, where it was measured, to `bps`. */
export function overPriceImpact(code: Code, whose: string, bps: number | undefined, { chain }: Payment): Violation[] {
  const impact = chain?.priceImpactBps;
  if (bps === undefined || impact === undefined || impact <= bps) return [];
  const message = `The price impact is ${impact / 100}%, above ${whose} limit of ${bps / 100}%`;
  return [{ code, message, ...measured(PERCENT, BigInt(bps), BigInt(impact)) }];
}
