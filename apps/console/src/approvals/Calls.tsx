import type { CallSummary, Summary } from "@clavion/types/internal";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";
import { Bullets, Prose } from "../ui/Text.js";

function CallRow({ sentence, call }: { sentence: string; call: CallSummary }): ReactNode {
  const { source, details, caveat, data } = call;
  return (
    <li>
      <div className="stack tight">
        <p>
          <Prose text={sentence} /> {source === "agent" && <Badge tone="warning">Names not verified</Badge>}
          {source === "none" && <Badge tone="warning">Not explained</Badge>}
        </p>
        {details.length > 0 && <Bullets items={details} />}
        {caveat && <p className="muted small">{caveat}</p>}
        {caveat && (
          <details className="small">
            <summary>Its data</summary>
            <code>{data}</code>
          </details>
        )}
      </div>
    </li>
  );
}

/** What each call of an order says that it does, and whose word that is. */
export function Calls({ summary: { calls = [], steps = [] } }: { summary: Summary }): ReactNode {
  const many = `In ${calls.length} transactions, each sent once the one before has succeeded`;
  const rows = calls.map((call, step) => ({ call, step, sentence: steps[step] ?? "" }));
  return (
    <>
      <h3>{calls.length === 1 ? "The call" : many}</h3>
      <ol className="plan-steps">
        {rows.map(({ step, ...row }) => (
          <CallRow key={step} {...row} />
        ))}
      </ol>
    </>
  );
}
