// How the daemon's findings are put to a person.
import type { Finding, Summary } from "@clavion/types/internal";
import { findingsOfOldCard, type ShownFinding } from "./old-cards.js";

/** The score of an unlimited allowance, the least of the scored findings that can empty a wallet. */
const DANGEROUS_SCORE = 25;

const GRAVITY: Record<Finding["code"], "danger" | "by score" | "caution"> = {
  look_alike: "danger",
  recipient_is_token: "danger",
  recipient_swallows_funds: "danger",
  unexpected_loss: "danger",
  borrowed_symbol: "danger",
  unusual_call: "danger",
  lasting_approval: "danger",
  for_another: "danger",
  unexplained_call: "caution",
  sign_in_elsewhere: "danger",
  contract_not_allowed: "by score",
  token_not_allowed: "by score",
  high_slippage: "by score",
  large_value: "by score",
  unlimited_allowance: "by score",
  simulation_failed: "by score",
  high_gas: "by score",
  high_price_impact: "by score",
  unknown_price_impact: "by score",
  swap_loses_value: "danger",
  swap_gains_value: "caution",
  less_arrives: "caution",
  recipient_has_code: "caution",
  builder_code: "caution",
  below_base_fee: "caution",
  effects_inferred: "caution",
  steps_not_simulated: "caution",
  first_time: "caution",
};

type Card = Pick<Summary, "riskScore" | "riskReasons" | "warnings" | "findings" | "reasons" | "calls">;

interface Reading {
  /** What may lose the funds. */
  dangers: ShownFinding[];
  cautions: string[];
  /** Why a person is asked, apart from the findings. */
  reasons: string[];
}

function isDanger({ code, message }: ShownFinding, card: Card): boolean {
  // It would have stopped the payment by itself, whatever the score.
  if (card.reasons.includes(message)) return true;
  if (card.riskReasons.includes(message) && card.riskScore >= DANGEROUS_SCORE) return true;
  if (code === undefined) return false;
  // A newer node of the cluster may know a code that this page doesn't.
  return (GRAVITY[code] ?? "danger") === "danger";
}

function cautionText({ code, party, message }: ShownFinding, { calls }: Card): string {
  // The address stands in the card's heading, but calls may have many.
  if (code === "first_time" && party && !calls)
    return `First-time ${party.role}: this address has not been used before`;
  return message;
}

export function readSummary(card: Card): Reading {
  const all = card.findings ?? findingsOfOldCard(card);
  const byMessage = new Map<string, ShownFinding>(all.map((finding) => [finding.message, finding]));
  const findings = [...byMessage.values()];
  const reasons = card.reasons.filter((reason) => !byMessage.has(reason));
  if (reasons.length < card.reasons.length) reasons.push("The findings above");
  return {
    dangers: findings.filter((finding) => isDanger(finding, card)),
    cautions: findings.filter((finding) => !isDanger(finding, card)).map((it) => cautionText(it, card)),
    reasons,
  };
}
