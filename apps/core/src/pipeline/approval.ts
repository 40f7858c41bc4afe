import {
  type Approval,
  closeApproval,
  findApproval,
  isApprovalToken,
  requestApproval,
} from "@clavion/policy/approvals";
import { type AnyAssessment, worsened } from "@clavion/preflight";
import { IntegrityError } from "@clavion/store";
import { ClavionError, coinOf } from "@clavion/types/internal";
import type { Needs } from "../services/daemon.js";
import { publish } from "../services/events/publish.js";
import { answerBy } from "../services/intents/deadline.js";
import { bindingOf, type IntentRecord, ownerOf } from "../services/intents/record.js";
import { isDue } from "../services/intents/states.js";
import { changed } from "../services/intents/storage.js";
import type { Judgement } from "./judge.js";
import { audit, type Locked } from "./locked.js";
import { approvedFeeCap, formatFee, summarise } from "./summary.js";
import { assertRoomToWait } from "./unpaid.js";

function invalidToken(why: string, details = {}): ClavionError {
  return new ClavionError("invalid_approval_token", why, { details });
}

export function tokenProblem(
  { vault, clock }: Needs<"clock" | "vault">,
  record: IntentRecord | undefined,
  token: string,
): ClavionError | undefined {
  if (!record?.requestId || !isApprovalToken(vault.rowKey, record.requestId, token)) {
    return invalidToken("This approval token is unknown, or was issued for another intent.");
  }
  const { txHash } = record;
  if (txHash)
    return invalidToken(`This approval token was already used: the intent was sent as ${txHash}.`, { txHash });
  if (record.state === "approved" && !isDue(record, clock())) return undefined;
  return invalidToken("This approval token has expired or was withdrawn. Call approve-request again.");
}

/** What a person said of this very record, if one was asked. */
export async function personsApproval(
  { vault }: Needs<"vault">,
  { tx, now }: Locked,
  record: IntentRecord,
): Promise<Approval | undefined> {
  if (!record.requestId) return undefined;
  const approval = await findApproval(tx, vault.rowKey, record.requestId);
  if (approval?.state !== "approved" || approval.intentRef !== record.ref || approval.binding !== bindingOf(record)) {
    throw new IntegrityError("approvals", record.requestId);
  }
  if (approval.expiresAt <= now) throw new IntegrityError("intents", record.ref);
  return approval;
}

/** The ways in which it would now do worse than the card said. */
export function driftFrom({ summary, maxFeeWei }: Approval, assessment: AnyAssessment): string[] {
  const changes = worsened(summary, assessment);
  const fee = assessment.worstCaseFeeWei;
  if (fee > maxFeeWei) {
    const { symbol } = coinOf(summary.chainId);
    changes.push(
      `The fee could now be ${formatFee(fee)} ${symbol}, above the ${formatFee(maxFeeWei)} ${symbol} approved`,
    );
  }
  return changes.map((change) => `Changed since it was approved: ${change}`);
}

/** Asks a person. `earlier` is an approval that no longer covers it, whose place the new request takes. */
export async function ask(
  { vault }: Needs<"vault">,
  locked: Locked,
  record: IntentRecord,
  { judgement, earlier }: { judgement: Judgement; earlier: Approval | undefined },
): Promise<IntentRecord> {
  const { tx, request, now } = locked;
  const summary = { ...summarise(record, request.wallet, judgement), violations: judgement.decision.violations };
  const { reasons, expectedOutcome: description } = summary;
  const maxFeeWei = approvedFeeCap(record.intent, judgement);
  if (earlier) await closeApproval(tx, earlier.requestId, "cancelled");
  else await assertRoomToWait(tx, record.client.id, now);
  const { requestId, expiresAt } = await requestApproval(
    tx,
    vault.rowKey,
    { intentRef: record.ref, clientId: record.client.id, binding: bindingOf(record), summary, maxFeeWei },
    {
      now,
      // Nothing is signed once a message's own time is up.
      expiresAt: Math.min(answerBy(record.intent, now), summary.message?.validUntil ?? Infinity),
      maxPending: earlier ? Number.POSITIVE_INFINITY : judgement.policy.maxPendingApprovals,
    },
  );
  await publish(tx, { type: "approval_requested", requestId, intentRef: record.ref }, ownerOf(record));
  audit(locked, record, "approve_request_created", { requestId, description, reasons, expiresAt });
  const asked = { ...record, requestId, summary, description };
  return changed(asked, { state: "awaiting_approval", reasons, expiresAt }, now);
}
