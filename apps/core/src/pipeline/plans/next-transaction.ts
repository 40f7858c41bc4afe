import { decideOffline, feeRoom, type Policy, readFreeze, spendState } from "@clavion/policy";
import {
  type Assessment,
  allowanceIntent,
  callIntent,
  mainOf,
  newCommitments,
  outlayOf,
  stakeOf,
  worseFlow,
} from "@clavion/preflight";
import { IntegrityError, type Tx } from "@clavion/store";
import { coinOf, hasCode } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import type { Submission } from "../../services/intents/record.js";
import { withdrawnRight } from "../../services/outbox/rights.js";
import { feesPaid } from "../../services/plans/mirror.js";
import { wasRestored } from "../../services/plans/restored.js";
import { chargeAt, stepId } from "../../services/plans/rows.js";
import { aheadOfReads, type Examination, examineTransaction } from "../examine.js";
import { obstacleTo } from "../forms/index.js";
import { signStep } from "../forms/plan.js";
import { STALE_MS } from "../next-step.js";
import type { PipelinePart } from "../request.js";
import { formatFee } from "../summary.js";
import { auditPlan, makeMove, type Standing, stopPlan } from "./standing.js";

/** For so long after a step is found mined, a node that lags may not show it. */
const LAG_MS = 20_000;

function nextOf({ record, plan }: Standing): Submission {
  const { client, intent, built } = record;
  if (built.calls) return { client, intent: callIntent(intent, plan.signed) };
  const amount = built.allowances?.[plan.signed];
  if (amount !== undefined) return { client, intent: allowanceIntent(intent, amount) };
  return { client, intent, built: built.txRequest && mainOf(built) };
}

function deadlineOf({ plan, record }: Standing): number {
  return (plan.claim ?? record.intent.constraints).deadline;
}

/** The reasons to stop that hold without a word from the chain, or with what it said of a call. */
async function whyNotAllowed(
  daemon: Needs<PipelinePart>,
  tx: Tx,
  standing: Standing,
  { policy, assessment }: { policy: Policy; assessment: Assessment | undefined },
): Promise<string | undefined> {
  const { record } = standing;
  const { frozen, reason } = await readFreeze(tx, daemon.vault.rowKey);
  if (frozen) return `signing was frozen${reason ? ` (${reason})` : ""}`;
  if (daemon.clock() > deadlineOf(standing) * 1000) return "its deadline has passed";
  const { decision, reasons } = decideOffline(policy, stakeOf(nextOf(standing).intent), assessment?.calls?.findings);
  if (decision === "deny") return `the policy no longer allows it (${reasons.join("; ")})`;
  return withdrawnRight(daemon, tx, record);
}

async function whyTooDear(
  { vault, clock }: Needs<"clock" | "vault">,
  tx: Tx,
  { record, plan, transactions }: Standing,
  { assessment, policy }: { assessment: Assessment; policy: Policy },
): Promise<string | undefined> {
  const { fees, worstCaseFeeWei } = assessment;
  const { chainId } = record.intent.chain;
  // A person may have agreed to go beyond the grant, but never beyond the wallet's caps.
  const purpose = plan.approvedBy === undefined ? "speed_up" : "cancel";
  const wallet = record.intent.wallet.address;
  const room = await feeRoom(tx, vault.rowKey, {
    policy,
    chainId,
    wallet,
    ref: chargeAt(plan, plan.signed).id,
    purpose,
    now: clock(),
  });
  const fits =
    worstCaseFeeWei <= room.maxFeeWei &&
    worstCaseFeeWei <= BigInt(plan.maxFeeWei) - feesPaid(transactions) &&
    fees.maxFeePerGas <= (room.maxFeePerGas ?? fees.maxFeePerGas) &&
    fees.maxPriorityFeePerGas <= (room.maxPriorityFeePerGas ?? fees.maxPriorityFeePerGas);
  return fits
    ? undefined
    : `its fee could now be ${formatFee(worstCaseFeeWei)} ${coinOf(chainId).symbol}, which is above its caps`;
}

/** A call is held to what it did when the order was simulated whole. Any other step is held to its own words. */
function worseThanForeseen({ plan }: Standing, { calls, surprises }: Assessment): string | undefined {
  const foreseen = plan.flows?.[plan.signed];
  if (!calls || !foreseen) return surprises.find((surprise) => !plan.accepted.includes(surprise));
  if (!calls.findings.isWhole) return "it changes more than can be listed";
  return [...worseFlow(foreseen, calls), ...newCommitments(plan.accepted, calls)][0];
}

async function whyItWouldFail(
  tx: Tx,
  standing: Standing,
  subject: { assessment: Assessment; policy: Policy; now: number },
): Promise<string | undefined> {
  const { simulation } = subject.assessment;
  const failure =
    simulation.revertReason ??
    worseThanForeseen(standing, subject.assessment) ??
    (await obstacleTo(tx, { ...nextOf(standing), ...subject }, standing.plan.ref));
  return failure && `it would now fail or do worse (${failure.replace(/\.$/, "")})`;
}

/** Each call of an examination may have reached another node, so that any failure but a missing balance can be lag. */
function mayLag(
  { record, plan, transactions }: Standing,
  { simulation, nonces, balances, calls }: Assessment,
): boolean {
  const previous = transactions.steps.at(-1) ?? transactions.steps[0];
  if (nonces.mined <= previous.nonce) return true;
  // A call that was decided on a whole simulation is signed only on another.
  if (plan.flows && simulation.inferred) return true;
  if (simulation.success || (!calls && balances.asset < outlayOf(record.intent.action).amount)) return false;
  return Date.now() - (previous.row.found_at ?? 0) < LAG_MS;
}

/** Undefined where the chain's answer is worth asking for again. */
async function examineNext(
  daemon: Needs<PipelinePart>,
  standing: Standing,
): Promise<Examination<Assessment> | undefined> {
  const next = nextOf(standing);
  const examination = await aheadOfReads(daemon, next, () => examineTransaction(daemon, next));
  return mayLag(standing, examination.assessment) ? undefined : examination;
}

/** Examines a plan's next step by itself, checks every right again, and signs it or stops the plan. False to be asked again. */
export async function signNextStep(daemon: Needs<PipelinePart>, before: Standing): Promise<boolean> {
  // Without an examination a plan can still be stopped, so a provider that is down doesn't keep it past its deadline.
  const examination = await examineNext(daemon, before).catch((error: unknown) => {
    if (!hasCode(error, "rpc_error", "no_rpc_client", "bad_request", "rate_limited")) throw error;
    return undefined;
  });

  const outcome = await makeMove(daemon, before, async (tx, standing) => {
    const { record, plan, transactions } = standing;
    // An older row of a plan that has ended still has a good tag.
    const hold = await spendState(tx, daemon.vault.rowKey, chargeAt(plan, plan.signed).id);
    if (hold !== "open") throw new IntegrityError("plans", plan.ref);
    if (await wasRestored(tx, plan.ref)) {
      const reason = `A backup was restored, so it goes no further. Step ${plan.signed + 1} of ${plan.length} and those after it may have been made since the backup: check the chain before asking again.`;
      await stopPlan(daemon, tx, standing, reason);
      return "stopped";
    }
    const now = daemon.clock();
    const policy = await daemon.policy.at(tx);
    const assessment = examination && now - examination.at <= STALE_MS ? examination.assessment : undefined;
    let cause = await whyNotAllowed(daemon, tx, standing, { policy, assessment });
    if (assessment) {
      cause ??= await whyItWouldFail(tx, standing, { assessment, policy, now });
      cause ??= await whyTooDear(daemon, tx, standing, { assessment, policy });
    }
    if (cause) {
      await stopPlan(daemon, tx, standing, `Step ${plan.signed + 1} of ${plan.length} was not sent: ${cause}.`);
      return "stopped";
    }
    if (!assessment) return undefined;

    const { intent } = record;
    const lane = { chainId: intent.chain.chainId, wallet: intent.wallet.address };
    const { facts } = await signStep(daemon, tx, plan, {
      record,
      call: assessment.built.txRequest,
      assessment,
      nonce: await daemon.outbox.nextNonce(tx, { ...lane, ...assessment.nonces }),
      policy,
      maxFeeWei: BigInt(plan.maxFeeWei) - feesPaid(transactions),
      deadline: deadlineOf(standing),
    });
    const { grantId } = chargeAt(plan, plan.signed);
    const covering = { requestId: record.requestId, approvedBy: plan.approvedBy, grantId };
    await auditPlan(daemon, tx, standing, "signature_created", {
      ...facts,
      txRequestHash: record.built.txRequestHash,
      ...covering,
    });
    return "signed";
  });
  if (outcome === "signed") await daemon.outbox.send(stepId(before.plan.ref, before.plan.signed));
  return outcome !== undefined;
}
