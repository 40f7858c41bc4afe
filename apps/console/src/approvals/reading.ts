// How the daemon's findings are put to a person. One that is not recognised is shown as it came.
import type { Summary } from "@clavion/types/internal";

/** The score of an unlimited allowance, the least of the scored findings that can empty a wallet. */
const DANGEROUS_SCORE = 25;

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
  const others = reasons.filter((reason) => !findings.includes(reason));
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
