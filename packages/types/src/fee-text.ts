import { coinOf } from "./coins.js";
import { withWorth } from "./dollars.js";
import type { Summary } from "./effects.js";

/** The fee as the terminal's and the chat's cards word it. */
export function feeText({ chainId, gasEstimateEth, maxFeeEth, usd }: Summary): string {
  const coin = coinOf(chainId).symbol;
  const expected = withWorth(`${gasEstimateEth} ${coin}`, usd?.fee, "up");
  return `about ${expected}, at most ${withWorth(`${maxFeeEth} ${coin}`, usd?.maxFee, "up")}`;
}
