import type { Summary } from "@clavion/types/internal";
import { approvalsApi, type PendingApproval } from "@clavion/types/internal/api/approvals";
import { Bot } from "lucide-react";
import { type ReactNode, useId } from "react";
import { Link, useLocation } from "wouter";
import { call } from "../api/call.js";
import { dropApproval } from "../api/live.js";
import { useStatus } from "../api/queries.js";
import { hasSimilar, similarGrantPath } from "../grants/draft.js";
import { useRole } from "../session/session.js";
import { Bullets, Name } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";
import { AgentWords } from "./AgentWords.js";
import { noteAnswered } from "./Answered.js";
import { Effects } from "./Effects.js";
import { Findings } from "./Findings.js";
import { MessageTerms } from "./MessageTerms.js";
import { Outcome } from "./Outcome.js";
import { PurchaseTerms } from "./PurchaseTerms.js";
import { type Answer, RequestCard } from "./RequestCard.js";
import { readSummary } from "./reading.js";

export function CardBody({ headingId, summary }: { headingId: string; summary: Summary }): ReactNode {
  const { reasons } = readSummary(summary);
  return (
    <>
      <Outcome id={headingId} summary={summary} />
      <Findings summary={summary} />
      <PurchaseTerms summary={summary} />
      <MessageTerms summary={summary} />
      <Effects summary={summary} />
      <div className="columns request-context">
        <div className="stack tight">
          <h3>Why you are asked</h3>
          <Bullets items={reasons} />
        </div>
        {summary.note && <AgentWords title="The agent's note" text={summary.note} />}
      </div>
    </>
  );
}

export function PaymentCard({ request, shifts }: { request: PendingApproval; shifts: number }): ReactNode {
  const { requestId, summary } = request;
  const headingId = useId();
  const [, navigate] = useLocation();
  const isOperator = useRole() === "operator";
  const frozen = useStatus().data?.frozen;

  async function decide(answer: Answer): Promise<void> {
    const approved = answer !== "deny";
    await call(approvalsApi.decide, { params: { requestId }, body: { approved } });
    dropApproval(requestId);
    noteAnswered(request.intentRef);
    toast(approved ? "Approved." : "Denied. Nothing was signed.");
    if (answer === "similar") navigate(similarGrantPath(summary));
  }

  const client = <Name text={summary.client.name} />;
  const asker = (
    <>
      {isOperator ? <Link href={`/clients/${summary.client.id}`}>{client}</Link> : client} asks on {summary.chainName}
      {summary.skill && (
        <>
          , through the skill <Name text={summary.skill} />
        </>
      )}
    </>
  );
  const { dangers } = readSummary(summary);
  const dangerous = dangers.length > 0;
  return (
    <RequestCard
      {...{ headingId, asker, shifts, decide }}
      icon={Bot}
      names={summary.names}
      expiresAt={request.expiresAt}
      approveAnyway={dangerous}
      offerSimilar={isOperator && hasSimilar(summary) && !dangerous}
      blocked={
        frozen ? (isOperator ? "Lift the freeze to approve." : "An operator must lift the freeze first.") : undefined
      }
    >
      <CardBody headingId={headingId} summary={summary} />
    </RequestCard>
  );
}
