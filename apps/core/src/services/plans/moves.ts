import { type Entry, isSettled } from "@clavion/chain";
import type { AssetKey } from "@clavion/types/internal";
import type { IntentState } from "@clavion/types/internal/api/intents";
import { allEntries, type Given, type Running, type Transactions } from "./rows.js";

type Progress = Pick<Running, "length" | "stopped" | "gifts">;

export type Move =
  | { readonly to: "wait" }
  | { readonly to: "sign"; readonly step: number }
  /** `at` failed, or an operator asked to cancel it. */
  | { readonly to: "stop"; readonly at: Entry }
  | { readonly to: "take_back"; readonly gift: number }
  | { readonly to: "finish" };

export function succeeded(entry: Entry | undefined): entry is Entry {
  return entry?.outcome?.state === "confirmed";
}

export function hasSucceeded({ length }: Progress, { steps }: Transactions): boolean {
  return succeeded(steps[length - 1]);
}

/** What the receipts of these steps show to have left of an asset. Undefined where none shows anything. */
export function paidBy({ steps }: Transactions, which: readonly number[], asset: AssetKey): bigint | undefined {
  let sum: bigint | undefined;
  for (const step of which.map((index) => steps[index]).filter(succeeded)) {
    const paid = step.terms.holds.asset === asset ? step.outcome?.paid : undefined;
    if (paid !== undefined) sum = (sum ?? 0n) + BigInt(paid);
  }
  return sum;
}

function isUsedUp({ use }: Given, transactions: Transactions): boolean {
  const paid = use && paidBy(transactions, use.steps, use.asset);
  // Tokens that keep balances as shares miss an amount by a unit or two.
  return use !== undefined && paid !== undefined && paid + 2n >= BigInt(use.amount);
}

/** The places among its gifts of those that may still stand, though the plan has no more use for them. */
export function giftsLeft(plan: Progress, transactions: Transactions): number[] {
  const { steps, takeBacks } = transactions;
  return plan.gifts.flatMap((gift, index) => {
    const { step, replacedAt, use, leftover } = gift;
    if (!succeeded(steps[step]) || succeeded(takeBacks[index]) || leftover === "gone") return [];
    if (replacedAt !== undefined && succeeded(steps[replacedAt])) return [];
    const isMeantToLast = !use && hasSucceeded(plan, transactions);
    return isMeantToLast || isUsedUp(gift, transactions) ? [] : [index];
  });
}

/** What a running plan needs next. A step is signed only once all before it have succeeded. */
export function nextMove(plan: Progress, transactions: Transactions): Move {
  const { steps } = transactions;
  if (steps.some(({ outcome }) => !outcome)) return { to: "wait" };
  if (!plan.stopped && !hasSucceeded(plan, transactions)) {
    const failed = steps.findLast((step) => !succeeded(step) || step.terms.cancelRequested);
    return failed ? { to: "stop", at: failed } : { to: "sign", step: steps.length };
  }
  const gift = giftsLeft(plan, transactions).find((index) => !plan.gifts[index]?.leftover);
  if (gift !== undefined) return { to: "take_back", gift };
  return allEntries(transactions).every(isSettled) ? { to: "finish" } : { to: "wait" };
}

/**
 * A plan has failed only once it is stored as stopped, so that no reorg sets going again what its client was told had
 * ended; and only once its allowances are dealt with.
 */
export function stateOf(plan: Progress, transactions: Transactions): IntentState {
  const { steps } = transactions;
  if (hasSucceeded(plan, transactions)) return "confirmed";
  const areMined = allEntries(transactions).every(({ outcome }) => outcome);
  if (plan.stopped && areMined && nextMove(plan, transactions).to !== "take_back") {
    return steps.at(-1)?.state === "replaced" ? "replaced" : "reverted";
  }
  return steps[0].state === "signed" ? "signed" : "broadcast";
}
