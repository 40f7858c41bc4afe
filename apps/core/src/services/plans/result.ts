// What came of a plan's calls, by their receipts.
import { outlayOf, showMoved } from "@clavion/preflight";
import type { AssetKey, Moved, TokenFacts } from "@clavion/types/internal";
import type { IntentRecord } from "../intents/record.js";
import type { Result } from "../outbox/result.js";
import { paidBy, succeeded } from "./moves.js";
import type { Running, Transactions } from "./rows.js";

const LIST = new Intl.ListFormat("en-GB");

function movedOf(tokens: readonly TokenFacts[], amountOf: (asset: AssetKey) => bigint | undefined): Moved[] {
  return tokens.flatMap((token) => {
    const amount = amountOf(token.asset);
    return amount ? [{ ...token, amount: String(amount) }] : [];
  });
}

/** The steps that are made for their own sake, and have succeeded. An allowance is none of them. */
function stepsMade({ intent }: IntentRecord, { steps }: Transactions): number[] {
  const { parts = [] } = outlayOf(intent.action);
  return parts.filter(({ step, setsAllowance }) => !setsAllowance && succeeded(steps[step])).map(({ step }) => step);
}

/** Of a plan that has stopped. */
export function wordOnStepsMade(record: IntentRecord, transactions: Transactions): string | undefined {
  const made = stepsMade(record, transactions).map((step) => String(step + 1));
  if (made.length === 0) return undefined;
  const which = made.length === 1 ? `Step ${made[0]} was` : `Steps ${LIST.format(made)} were`;
  return `${which} made, and that is not undone. Leave out what was made if you order the rest again.`;
}

/** Only the tokens that its simulation showed are named, since any contract can log a transfer. */
export function resultOfCalls(record: IntentRecord, plan: Running, transactions: Transactions): Result {
  const { tokens = [] } = plan;
  const { parts = [] } = outlayOf(record.intent.action);
  const made = stepsMade(record, transactions);
  const outcomes = made.filter((step) => parts[step]?.kind === "call").map((step) => transactions.steps[step]?.outcome);
  const paid = movedOf(tokens, (asset) => paidBy(transactions, made, asset));
  const received = movedOf(tokens, (asset) =>
    outcomes.reduce((sum, it) => sum + BigInt(it?.received?.[asset] ?? 0), 0n),
  );

  const sentences = [record.description];
  if (paid.length > 0) sentences.push(`Paid ${LIST.format(paid.map(showMoved))}`);
  if (received.length > 0) sentences.push(`Received ${LIST.format(received.map(showMoved))}`);
  if (transactions.steps.some(({ outcome }) => outcome?.unproven)) {
    sentences.push("A token logged nothing, so check on the chain that this took effect before you repeat it");
  }
  const isWhole = succeeded(transactions.steps[plan.length - 1]);
  return {
    paid: paid.length === 1 ? paid[0] : undefined,
    received: received.length === 1 ? received[0] : undefined,
    description: isWhole && sentences.length > 1 ? sentences.join(". ") : undefined,
  };
}
