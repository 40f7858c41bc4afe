// A plan is several transactions. Its first is signed when it is decided, and `pipeline/plans` signs the rest.
import { worstCaseFeeWei } from "@clavion/chain";
import { chargeFee, type Policy } from "@clavion/policy";
import { type Assessment, allowanceIntent, buildTransaction, outlayOf } from "@clavion/preflight";
import type { Tx } from "@clavion/store";
import type { Intent, TxRequest } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import { mineBy } from "../../services/intents/deadline.js";
import { bindingOf, type IntentRecord } from "../../services/intents/record.js";
import { type Running, savePlan, stepId } from "../../services/plans/rows.js";
import type { Basis, Case, Signature } from "./form.js";
import { signAndQueue } from "./transaction.js";

interface StepToSign {
  readonly intent: Intent;
  readonly call: TxRequest;
  readonly cost: Pick<Assessment, "fees" | "gasLimit">;
  readonly nonce: number;
  readonly policy: Policy;
  /** What is left of the plan's cap. */
  readonly maxFeeWei: bigint;
  /** In Unix seconds, and the same for every step. */
  readonly deadline: number;
}

/** Signs the step that `plan` is to sign next, charges its fee, and stores the plan as it then stands. */
export async function signStep(
  daemon: Needs<"outbox" | "vault">,
  tx: Tx,
  plan: Running,
  { intent, call, cost, nonce, policy, maxFeeWei, deadline }: StepToSign,
): Promise<Signature> {
  const { rowKey } = daemon.vault;
  const { ref, grantId } = plan;
  const id = stepId(ref, plan.signed);
  const wallet = intent.wallet.address;
  const { asset, amount } = outlayOf(intent.action);
  const feeWei = worstCaseFeeWei(cost.fees, cost.gasLimit);
  await chargeFee(tx, rowKey, { policy, ref: id, chainId: call.chainId, wallet, grantId, feeWei });
  const claim = { chainId: call.chainId, wallet, asset, amount: String(amount), nonce, deadline };
  await savePlan(tx, rowKey, { ...plan, signed: plan.signed + 1, claim });
  // Each step holds the plan's amount, so that other payments leave it in the wallet.
  const delivery = { step: id, ref, wallet, nonce, deadline, holds: { asset, amount }, maxFeeWei, replaceable: true };
  const { change, facts } = await signAndQueue(daemon, tx, { call, cost }, delivery);
  return { change, facts: { ...facts, step: plan.signed + 1, of: plan.allowances + 1 } };
}

export function startPlan(
  daemon: Needs<"outbox" | "vault">,
  tx: Tx,
  subject: IntentRecord & Case<Assessment>,
  { nonce, approval, grantId }: Basis & { nonce: number },
): Promise<Signature> {
  const { ref, intent, assessment, policy } = subject;
  const { allowances = [] } = assessment.built;
  const maxFeeWei = approval?.maxFeeWei ?? BigInt(intent.constraints.maxGasWei);
  const plan: Running = {
    ref,
    binding: bindingOf(subject),
    grantId,
    approvedBy: approval?.decidedBy,
    maxFeeWei: String(maxFeeWei),
    accepted: assessment.surprises,
    allowances: allowances.length,
    signed: 0,
  };
  const call = buildTransaction(allowanceIntent(intent, allowances[0] ?? "")).txRequest;
  const deadline = mineBy(intent, subject.now);
  return signStep(daemon, tx, plan, { intent, call, cost: assessment, nonce, policy, maxFeeWei, deadline });
}
