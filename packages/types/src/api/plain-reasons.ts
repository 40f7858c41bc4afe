import { formatAmount } from "../amount.js";
import { coinOf } from "../coins.js";

const THRESHOLD = /^Value \d+ exceeds approval threshold (\d+)$/;
export const TOKENS_NEED_A_GRANT = "Tokens go without a person only under a grant";
export const CALLS_NEED_A_GRANT = "No grant covers it, and without one, calls always need a person";
export const SWAPS_NEED_A_GRANT = "Swaps go without a person only under a grant";
export const SIGN_INS_NEED_A_GRANT = "A sign-in goes without a person only under a grant that names its domain";

/** A decision's reasons for a person. ISCL fixes the threshold's in base units, which read as a far larger sum. */
export function plainReasons(reasons: readonly string[], chainId: number): string[] {
  const { symbol } = coinOf(chainId);
  return reasons.flatMap((reason) => {
    if (reason === TOKENS_NEED_A_GRANT) return "No grant covers it, and without one, tokens always need a person";
    if (reason === SWAPS_NEED_A_GRANT) return "No grant covers it, and without one, swaps always need a person";
    const threshold = THRESHOLD.exec(reason)?.[1];
    if (threshold === undefined) return reason;
    if (reasons.includes(TOKENS_NEED_A_GRANT) || reasons.includes(SWAPS_NEED_A_GRANT)) return [];
    if (threshold === "0") return `No grant covers it, and the policy lets no ${symbol} go without a person`;
    return `It is above the ${formatAmount(BigInt(threshold), 18, { grouped: true })} ${symbol} that may go without a person`;
  });
}
