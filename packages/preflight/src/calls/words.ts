// What each of an order's calls says that it does.
import {
  type Action,
  type Address,
  type CallSummary,
  type ContractCall,
  type Intent,
  type Part,
  ZERO_ADDRESS,
} from "@clavion/types/internal";
import { erc20Asset } from "../actions/shared.js";
import { describeIntent } from "../description.js";
import type { Explanation } from "../explain/types.js";
import { rightSetBy } from "./approvals.js";
import type { Order } from "./effects.js";
import { whyNotGrantable } from "./parts.js";

export interface CallWords {
  readonly description: string;
  readonly steps: string[];
  readonly cards: CallSummary[];
  /** Those other than the wallet whom a call names to receive something, beside a payment's own recipient. */
  readonly beneficiaries: Address[];
  /** Those of them that are paid, where the others are given a right. */
  readonly payees: Address[];
}

/** The payment or the allowance that a call is, where it is written as Clavion would write it. */
function plainActionOf(
  { kind, asset, amount: units, counterparty, isUnusual }: Part,
  order: Order,
): Action | undefined {
  if (kind === "call" || isUnusual || !order.tokens.some((token) => token.asset === asset)) return undefined;
  const amount = String(units);
  if (asset === "ETH") return { type: "transfer_native", to: counterparty, amount };
  if (kind === "transfer") return { type: "transfer", asset: erc20Asset(asset), to: counterparty, amount };
  return { type: "approve", asset: erc20Asset(asset), spender: counterparty, amount };
}

/** Of several that count, none stands for the rest: the agent would choose the most harmless. */
function headline(intent: Intent, steps: readonly string[], parts: readonly Part[]): string {
  const [only, another] = parts.filter(({ servesCall }) => !servesCall);
  return (only && !another && steps[only.step]) || describeIntent(intent);
}

export function wordsOfCalls(intent: Intent, order: Order, explanations: readonly Explanation[]): CallWords {
  const steps: string[] = [];
  const cards: CallSummary[] = [];
  const beneficiaries = new Set<Address>();
  const payees = new Set<Address>();
  for (const part of order.parts) {
    const { to, value, data } = order.calls[part.step] as ContractCall;
    const action = plainActionOf(part, order);
    if (action) {
      steps.push(describeIntent({ ...intent, action }, order.tokens));
      cards.push({ to, value, data, source: "standard", details: [] });
      continue;
    }
    const words = explanations[part.step] as Explanation;
    const { source, caveat, signature } = words;
    const isGrantable = part.kind === "call" && signature !== undefined && !whyNotGrantable(signature);
    steps.push(words.sentence);
    cards.push({
      to,
      value,
      data,
      source,
      details: [...words.details],
      caveat,
      grantable: isGrantable ? signature : undefined,
    });
    if (part.kind !== "call") continue;
    for (const address of words.otherBeneficiaries) {
      beneficiaries.add(address);
      // To some routers the zero address means their caller.
      if (address !== ZERO_ADDRESS && !rightSetBy({ to, data })) payees.add(address);
    }
  }
  return {
    description: headline(intent, steps, order.parts),
    steps,
    cards,
    beneficiaries: [...beneficiaries],
    payees: [...payees],
  };
}
