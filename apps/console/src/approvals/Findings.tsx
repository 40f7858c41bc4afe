import { inertText, type Summary } from "@clavion/types/internal";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";
import { Notice } from "../ui/Notice.js";
import { Bullets } from "../ui/Text.js";

/** The score of an unlimited allowance, the least of the findings that can empty a wallet. */
const DANGEROUS_SCORE = 25;

export function isDangerous(summary: Summary): boolean {
  return summary.riskScore >= DANGEROUS_SCORE;
}

export function Findings({ summary }: { summary: Summary }): ReactNode {
  const { riskScore, riskReasons } = summary;
  const warnings = summary.warnings.filter((warning) => !riskReasons.includes(warning));
  return (
    <>
      {riskReasons.length > 0 && (
        <Notice tone={isDangerous(summary) ? "danger" : "warning"} title={`Risk score ${riskScore} of 100`}>
          <Bullets items={riskReasons} />
        </Notice>
      )}
      {warnings.length > 0 && (
        <Notice tone="warning">
          <Bullets items={warnings} />
        </Notice>
      )}
    </>
  );
}

const FOLDED_LENGTH = 240;

/** Plain and fenced off: nothing in it is formatted, so that it can't pass for the daemon's words. */
export function AgentWords({ title, text }: { title: string; text: string }): ReactNode {
  const lines = text.split(/[\r\n]+/).map((line) => inertText(line, 5000));
  const opening = inertText(lines.join(" "), FOLDED_LENGTH);
  return (
    <figure className="agent-words">
      <figcaption className="cluster apart">
        <h3>{title}</h3>
        <Badge>Not verified</Badge>
      </figcaption>
      <blockquote dir="auto">{opening}</blockquote>
      {opening !== lines.join(" ") && (
        <details>
          <summary>Show all of it</summary>
          <blockquote dir="auto">{lines.join("\n")}</blockquote>
        </details>
      )}
    </figure>
  );
}
