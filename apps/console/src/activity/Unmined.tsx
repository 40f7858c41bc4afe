import { type OutboxEntry, outboxApi } from "@clavion/types/internal/api/outbox";
import { Hourglass } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { useRead } from "../api/queries.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { count, units } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { Panel } from "../ui/Page.js";
import { Rounded } from "../ui/Rounded.js";
import { Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { TxHash } from "../ui/TxHash.js";

/** No event tells that a transaction has become stuck. */
const REREAD = { everyMs: 5000 };

export function StuckNotice(): ReactNode {
  const entries = useRead(outboxApi.list, { query: { limit: 1000 } }, REREAD).data?.entries ?? [];
  const stuck = entries.filter((entry) => entry.ref && entry.stuck);
  if (!stuck[0]) return null;
  const oldest = (
    <Link className="button" href={`/activity/${stuck[0].ref}`}>
      {stuck.length > 1 ? "Open the oldest" : "Open it"}
    </Link>
  );
  return (
    <Notice tone="warning" icon={Hourglass} title={`${count(stuck.length, "transaction")} stuck`} action={oldest}>
      <Prose text={stuck[0].problem ?? "Not mined in the usual time. You can speed it up or cancel it."} />
    </Notice>
  );
}

function Remedies({ intentRef, entry }: { intentRef: string; entry: OutboxEntry }): ReactNode {
  const input = { params: { ref: intentRef } };
  if (entry.cancelling) return null;
  return (
    <>
      <ConfirmButton
        label="Cancel it"
        tone="caution"
        title="Try to cancel this transaction?"
        verb="Send a cancellation"
        run={() => call(outboxApi.cancel, input)}
      >
        An empty transfer with a higher fee is sent to take its place. That costs a fee, and the payment may still be
        mined first.
      </ConfirmButton>
      {entry.replaceable && (
        <ConfirmButton
          label="Speed up"
          tone="primary"
          title="Speed up this transaction?"
          verb="Send with a higher fee"
          run={() => call(outboxApi.speedUp, input)}
        >
          The same payment is sent again with a higher fee, inside its caps. Only one of the two can be mined.
        </ConfirmButton>
      )}
    </>
  );
}

export function UnminedPanel({ intentRef }: { intentRef: string }): ReactNode {
  const entry = useRead(outboxApi.get, { params: { ref: intentRef } }, REREAD).data;
  if (!entry) return null;
  const about = (
    <>
      Nonce {entry.nonce}. Its deadline is <Time at={entry.deadline * 1000} />.{" "}
      {entry.problem && <Prose text={entry.problem} />}
    </>
  );
  return (
    <Panel
      title={entry.cancelling ? "Being cancelled" : entry.stuck ? "Stuck" : "Not mined yet"}
      about={about}
      actions={<Remedies intentRef={intentRef} entry={entry} />}
    >
      <ol className="rows">
        {entry.attempts.map(({ hash, kind, maxFeePerGas, signedAt }) => (
          <li key={hash} className="row">
            <div className="row-main">
              <span className="figure">
                {kind === "payment" ? "Payment" : "Cancellation"} at up to{" "}
                <Rounded amount={units(maxFeePerGas, 9)} direction="up" /> gwei, <Time at={signedAt} to="second" />
              </span>
              <span className="muted">
                <TxHash chainId={entry.chainId} hash={hash} />
              </span>
            </div>
          </li>
        ))}
      </ol>
    </Panel>
  );
}
