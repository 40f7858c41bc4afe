import type { Entry } from "@clavion/chain";
import { settle, spendState } from "@clavion/policy";
import { IntegrityError, type RowKey, type Tx } from "@clavion/store";
import type { IntentRef } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import { NEXT_TICK, startLookout, WHEN_ALERTED } from "../../services/lookout.js";
import { reasonsOf } from "../../services/outbox/result.js";
import { mirrorPlan } from "../../services/plans/mirror.js";
import { giftsLeft, paidBy, succeeded } from "../../services/plans/moves.js";
import {
  allEntries,
  type Charge,
  digestOf,
  forgetPlan,
  holdId,
  PLANS_CHANNEL,
  runningPlans,
  stepId,
} from "../../services/plans/rows.js";
import type { PipelinePart } from "../request.js";
import { signNextStep } from "./next-transaction.js";
import { makeMove, readStanding, type Standing, stopPlan } from "./standing.js";
import { takeBack } from "./take-back.js";

const DOING = "carrying on with plans";
const TICK_MS = 250;
const FIRST_PAUSE_MS = 1000;
const MAX_PAUSE_MS = 30_000;

function whyStopped({ plan, transactions }: Standing, at: Entry): string {
  if (plan.length === 1) return reasonsOf(at).join(" ");
  const step = `${transactions.steps.indexOf(at) + 1} of ${plan.length}`;
  if (at.state === "confirmed") return `An operator cancelled it after step ${step}.`;
  return `It stopped at step ${step}. ${reasonsOf(at).join(" ")}`;
}

/** Whether an outcome was edited, or the plan's row put back to before its last step. */
async function wasEdited(tx: Tx, rowKey: RowKey, { plan, transactions }: Standing): Promise<boolean> {
  if (allEntries(transactions).some((entry) => !plan.settled?.includes(digestOf(entry)))) return true;
  return (await spendState(tx, rowKey, stepId(plan.ref, plan.signed))) !== undefined;
}

/** What stays charged. It is all of it if an allowance outlasts its use, or the plan's rows were edited. */
function spentOf(
  { plan, transactions }: Standing,
  { steps, acts, asset, least }: Charge,
  edited: boolean,
): { succeeded: boolean; paid?: bigint } {
  if (edited) return { succeeded: true };
  const paid = paidBy(transactions, acts, asset);
  const isLeft = giftsLeft(plan, transactions).some((gift) => steps.includes(plan.gifts[gift]?.step ?? -1));
  const hasActed = acts.some((step) => succeeded(transactions.steps[step]));
  const isMore = least !== undefined && paid !== undefined && paid > BigInt(least);
  const isInFull = !isMore && (isLeft || least !== undefined);
  return { succeeded: hasActed || isLeft, paid: isInFull ? undefined : paid };
}

/** Releases what the plan did not spend. */
async function finish(
  { vault, clock }: Needs<"clock" | "vault">,
  tx: Tx,
  standing: Standing,
): Promise<{ edited: boolean }> {
  const { record, plan, transactions } = standing;
  const { outcome } = transactions.steps.at(-1) ?? transactions.steps[0];
  const edited = await wasEdited(tx, vault.rowKey, standing);
  for (const [index, charge] of plan.charges.entries()) {
    await settle(tx, vault.rowKey, {
      ref: holdId(plan.ref, index),
      minedAt: clock(),
      blockTime: outcome?.blockTime,
      feeWei: 0n,
      ...spentOf(standing, charge, edited),
    });
  }
  await mirrorPlan(tx, record, { plan, transactions, final: true }, clock());
  await forgetPlan(tx, plan.ref);
  return { edited };
}

/** Makes the plan's next move, if it has one. False where one is due and could not be made. */
async function carryOn(daemon: Needs<PipelinePart>, ref: IntentRef): Promise<boolean> {
  const standing = await readStanding(daemon, daemon.store, ref);
  if (!standing) return true;
  const { move } = standing;
  switch (move.to) {
    case "wait":
      return true;
    case "sign":
      return signNextStep(daemon, standing);
    case "take_back":
      return takeBack(daemon, standing, move.gift);
    case "stop":
      await makeMove(daemon, standing, (tx, current) => stopPlan(daemon, tx, current, whyStopped(standing, move.at)));
      return true;
    case "finish": {
      const finished = await makeMove(daemon, standing, (tx, current) => finish(daemon, tx, current));
      if (finished?.edited) throw new IntegrityError("plans", ref);
      return true;
    }
  }
}

/** Takes every running plan to its end, from the database alone. So any unsealed node can, after a kill too. */
export function drivePlans(daemon: Needs<PipelinePart | "background">): void {
  const { store, vault, background } = daemon;
  const pacing = new Map<IntentRef, { notBefore: number; pauseMs: number }>();

  const lookout = startLookout(daemon, DOING, TICK_MS, async () => {
    if (vault.state() !== "unsealed") return NEXT_TICK;
    const running = new Set(await runningPlans(store));
    for (const ref of pacing.keys()) if (!running.has(ref)) pacing.delete(ref);
    for (const ref of running) {
      const pace = pacing.get(ref) ?? { notBefore: 0, pauseMs: 0 };
      if (performance.now() < pace.notBefore) continue;
      pacing.set(ref, pace);
      pace.notBefore = Number.POSITIVE_INFINITY;
      background.run(DOING, async () => {
        let moved = false;
        try {
          moved = await carryOn(daemon, ref);
        } finally {
          pace.pauseMs = moved ? 0 : Math.min(Math.max(pace.pauseMs * 1.5, FIRST_PAUSE_MS), MAX_PAUSE_MS);
          pace.notBefore = performance.now() + pace.pauseMs;
        }
      });
    }
    return running.size > 0 ? NEXT_TICK : WHEN_ALERTED;
  });
  store.subscribe(PLANS_CHANNEL, () => lookout.alert());
}
