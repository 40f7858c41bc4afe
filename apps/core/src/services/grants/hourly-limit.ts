import type { GrantTerms, Policy } from "@clavion/policy";

/** Whoever has set the limit this high knows of it. */
const AMPLE_PER_HOUR = 1000;

/** For a grant that the policy's hourly limit could hold back while its budget has room. */
export function hourlyLimitWarnings({ rate, actions }: GrantTerms, { maxTxPerHour }: Policy): string[] {
  const sendsTransactions = actions.some((action) => action !== "x402");
  if (!sendsTransactions || maxTxPerHour >= AMPLE_PER_HOUR || (rate && rate.count <= maxTxPerHour)) return [];
  return [
    `The policy's maxTxPerHour denies the wallet more than ${maxTxPerHour} transactions an hour, whatever this grant has left. Raise it with \`clavion policy set maxTxPerHour N\`, or in the policy file if there is one.`,
  ];
}
