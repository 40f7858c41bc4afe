// The steps of an operator's own payment or revocation, once its terms are known.
import { intentsApi } from "@clavion/types/internal/api/intents";
import { type Held, ownerApi, type SendInput, type SendStanding } from "@clavion/types/internal/api/owner";
import { Send } from "lucide-react";
import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { Link, useLocation } from "wouter";
import { call } from "../api/call.js";
import { useAction } from "../api/queries.js";
import { CardBody } from "../approvals/PaymentCard.js";
import { type Answer, RequestCard } from "../approvals/RequestCard.js";
import { readSummary } from "../approvals/reading.js";
import { Button } from "../ui/Button.js";
import { Failure, Notice } from "../ui/Notice.js";
import { Bullets, Prose } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";

const LOOK_AGAIN_MS = 1000;

export type Prepared = SendStanding | { held: Held[] };

interface StepProps {
  send: SendInput;
  /** Shows the next step, or with nothing the form again. */
  show(next?: Prepared): void;
}

function InTheWay({ held, send, show }: StepProps & { held: Held[] }): ReactNode {
  const cancel = useAction(() => call(ownerApi.cancelHeld, { body: { ids: held.map(({ id }) => id) } }));
  const [failure, setFailure] = useState<Error | null>(null);
  const waits = cancel.isSuccess || held.every(({ cancelling }) => cancelling);
  const latestShow = useRef(show);
  latestShow.current = show;
  useEffect(() => {
    if (!waits) return;
    const stop = new AbortController();
    async function lookAgain(): Promise<void> {
      for (let isHeld = true; isHeld && !stop.signal.aborted; ) {
        await new Promise((resolve) => setTimeout(resolve, LOOK_AGAIN_MS));
        const next = await call(ownerApi.prepare, { body: send }, stop.signal);
        isHeld = "held" in next;
        latestShow.current(next);
      }
    }
    lookAgain().catch((error: Error) => stop.signal.aborted || setFailure(error));
    return () => stop.abort();
  }, [waits, send]);

  const lines = held.map(({ nonce, description, client, problem }) =>
    [`Nonce ${nonce}: ${description}${client ? `, asked by ${client}` : ""}`, problem].filter(Boolean).join(". "),
  );
  return (
    <div className="panel padded stack">
      <h2>The freeze holds signed transactions before yours</h2>
      <p>A wallet's transactions are mined in order, so these must be cancelled first, for a network fee each.</p>
      <Bullets items={lines} />
      <Failure error={cancel.error ?? failure} />
      <div className="cluster end">
        <Button onClick={() => show()}>Go back</Button>
        <Button tone="danger" busy={cancel.isPending || (waits && !failure)} onClick={() => cancel.mutate()}>
          {waits ? "Waiting for their block" : "Cancel them"}
        </Button>
      </div>
    </div>
  );
}

function OwnCard({ standing, show }: Pick<StepProps, "show"> & { standing: SendStanding }): ReactNode {
  const headingId = useId();
  const [, navigate] = useLocation();
  const isAnswering = useRef(false);
  const { intent, requestId } = standing;
  const { summary } = intent;
  if (!summary || !requestId) return null;

  const answerWith = async (answer: Answer): Promise<void> => {
    if (answer === "deny") {
      await call(intentsApi.cancel, { params: { id: intent.ref } });
      return show();
    }
    const next = await call(ownerApi.confirm, { params: { requestId } });
    if (next.requestId) toast("Something has changed. Check the new card.");
    if (next.requestId || ["denied", "cancelled", "expired"].includes(next.intent.state)) return show(next);
    navigate(`/activity/${intent.ref}`);
  };
  // The second half of a double click can come before the button is drawn as busy.
  const decide = async (answer: Answer): Promise<void> => {
    if (isAnswering.current) return;
    isAnswering.current = true;
    await answerWith(answer).finally(() => {
      isAnswering.current = false;
    });
  };
  return (
    <RequestCard
      headingId={headingId}
      icon={Send}
      asker={`Your own transaction on ${summary.chainName}`}
      names={summary.names}
      expiresAt={intent.expiresAt ?? 0}
      shifts={0}
      approveAnyway={readSummary(summary).dangers.length > 0}
      verbs={{ deny: "Go back", approve: "Sign and send" }}
      decide={decide}
    >
      <CardBody headingId={headingId} summary={summary} />
    </RequestCard>
  );
}

function NotMade({ standing, send, show }: StepProps & { standing: SendStanding }): ReactNode {
  const { intent, repeat, advice } = standing;
  const again = useAction(() => call(ownerApi.prepare, { body: { ...send, inAdditionTo: intent.id } }), show);
  return (
    <div className="panel padded stack">
      <Notice
        tone={repeat ? "warning" : "danger"}
        title={repeat ? "You have just sent this" : "Nothing was sent"}
        alert
      >
        {repeat ? <Prose text={intent.description} /> : <Bullets items={[...intent.reasons, ...advice]} />}
      </Notice>
      <Failure error={again.error} />
      <div className="cluster end">
        <Button onClick={() => show()}>Go back</Button>
        {repeat && (
          <>
            <Button busy={again.isPending} onClick={() => again.mutate()}>
              Make a second one
            </Button>
            <Link className="button primary" href={`/activity/${intent.ref}`}>
              See the first
            </Link>
          </>
        )}
      </div>
    </div>
  );
}

export function OwnTransaction({ prepared, ...step }: StepProps & { prepared: Prepared }): ReactNode {
  if ("held" in prepared) return <InTheWay held={prepared.held} {...step} />;
  if (prepared.requestId) return <OwnCard key={prepared.requestId} standing={prepared} show={step.show} />;
  return <NotMade standing={prepared} {...step} />;
}
