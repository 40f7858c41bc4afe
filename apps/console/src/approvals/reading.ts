// How the daemon's findings are put to a person. One that is not recognised is shown as it came.
import type { Summary } from "@clavion/types/internal";
import { units } from "../ui/format.js";

/** The score of an unlimited allowance, the least of the scored findings that can empty a wallet. */
const DANGEROUS_SCORE = 25;
const THRESHOLD = /^Value \d+ exceeds approval threshold (\d+)$/;
const TOKEN_RULE = "Tokens go without a person only under a grant";

/** ISCL fixes the threshold's reason in base units, which read as a far larger sum. */
export function plainReasons(reasons: readonly string[]): string[] {
  return reasons.flatMap((reason) => {
    if (reason === TOKEN_RULE) return "No grant covers it, and without one, tokens always need a person";
    const threshold = THRESHOLD.exec(reason)?.[1];
    if (threshold === undefined) return reason;
    if (reasons.includes(TOKEN_RULE)) return [];
    if (threshold === "0") return "No grant covers it, and the policy lets no ETH go without a person";
    return `It is above the ${units(threshold, 18)} ETH that may go without a person`;
  });
}

interface Reading {
  /** What may lose the funds. */
  dangers: string[];
  cautions: string[];
  /** Why a person is asked, apart from the findings. */
  reasons: string[];
}

export function readSummary(summary: Pick<Summary, "riskScore" | "riskReasons" | "warnings" | "reasons">): Reading {
  const { riskScore, riskReasons, warnings, reasons } = summary;
  // A warning that is also a reason would have stopped the payment by itself, whatever the score.
  const grave = (finding: string): boolean =>
    reasons.includes(finding) ||
    finding.includes(" borrows the symbol ") ||
    (riskScore >= DANGEROUS_SCORE && riskReasons.includes(finding));
  const findings = [...new Set([...riskReasons, ...warnings])];
  const others = plainReasons(reasons.filter((reason) => !findings.includes(reason)));
  return {
    dangers: findings.filter(grave),
    cautions: findings
      .filter((finding) => !grave(finding))
      .map((finding) => finding.replace(/^(First-time \w+: )0x\w{40}/, "$1this address")),
    reasons: reasons.some((reason) => findings.includes(reason)) ? [...others, "The findings above"] : others,
  };
}

export function lookAlikeIn(finding: string): { role: string; asked: string; known: string } | undefined {
  const [, role, asked, known] =
    /^The (\w+) (0x\w{40}) is a look-alike of the known address (0x\w{40})/.exec(finding) ?? [];
  return role && asked && known ? { role, asked, known } : undefined;
}
