import type { Entry } from "@clavion/chain";
import type { Tx } from "@clavion/store";
import type { IntentView } from "@clavion/types/internal/api/intents";
import type { IntentRecord } from "../intents/record.js";
import { moveIntent } from "../intents/storage.js";
import { hashOf, type Result, resultOf } from "../outbox/result.js";
import { giftsLeft, hasSucceeded, stateOf, succeeded } from "./moves.js";
import { resultOfCalls, wordOnStepsMade } from "./result.js";
import { allEntries, type Running, type Transactions } from "./rows.js";

/** What its mined transactions have cost so far. */
export function feesPaid(transactions: Transactions): bigint {
  return allEntries(transactions).reduce((sum, { outcome }) => sum + BigInt(outcome?.feeWei ?? 0), 0n);
}

function wordOnAllowances(plan: Running, transactions: Transactions): string | undefined {
  const { takeBacks } = transactions;
  const isUnderWay = !plan.stopped && !hasSucceeded(plan, transactions);
  const left = isUnderWay ? [] : giftsLeft(plan, transactions);
  const which = plan.gifts.length > 1 ? "An allowance" : "The allowance";
  if (left.some((gift) => plan.gifts[gift]?.leftover === "abandoned" || takeBacks[gift]?.outcome)) {
    return `${which} that it gave could not be taken back, and still stands. Revoke it with an allowance of 0.`;
  }
  if (left.length > 0) {
    return `${which} that it gave is being taken back. That needs the fee for it, and waits out a freeze.`;
  }
  const taken = takeBacks.filter(succeeded).length;
  if (taken > 1) return "The allowances that it gave were taken back.";
  return taken === 1 ? `${which} that it gave was taken back.` : undefined;
}

function reasonsOf(record: IntentRecord, plan: Running, transactions: Transactions): string[] {
  const reasons = allEntries(transactions).map(({ outcome, problem }) => (outcome ? undefined : problem));
  if (plan.stopped && !hasSucceeded(plan, transactions)) {
    reasons.push(plan.stopped, wordOnStepsMade(record, transactions));
  }
  reasons.push(wordOnAllowances(plan, transactions));
  return reasons.filter((reason) => reason !== undefined);
}

function resultOfPlan(record: IntentRecord, plan: Running, transactions: Transactions): Result {
  if (record.built.calls) return resultOfCalls(record, plan, transactions);
  const main = transactions.steps[plan.length - 1];
  return succeeded(main) ? resultOf(record, main) : {};
}

function stepsOf({ summary }: IntentRecord, { steps, takeBacks }: Transactions): IntentView["steps"] {
  const shown = (description: string, entry: Entry | undefined): NonNullable<IntentView["steps"]>[number] => ({
    description,
    state: entry?.state ?? "unsigned",
    txHash: entry && hashOf(entry),
  });
  const planned = (summary?.steps ?? []).map((description, index) => shown(description, steps[index]));
  return [...planned, ...takeBacks.flatMap((entry) => (entry ? [shown("Take back the allowance", entry)] : []))];
}

/** Shows in the intent how far its plan has come. Its hash is that of its latest step, and its fee that of all. */
export function mirrorPlan(
  tx: Tx,
  record: IntentRecord,
  { plan, transactions, final = false }: { plan: Running; transactions: Transactions; final?: boolean },
  now: number,
): Promise<IntentRecord> {
  const state = stateOf(plan, transactions);
  const latest = transactions.steps.at(-1) ?? transactions.steps[0];
  const gasUsed = allEntries(transactions).reduce((sum, { outcome }) => sum + BigInt(outcome?.gasUsed ?? 0), 0n);
  const hasEnded = state !== "signed" && state !== "broadcast";
  const receipt = hasEnded
    ? {
        blockNumber: String(latest.outcome?.blockNumber),
        gasUsed: String(gasUsed),
        feeWei: String(feesPaid(transactions)),
        ...resultOfPlan(record, plan, transactions),
      }
    : undefined;
  const reasons = reasonsOf(record, plan, transactions);
  const steps = stepsOf(record, transactions);
  return moveIntent(tx, record, { state, final, reasons, steps, receipt, txHash: hashOf(latest) }, now);
}
