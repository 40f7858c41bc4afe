import { inertText } from "@clavion/types/internal";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";

const FOLDED_LENGTH = 240;

/** Plain and fenced off: nothing in it is formatted, so that it can't pass for the daemon's words. */
export function AgentWords({ title, text }: { title: string; text: string }): ReactNode {
  const whole = inertText(text, 5000);
  const opening = inertText(whole, FOLDED_LENGTH);
  return (
    <figure className="agent-words">
      <figcaption className="cluster apart">
        <h3>{title}</h3>
        <Badge>Not verified</Badge>
      </figcaption>
      <blockquote dir="auto">{opening}</blockquote>
      {opening !== whole && (
        <details>
          <summary>Show all of it</summary>
          <blockquote dir="auto">{whole}</blockquote>
        </details>
      )}
    </figure>
  );
}
