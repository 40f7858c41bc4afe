import { chargeFee, feeRoom, readFreeze } from "@clavion/policy";
import { type Assessment, outlayOf } from "@clavion/preflight";
import { hasCode } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import { succeeded } from "../../services/plans/moves.js";
import { type Given, savePlan, takeBackId, withLeftover } from "../../services/plans/rows.js";
import { givesUpAt, isSuperseded } from "../../services/plans/turns.js";
import { examineTransaction } from "../examine.js";
import { signAndQueue } from "../forms/transaction.js";
import { STALE_MS } from "../next-step.js";
import type { PipelinePart } from "../request.js";
import { auditPlan, makeMove, type Standing } from "./standing.js";

const LIFETIME_SECONDS = 900;

/** Whether the step that was to use it has, though its receipt didn't show that. */
function isUsedAfterAll({ transactions }: Standing, { use }: Given, assessment: Assessment | undefined): boolean {
  const { steps } = transactions;
  if (!assessment || !use?.steps.some((step) => succeeded(steps[step]))) return false;
  const isCaughtUp = steps.every(({ nonce }) => nonce < assessment.nonces.mined);
  return isCaughtUp && assessment.allowanceChanges[0]?.before === "0";
}

/**
 * Sets to 0 an allowance that a plan gave and did not use. That only takes a right away, so like a cancellation it needs
 * no grant and no person, and keeps to the wallet's own fee caps. False to be asked again.
 */
export async function takeBack(daemon: Needs<PipelinePart>, before: Standing, index: number): Promise<boolean> {
  const { store, vault, outbox, clock } = daemon;
  if ((await readFreeze(store, vault.rowKey)).frozen) return false;
  const { ref, intent } = before.record;
  const id = takeBackId(ref, index);
  const gift = before.plan.gifts[index] as Given;
  const { mayAddSteps: _, ...common } = intent;
  const undo = { ...common, action: gift.undo };
  const lane = { chainId: intent.chain.chainId, wallet: intent.wallet.address };
  // A provider that is down may come back. A token that no longer answers, or a chain that was removed, may not.
  let refusal: string | undefined;
  const examination = await examineTransaction(daemon, { intent: undo }).catch((error: unknown) => {
    if (hasCode(error, "no_rpc_client", "bad_request")) refusal = error.message;
    else if (!hasCode(error, "rpc_error")) throw error;
    return undefined;
  });

  const leftover = await makeMove(daemon, before, async (tx, standing) => {
    const { record, plan, transactions } = standing;
    const now = clock();
    if ((await readFreeze(tx, vault.rowKey)).frozen) return undefined;
    const assessment = examination && now - examination.at <= STALE_MS ? examination.assessment : undefined;
    const given = transactions.steps[gift.step] ?? transactions.steps[0];
    const isGone = isUsedAfterAll(standing, gift, assessment) || (await isSuperseded(tx, record, undo, given.nonce));
    if (isGone === undefined) return undefined;
    if (isGone) {
      await savePlan(tx, vault.rowKey, withLeftover(plan, index, "gone"));
      return "gone";
    }

    const policy = await daemon.policy.at(tx);
    const { maxFeeWei } = await feeRoom(tx, vault.rowKey, { ...lane, policy, ref: id, purpose: "cancel", now });
    if (!assessment?.simulation.success || assessment.worstCaseFeeWei > maxFeeWei) {
      const reason = assessment
        ? (assessment.simulation.revertReason ?? "Its fee is above the wallet's caps")
        : refusal;
      if (reason === undefined || now < givesUpAt(record)) return undefined;
      await savePlan(tx, vault.rowKey, withLeftover(plan, index, "abandoned"));
      await auditPlan(daemon, tx, standing, "allowance_left", { reason });
      return "abandoned";
    }

    await chargeFee(tx, vault.rowKey, { ...lane, policy, ref: id, feeWei: assessment.worstCaseFeeWei });
    await savePlan(tx, vault.rowKey, withLeftover(plan, index, "taking_back"));
    const delivery = {
      step: id,
      ref,
      wallet: lane.wallet,
      nonce: await outbox.nextNonce(tx, { ...lane, ...assessment.nonces }),
      deadline: Math.floor(now / 1000) + LIFETIME_SECONDS,
      holds: { asset: outlayOf(gift.undo).asset, amount: 0n },
      maxFeeWei,
      replaceable: true,
    };
    const { facts } = await signAndQueue(daemon, tx, { call: assessment.built.txRequest, cost: assessment }, delivery);
    await auditPlan(daemon, tx, standing, "take_back_signed", facts);
    return "taking_back";
  });
  if (leftover === "taking_back") await outbox.send(id);
  return leftover !== undefined;
}
