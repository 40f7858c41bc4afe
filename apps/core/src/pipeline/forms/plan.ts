// A plan is several transactions, or any calls. Its first is signed when it is decided, and `pipeline/plans` signs the rest.
import { worstCaseFeeWei } from "@clavion/chain";
import { chargeFee, type Policy } from "@clavion/policy";
import { type Assessment, allowanceIntent, amountsOf, buildTransaction, outlayOf } from "@clavion/preflight";
import type { Tx } from "@clavion/store";
import type { Address, AssetKey, Intent, TxRequest } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import { bindingOf, type IntentRecord } from "../../services/intents/record.js";
import { chargeAt, type Running, savePlan, stepId } from "../../services/plans/rows.js";
import { outlineOf } from "../plans/outline.js";
import type { Basis, Case, Signature } from "./form.js";
import { callToSign, deadlineOf, signAndQueue } from "./transaction.js";

interface StepToSign {
  readonly record: Pick<IntentRecord, "intent" | "pinned">;
  readonly call: TxRequest;
  /** The step is the first of what was assessed. */
  readonly assessment: Assessment;
  readonly nonce: number;
  readonly policy: Policy;
  /** What is left of the plan's cap. */
  readonly maxFeeWei: bigint;
  /** In Unix seconds, and the same for every step. */
  readonly deadline: number;
}

interface Held {
  readonly asset: AssetKey;
  readonly amount: bigint;
}

/** What other payments must leave in the wallet for a step. Each step of a swap holds the swap's amount. */
function heldBy(plan: Running, intent: Intent, { calls }: Assessment): Held {
  if (!calls) return outlayOf(intent.action);
  const leaving = amountsOf(calls.flows[0]?.leaves ?? {});
  // A step's receipt is read for the asset that it holds.
  const { asset: charged } = chargeAt(plan, plan.signed);
  const [asset, amount] = leaving.find(([key]) => key !== "ETH") ?? leaving[0] ?? [charged, 0n];
  return { asset, amount };
}

/** What the steps after this one will take. */
function takenLater(plan: Running, intent: Intent, { calls }: Assessment): Held[] {
  if (plan.signed + 1 === plan.length) return [];
  if (!calls) return [outlayOf(intent.action)];
  const later = (plan.flows ?? []).slice(plan.signed + 1).flatMap(({ leaves }) => amountsOf(leaves));
  return later.map(([asset, amount]) => ({ asset, amount }));
}

/** Signs the step that `plan` is to sign next, charges its fee, and stores the plan as it then stands. */
export async function signStep(
  daemon: Needs<"outbox" | "vault">,
  tx: Tx,
  plan: Running,
  { record, call, assessment, nonce, policy, maxFeeWei, deadline }: StepToSign,
): Promise<Signature> {
  const { rowKey } = daemon.vault;
  const { intent, pinned } = record;
  const { ref, signed: step } = plan;
  const id = stepId(ref, step);
  const lane = { chainId: call.chainId, wallet: intent.wallet.address };
  const feeWei = worstCaseFeeWei(assessment.fees, assessment.gasLimit);
  await chargeFee(tx, rowKey, { ...lane, policy, ref: id, grantId: chargeAt(plan, step).grantId, feeWei });

  const holds = heldBy(plan, intent, assessment);
  const later = takenLater(plan, intent, assessment);
  const takes = later.map(({ asset, amount }) => ({ asset, amount: String(amount) }));
  const claim = { ...lane, takes, heldThrough: assessment.calls ? undefined : nonce, deadline };
  await savePlan(tx, rowKey, { ...plan, signed: step + 1, claim });

  const ownCoin = holds.asset === "ETH" ? 0n : BigInt(call.value);
  const laterCoin = later.reduce((sum, { asset, amount }) => (asset === "ETH" ? sum + amount : sum), 0n);
  const laterFees = plan.laterFees.slice(step).reduce((sum, fee) => sum + BigInt(fee), 0n);
  const delivery = {
    step: id,
    ref,
    wallet: lane.wallet,
    nonce,
    deadline,
    holds,
    reservesWei: ownCoin + laterCoin + laterFees,
    expects: plan.tokens?.map(({ asset }) => asset).filter((asset): asset is Address => asset !== "ETH"),
    maxFeeWei,
    replaceable: pinned?.exact !== true,
    passesFreeze: intent.byOperator?.whileFrozen,
  };
  const priced = { call: callToSign(intent, call, deadline), cost: assessment };
  const { change, facts } = await signAndQueue(daemon, tx, priced, delivery);
  return { change, facts: { ...facts, step: step + 1, of: plan.length } };
}

export function startPlan(
  daemon: Needs<"outbox" | "vault">,
  tx: Tx,
  subject: IntentRecord & Case<Assessment>,
  { nonce, ...basis }: Basis & { nonce: number },
): Promise<Signature> {
  const { ref, intent, assessment, policy, now } = subject;
  const { approval } = basis;
  const maxFeeWei = approval?.maxFeeWei ?? BigInt(intent.constraints.maxGasWei);
  const plan: Running = {
    ref,
    binding: bindingOf(subject),
    approvedBy: approval?.decidedBy,
    maxFeeWei: String(maxFeeWei),
    laterFees: (assessment.laterFeesWei ?? []).map(String),
    signed: 0,
    ...outlineOf(intent, assessment, basis),
  };
  const [allowance] = assessment.built.allowances ?? [];
  const first = allowance === undefined ? assessment.built : buildTransaction(allowanceIntent(intent, allowance));
  const deadline = deadlineOf(subject, now);
  const step = { record: subject, call: first.txRequest, assessment, nonce, policy, maxFeeWei, deadline };
  return signStep(daemon, tx, plan, step);
}
