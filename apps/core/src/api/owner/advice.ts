import type { Violation } from "@clavion/types/internal/api/policy";

const THEN =
  "Change it with `clavion policy set KEY VALUE`, or in the policy file and `clavion policy reload`. Then send again.";

export const EARLIER_ANSWER = "That is how an earlier try with this idempotency key ended. Nothing was tried now.";
export const KEY_IS_SPENT = "The key keeps this answer for ever, so another try needs a new one.";

const ADVICE: Partial<Record<Violation["code"], string>> = {
  frozen: "To make this one while the agents stay frozen, add --while-frozen, or tick that box in the console.",
  chain_not_allowed: `The policy binds operators too, and its allowedChains lacks this chain. ${THEN}`,
  token_not_allowed: `The policy binds operators too, and its tokenAllowlist lacks this token. ${THEN}`,
  recipient_not_allowed: `The policy binds operators too, and its recipientAllowlist lacks this address. ${THEN}`,
  max_value: `The policy binds operators too, and this is above its maxValueWei. Send it in parts, or raise that ("0" is no cap). ${THEN}`,
  fee_per_transaction: `The fee could be above the policy's maxFeePerTxWei. Wait for fees to fall, or raise that. ${THEN}`,
};

/** What an operator can change so that their own payment is no longer denied. */
export function adviceOn(violations: readonly Violation[] = []): string[] {
  return [...new Set(violations.flatMap(({ code }) => ADVICE[code] ?? []))];
}
