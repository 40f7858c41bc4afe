// A message's times are signed as they stand, so one that lasts too long is refused, and never shortened.
import type { MessageAction } from "@clavion/types/internal";

interface Cap {
  readonly seconds: number;
  readonly words: string;
}

/** Uniswap asks for 30 minutes and 30 days, and many programs for an hour. The rest is room for their clocks. */
const PERMIT_SIGNATURE: Cap = { seconds: 2 * 3600, words: "2 hours" };
const PERMIT2_ALLOWANCE: Cap = { seconds: 31 * 24 * 3600, words: "31 days" };
/** Nothing can recall a signature, so this is the longest that a freeze or a revocation takes to hold for a payment. */
export const PAYMENT_SIGNATURE: Cap = { seconds: 600, words: "10 minutes" };
const CLOCK_SLACK_MS = 5 * 60_000;

function outOfRange(field: string, at: number, cap: Cap, now: number): string | undefined {
  const latest = Math.ceil(now / 1000) + cap.seconds;
  if (at > latest) {
    return `The message's ${field} is too far ahead: the most is ${cap.words} from now, which is ${latest}. Ask again with an earlier one.`;
  }
  return at * 1000 <= now ? `The message's ${field}, ${at}, has passed. Ask again with a later one.` : undefined;
}

/** Why it can't be signed at this time, if it can't. */
export function untimely(action: MessageAction, now: number): string | undefined {
  if (action.type === "eip3009") {
    if (action.validAfter >= action.validBefore) return "The message's validAfter must be before its validBefore.";
    return outOfRange("validBefore", action.validBefore, PAYMENT_SIGNATURE, now);
  }
  if (action.type === "permit") {
    if (action.standard === "eip2612") return outOfRange("deadline", action.deadline, PERMIT_SIGNATURE, now);
    const late = outOfRange("sigDeadline", action.deadline, PERMIT_SIGNATURE, now);
    if (late || action.expiration === 0) return late;
    return outOfRange("expiration", action.expiration, PERMIT2_ALLOWANCE, now);
  }
  const { issuedAt, notBefore = issuedAt, expirationTime } = action;
  if (Math.max(Date.parse(issuedAt), Date.parse(notBefore)) > now + CLOCK_SLACK_MS) {
    return "The sign-in is dated more than 5 minutes ahead. Ask for it when it is needed.";
  }
  if (expirationTime !== undefined && Date.parse(expirationTime) <= now) {
    return `The sign-in expired at ${expirationTime}. Ask the site for a new one.`;
  }
  return undefined;
}
