import { approvalToken } from "@clavion/policy/approvals";
import { IntegrityError } from "@clavion/store";
import { ClavionError, type RouteReply } from "@clavion/types/internal";
import { isclApi } from "@clavion/types/internal/api/iscl";
import { assertUnsealed } from "../../pipeline/access.js";
import { fromCaller } from "../../pipeline/admit.js";
import { tokenProblem } from "../../pipeline/approval.js";
import { approvalRequired, denialError, shuttingDown } from "../../pipeline/denial.js";
import { advance } from "../../pipeline/pipeline.js";
import { preview } from "../../pipeline/preview.js";
import type { PipelinePart } from "../../pipeline/request.js";
import { DECIDE_ONLY, signNow } from "../../pipeline/request.js";
import { formatFee } from "../../pipeline/summary.js";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord, Submission } from "../../services/intents/record.js";
import { isSigned } from "../../services/intents/states.js";
import { waitForIntent } from "../../services/intents/wait.js";
import type { Feature } from "../feature.js";
import { lineOf } from "../http/line.js";
import { build } from "./build.js";

type Reply<Name extends keyof typeof isclApi> = RouteReply<(typeof isclApi)[Name]>;

const UNAPPROVED = { declined: "user_declined", expired: "approval_expired", cancelled: "intent_cancelled" } as const;

async function preflight(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  submission: Submission,
): Promise<Reply<"preflight">> {
  const { assessment, risk, failure, policyDecision } = await preview(daemon, submission);
  return {
    intentId: submission.intent.id,
    simulationSuccess: failure === undefined,
    revertReason: failure,
    gasEstimate: assessment.gasEstimate.toString(),
    balanceDiffs: assessment.balanceDiffs,
    allowanceChanges: assessment.allowanceChanges,
    riskScore: risk.score,
    riskReasons: risk.reasons,
    warnings: risk.warnings,
    description: assessment.description,
    simulation: assessment.simulation.method,
    gasEstimateEth: formatFee(assessment.expectedFeeWei),
    recipientReceives: assessment.recipientReceives?.toString(),
    priceImpactBps: assessment.priceImpactBps,
    policyDecision,
  };
}

function decisionReply(
  daemon: Needs<"policy" | "vault">,
  intentId: string,
  record: IntentRecord,
): Reply<"approveRequest"> {
  const { state, summary, requestId } = record;
  if (state === "denied") throw denialError(daemon, record);
  if (!summary) throw new IntegrityError("intents", record.ref);
  const needsToken = state === "approved" && requestId !== undefined;
  if (needsToken) assertUnsealed(daemon);
  const reason = UNAPPROVED[state as keyof typeof UNAPPROVED];
  return {
    intentId,
    txRequestHash: record.built.txRequestHash,
    description: record.description,
    policyDecision: {
      decision: requestId ? "require_approval" : "allow",
      reasons: summary.policyReasons,
      policyVersion: daemon.policy.current().version,
    },
    riskScore: summary.riskScore,
    riskReasons: summary.riskReasons,
    warnings: summary.warnings,
    gasEstimate: summary.gasEstimate,
    balanceDiffs: summary.balanceDiffs,
    approvalRequired: requestId !== undefined && !isSigned(state),
    approved: reason === undefined,
    approvalTokenId: needsToken ? approvalToken(daemon.vault.rowKey, requestId) : undefined,
    reason,
  };
}

async function approveRequest(
  daemon: Needs<PipelinePart | "events">,
  submission: Submission,
  signal: () => AbortSignal,
): Promise<Reply<"approveRequest">> {
  const answered = ({ state }: IntentRecord): boolean => state !== "awaiting_approval";
  let { record } = await advance(daemon, submission, DECIDE_ONLY);
  if (!answered(record)) record = await waitForIntent(daemon, record.ref, answered, { signal: signal() });
  if (!answered(record)) throw shuttingDown();
  return decisionReply(daemon, submission.intent.id, record);
}

function unsignedError(daemon: Needs<"policy">, record: IntentRecord): ClavionError {
  if (record.state === "denied") return denialError(daemon, record);
  if (record.state === "cancelled")
    return new ClavionError("intent_closed", `This intent was cancelled: ${record.reasons.join("; ")}`);
  if (record.state === "declined")
    return approvalRequired(record, "A person declined this intent, and it stays declined.");
  return approvalRequired(
    record,
    `This intent is waiting for a person (${record.reasons.join("; ")}). Call approve-request to wait for the answer.`,
  );
}

async function signAndSend(
  daemon: Needs<PipelinePart>,
  submission: Submission,
  token: string | undefined,
): Promise<Reply<"signAndSend">> {
  const { record, moved } = await advance(daemon, submission, signNow(token));
  if (token !== undefined && !moved) {
    assertUnsealed(daemon);
    throw tokenProblem(daemon, record, token) ?? unsignedError(daemon, record);
  }
  if (!isSigned(record.state)) throw unsignedError(daemon, record);
  const sent = await daemon.outbox.send(record.ref, { recordsLater: true });
  const { hash, raw, withheld } = await daemon.outbox.handOver(record.ref);
  if (withheld?.forGood) {
    throw new ClavionError("intent_closed", withheld.why, { details: { state: record.state, txHash: hash } });
  }
  // A frozen payment will still go, and an error would invite the caller to pay again.
  return {
    signedTx: raw ?? "0x",
    txHash: hash,
    intentId: submission.intent.id,
    broadcast: sent.broadcast,
    broadcastError: sent.error,
    ...(!moved && { replayed: true }),
  };
}

/** The transaction routes of ISCL. While sealed they can still read, and the pipeline refuses the rest in ISCL's terms. */
export const iscl: Feature<PipelinePart | "events"> = (daemon, api) => {
  const options = { whileSealed: true };
  api.serve(isclApi.build, ({ caller, body }) => build(daemon, caller, body), options);
  api.serve(isclApi.preflight, ({ caller, body }) => preflight(daemon, { client: caller, intent: body }), options);
  api.serve(
    isclApi.approveRequest,
    async ({ caller, body, signal, reply }) => {
      const decision = await approveRequest(daemon, { client: caller, intent: body }, signal);
      if (!decision.approved) reply.status(403);
      return decision;
    },
    options,
  );
  api.serve(
    isclApi.signAndSend,
    ({ caller, body, reply }) =>
      signAndSend(daemon, fromCaller(caller, body.intent, lineOf(reply)), body.approvalTokenId),
    options,
  );
};
