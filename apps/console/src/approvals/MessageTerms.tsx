import { messageRows, type Summary } from "@clavion/types/internal";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";
import { Fact } from "../ui/Page.js";

/** What kind of signature it is and how long it lasts, and beside that a sign-in's own words, which are never a link. */
export function MessageTerms({ summary: { message } }: { summary: Summary }): ReactNode {
  if (!message) return null;
  const { facts, quoted } = messageRows(message);
  return (
    <div className="columns effects purchase-terms">
      <div className="stack tight">
        <h3>What is signed</h3>
        <dl>
          {facts.map(([name, text]) => (
            <Fact key={name} name={name}>
              {text}
            </Fact>
          ))}
        </dl>
      </div>
      {quoted.length > 0 && (
        <figure className="agent-words">
          <figcaption className="cluster apart">
            <h3>What it says</h3>
            <Badge>Not verified</Badge>
          </figcaption>
          <dl>
            {quoted.map(([name, text]) => (
              <Fact key={name} name={name}>
                <blockquote dir="ltr">{text}</blockquote>
              </Fact>
            ))}
          </dl>
        </figure>
      )}
    </div>
  );
}
