import { APPROVAL_LIFETIME_MS } from "@clavion/policy/approvals";
import type { Intent } from "@clavion/types/internal";

/** How long an order has to be mined once it is signed. */
const SENDING_SECONDS = 600;

/** When a request that is put to a person at `now` lapses. Asking again can't outlast an order's deadline. */
export function answerBy({ waitMs, constraints }: Intent, now: number): number {
  if (waitMs === undefined) return now + APPROVAL_LIFETIME_MS;
  return Math.min(now + waitMs, constraints.deadline * 1000);
}

/**
 * In Unix seconds: when what is signed at `signedAt` is given up. The days that an order might have waited for a person
 * are no time for it to hold a nonce, or to be mined at an old price.
 */
export function mineBy({ waitMs, constraints }: Intent, signedAt: number): number {
  if (waitMs === undefined) return constraints.deadline;
  return Math.min(constraints.deadline, Math.floor(signedAt / 1000) + SENDING_SECONDS);
}
