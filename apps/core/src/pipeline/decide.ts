import { decide, readStanding } from "@clavion/policy";
import { APPROVAL_LIFETIME_MS, type Approval, closeApproval } from "@clavion/policy/approvals";
import { type AnyAssessment, stakeOf } from "@clavion/preflight";
import type { Needs } from "../services/daemon.js";
import type { IntentRecord, Outcome } from "../services/intents/record.js";
import { changed } from "../services/intents/storage.js";
import { mustWaitItsTurn } from "../services/plans/turns.js";
import { CALLER_LEFT } from "../services/repeats/callers.js";
import { ask, driftFrom, personsApproval } from "./approval.js";
import { reasonsNotShown } from "./coverage.js";
import { approvalRequired } from "./denial.js";
import { signerFor } from "./forms/index.js";
import { type Judgement, judge } from "./judge.js";
import { audit, type Locked } from "./locked.js";
import { whyOvertaken } from "./overtaken.js";
import { hasOwnId } from "./repeats.js";
import { sign } from "./sign.js";
import { summarise } from "./summary.js";
import { assertRoomToWait } from "./unpaid.js";

function auditRequest(locked: Locked, record: IntentRecord): void {
  const { intent, built, description, skill, pinned } = record;
  audit(locked, record, "tx_built", { intent, description, txRequestHash: built.txRequestHash, skill, pinned });
}

function auditAssessment(locked: Locked, record: IntentRecord, { assessment, risk, failure }: Judgement): void {
  audit(locked, record, "preflight_completed", {
    simulationSuccess: failure === undefined,
    revertReason: failure,
    simulation: assessment.simulation.method,
    balanceDiffs: assessment.balanceDiffs,
    allowanceChanges: assessment.allowanceChanges,
    gasEstimate: assessment.gasEstimate,
    priceImpactBps: assessment.priceImpactBps,
    riskScore: risk.score,
    warnings: risk.warnings,
  });
}

async function deny(locked: Locked, record: IntentRecord, outcome: Outcome): Promise<IntentRecord> {
  if (record.requestId) await closeApproval(locked.tx, record.requestId, "cancelled");
  audit(locked, record, "signing_denied", { error: outcome.refusal, reasons: outcome.reasons });
  return changed(record, { ...outcome, state: "denied" }, locked.now);
}

/** The denied record, if a rule denies it whatever the chain might say. */
export async function denyUnexamined(
  daemon: Needs<"policy" | "vault">,
  locked: Locked,
  record: IntentRecord,
): Promise<IntentRecord | undefined> {
  const { tx, now } = locked;
  const question = { ...stakeOf(record.intent), policy: await daemon.policy.at(tx), now };
  const standing = await readStanding(tx, daemon.vault.rowKey, { ...question, clientId: record.client.id });
  const denial = decide({ ...question, standing });
  if (!denial) return undefined;
  if (record.state !== "approved") auditRequest(locked, record);
  audit(locked, record, "policy_evaluated", denial);
  return deny(locked, record, { refusal: "policy_denied", reasons: denial.reasons, violations: denial.violations });
}

function refusalOf({ decision, failure, assessment }: Judgement, approval: Approval | undefined): Outcome | undefined {
  // With no pool there is no quote to hold a bound to; the failure says more than that denial would.
  const noPool = assessment.assetOut !== undefined && assessment.quote === undefined;
  const violations = decision.violations.filter(({ code }) => !(noPool && code === "slippage"));
  if (decision.decision === "deny" && (violations.length > 0 || failure === undefined)) {
    return { refusal: "policy_denied", reasons: decision.reasons, violations: decision.violations };
  }
  if (failure !== undefined) return { refusal: "simulation_reverted", reasons: [failure] };
  const drift = approval ? driftFrom(approval, assessment) : [];
  return drift.length > 0 ? { refusal: "policy_denied", reasons: drift } : undefined;
}

/** Whether a person has yet to answer. It throws where one is needed and the caller's instructions leave no way to. */
function needsAnswer(
  { request }: Locked,
  record: IntentRecord,
  { decision }: Judgement,
  approval: Approval | undefined,
): boolean {
  if (decision.decision !== "require_approval") return false;
  const { asks, approvalToken } = request.instructions;
  if (!asks && !(approval && approvalToken)) {
    const why = decision.reasons.join("; ");
    throw approvalRequired(
      record,
      `A person must approve this (${why}). Call approve-request, and pass on its approvalTokenId.`,
    );
  }
  return !approval || reasonsNotShown(approval.summary, decision).length > 0;
}

/** Judges it, and then denies it, cancels it, asks a person, approves it or signs it. The caller stores the result. */
export async function decideExamined(
  daemon: Needs<"chains" | "outbox" | "policy" | "vault">,
  locked: Locked,
  before: IntentRecord,
  assessment: AnyAssessment,
): Promise<IntentRecord> {
  const { tx, request, now } = locked;
  const { wallet, instructions, submission } = request;
  const approval = await personsApproval(daemon, locked, before);
  const policy = await daemon.policy.at(tx);
  const judgement = await judge(daemon, tx, { ...before, wallet, policy, assessment, now });
  // What a person approved stays on record as they saw it.
  const summary = approval?.summary ?? summarise(before, wallet, judgement);
  const record = { ...before, built: assessment.built, description: summary.expectedOutcome, summary };
  if (before.state !== "approved") auditRequest(locked, record);
  if (before.state !== "approved" || approval) auditAssessment(locked, record, judgement);
  audit(locked, record, "policy_evaluated", judgement.decision);

  const refusal = refusalOf(judgement, approval);
  const overtaken = approval && whyOvertaken(record, judgement);
  if (overtaken) {
    const reasons = [overtaken, ...(refusal?.reasons ?? [])];
    return deny(locked, record, { refusal: "policy_denied", ...refusal, reasons });
  }
  if (refusal) return deny(locked, record, refusal);

  const signing = await signerFor(daemon, tx, { ...record, assessment, policy, now });
  if ("refusal" in signing) return deny(locked, record, signing.refusal);

  if (submission.hasHungUp?.() && !hasOwnId(submission)) {
    audit(locked, record, "intent_cancelled", { reason: CALLER_LEFT });
    return changed(record, { state: "cancelled", reasons: [CALLER_LEFT] }, now);
  }
  if (needsAnswer(locked, record, judgement, approval)) {
    return ask(daemon, locked, record, { judgement, earlier: approval });
  }

  const { reasons } = judgement.decision;
  const approved = changed(record, { state: "approved", reasons, expiresAt: now + APPROVAL_LIFETIME_MS }, now);
  if (instructions.signs && !(await mustWaitItsTurn(tx, record, now))) {
    return sign(daemon, locked, approved, { judgement, approval, signer: signing.signer });
  }
  await assertRoomToWait(tx, record.client.id, now);
  return approved;
}
