// An order's quote, and the fee that "max" keeps back, are those of the moment when it was placed.
import { formatAmount } from "@clavion/types/internal";
import type { IntentRecord } from "../services/intents/record.js";
import type { Judgement } from "./judge.js";

function priceMove({ outlay: { swap }, assessment: { quote, assetOut }, decision }: Judgement): string | undefined {
  if (swap?.exact !== "in" || !quote || !assetOut) return undefined;
  const show = (units: bigint): string =>
    `${formatAmount(units, assetOut.decimals, { grouped: true })} ${assetOut.symbol}`;
  const moved = `The price moved while it waited: it would now buy ${show(quote.amountOut)}`;
  const again = "Order it again for a new quote.";
  if (quote.amountOut < swap.leastOut) return `${moved}, less than the ${show(swap.leastOut)} approved. ${again}`;
  if (!decision.violations.some(({ code }) => code === "slippage")) return undefined;
  return `${moved}, so the approved least of ${show(swap.leastOut)} would give too much away. ${again}`;
}

function feeRise({ pinned }: IntentRecord, { assessment }: Judgement): string | undefined {
  if (!pinned?.fees || assessment.signs !== "transaction") return undefined;
  if (assessment.fees.baseFeePerGas <= assessment.fees.maxFeePerGas) return undefined;
  return "Fees rose while it waited, above what was kept back from the whole balance. Order it again.";
}

/** Why an order that a person has approved can no longer go as it was placed, if the market is the cause. */
export function whyOvertaken(record: IntentRecord, judgement: Judgement): string | undefined {
  if (record.intent.waitMs === undefined) return undefined;
  return priceMove(judgement) ?? feeRise(record, judgement);
}
