import type { Summary } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";

/** A limit is the same reason however much of it is used by now. */
function causeOf({ code, grantId, window, limit, message }: Violation): string {
  // Another score is made of other findings.
  if (code === "risk_score") return message;
  // Each names what it is about.
  if (code === "grant_call" || code === "lasting_approval") return message;
  // A swap's limit follows the quote.
  return [code, grantId, window, code === "grant_slippage" ? "" : limit].join(" ");
}

/** The reasons to ask that were not on the card which a person approved. */
export function reasonsNotShown(
  card: Pick<Summary, "violations" | "policyReasons">,
  { violations }: { readonly violations: readonly Violation[] },
): Violation[] {
  const shown = new Set(card.violations?.map(causeOf));
  // A card that format 1 stored has only the words.
  const wasWorded = ({ message }: Violation): boolean => card.policyReasons.some((reason) => reason.endsWith(message));
  return violations.filter((violation) => !shown.has(causeOf(violation)) && !wasWorded(violation));
}
