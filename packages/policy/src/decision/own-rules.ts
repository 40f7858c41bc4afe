// An operator's own transaction is held to the policy file like any other, and always needs that operator's word.
import type { Stake } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";

/** An agent can use these up, and must not thereby lock the operator out. */
const SHARED_WITH_AGENTS: readonly Violation["code"][] = ["hourly_rate", "daily_fees"];

/** Taking a right away needs no list to name its token or its spender. An operator's calls do nothing else. */
export function isOwnRevocation({ intent, outlay }: Stake): boolean {
  const { byOperator, action } = intent;
  if (!byOperator) return false;
  return action.type === "call" || (action.type === "approve" && outlay.amount === 0n);
}

/** Of what would deny a client: what denies the operator too, and what the card says instead. */
export function sortForOperator(
  { whileFrozen }: { readonly whileFrozen: boolean },
  violations: readonly Violation[],
): { denying: Violation[]; shown: Violation[] } {
  const message = whileFrozen
    ? "It is your own, and is signed although signing is frozen. The agents stay frozen"
    : "It is your own, and is signed only on your word";
  const shown: Violation[] = [{ code: "own_transaction", message }];
  const denying: Violation[] = [];
  for (const violation of violations) {
    if (SHARED_WITH_AGENTS.includes(violation.code)) shown.push(violation);
    else if (violation.code !== "frozen" || !whileFrozen) denying.push(violation);
  }
  return { denying, shown };
}
