import { intentsApi } from "@clavion/types/internal/api/intents";
import { plainReasons } from "@clavion/types/internal/api/plain-reasons";
import type { ReactNode } from "react";
import { StateBadge } from "../activity/IntentRows.js";
import { useRead } from "../api/queries.js";
import { Panel } from "../ui/Page.js";
import { ExactFigures, Headline } from "../ui/Rounded.js";
import { createSignal } from "../ui/signal.js";
import { Bullets } from "../ui/Text.js";
import { TxHash } from "../ui/TxHash.js";

const KEPT = 5;
const answered = createSignal<string[]>([]);

export function noteAnswered(intentRef: string): void {
  answered.set([...new Set([intentRef, ...answered.get()])].slice(0, KEPT));
}

function AnsweredRow({ intentRef }: { intentRef: string }): ReactNode {
  const intent = useRead(intentsApi.get, { params: { id: intentRef } }).data;
  if (!intent) return null;
  const { state, reasons, chainId, txHash } = intent;
  const sentence = intent.receipt?.description ?? intent.description;
  const failed = ["denied", "expired", "cancelled", "reverted", "replaced"].includes(state);
  return (
    <li className="row">
      <div className="row-main">
        <Headline text={sentence} />
        <ExactFigures text={sentence} />
        {failed && <Bullets items={plainReasons(reasons, chainId)} />}
        {txHash && <TxHash chainId={chainId} hash={txHash} />}
      </div>
      <StateBadge intent={intent} />
    </li>
  );
}

/** An approver has no Activity screen, and what was approved can still be refused when it is simulated again. */
export function Answered(): ReactNode {
  const refs = answered.use();
  if (refs.length === 0) return null;
  return (
    <Panel title="What became of your answers">
      <ul className="rows">
        {refs.map((ref) => (
          <AnsweredRow key={ref} intentRef={ref} />
        ))}
      </ul>
    </Panel>
  );
}
