// The allowance that a plan gives before its main transaction.

import { type Chain, surchargeWei, worstCaseFeeWei } from "@clavion/chain";
import { type Address, canonicalHash, type Intent, type Outlay } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { erc20, firstWord } from "./abi.js";
import { outlayOf } from "./actions/index.js";
import { erc20Asset, shortOfBalance } from "./actions/shared.js";
import type { Call } from "./call.js";
import { type Cost, withHeadroom } from "./gas.js";
import type { Subject } from "./simulation/effects.js";
import { callParameters, type Observation, plainCall } from "./simulation/methods.js";
import { describeRevert } from "./simulation/revert.js";
import { findChange } from "./simulation/watch.js";
import { type Built, buildTransaction } from "./transaction.js";

/** For a step that could not be simulated. Each is estimated again before it is signed. */
const GUESSED_GAS = { earlier: 60_000n, main: 300_000n };

/** Whether an allowance step is added where the chain shows too little, or whatever it shows. */
export type StepRule = "if_missing" | "always";

/** The intent that lets the plan's spender take `amount` of its token. It inherits the plan's constraints. */
export function allowanceIntent(plan: Intent, amount: string): Intent {
  const { asset, counterparty: spender } = outlayOf(plan.action);
  const { mayAddSteps: _, ...common } = plan;
  return { ...common, action: { type: "approve", asset: erc20Asset(asset), spender, amount } };
}

export function callOf({ txRequest: { to, data, value } }: Built): Call {
  return { to, data, value: BigInt(value) };
}

export function callsBefore(intent: Intent, { allowances = [] }: Built): Call[] {
  return allowances.map((amount) => callOf(buildTransaction(allowanceIntent(intent, amount))));
}

function drawsOnAllowance(outlay: Outlay): outlay is Outlay & { asset: Address } {
  return outlay.asset !== "ETH" && outlay.spender !== undefined && !outlay.setsAllowance;
}

/** The allowances to set first, in order: none, the exact amount, or 0 before it for a token such as USDT. */
export async function allowancesNeeded(chain: Chain, intent: Intent, rule: StepRule | undefined): Promise<string[]> {
  const outlay = outlayOf(intent.action);
  if (!rule || !drawsOnAllowance(outlay)) return [];
  const from = intent.wallet.address;
  const amount = String(outlay.amount);
  const reading = AbiFunction.encodeData(erc20.allowance, [from, outlay.counterparty]);
  const [standing, trial] = await Promise.all([
    plainCall(chain, { to: outlay.asset, data: reading }),
    plainCall(chain, callParameters({ from, ...callOf(buildTransaction(allowanceIntent(intent, amount))) })),
  ]);
  const allowed = (standing.success && firstWord(standing.output)) || 0n;
  if (rule === "if_missing" && allowed >= outlay.amount) return [];
  const isRefused = !trial.success || firstWord(trial.output) === 0n;
  return isRefused && allowed > 0n ? ["0", amount] : [amount];
}

/** Its hash covers every step. */
export function withAllowances(main: Built, allowances: readonly string[]): Built {
  if (allowances.length === 0) return main;
  return { ...main, allowances, txRequestHash: canonicalHash([allowances, main.txRequest]) };
}

export function mainOf({ allowances: _, ...plan }: Built): Built {
  return { ...plan, txRequestHash: canonicalHash(plan.txRequest) };
}

/** Why a plan would stop before its main transaction, or could not pay for it. */
export function failureOfSteps(
  subject: Subject,
  { earlier, blind, success, output, changes }: Observation,
): string | undefined {
  const outcomes = blind ? [{ success, output }] : (earlier ?? []);
  const refused = outcomes.find((outcome) => !outcome.success || firstWord(outcome.output) === 0n);
  if (!refused) return shortOfBalance(subject, changes, subject.outlay.amount);
  const symptom = refused.success ? "It returned false." : describeRevert(refused.output);
  return `The token refuses the allowance that this needs first. ${symptom}`;
}

/** The observation as the main transaction meets it: with the allowance given. */
export function afterSteps(observation: Observation, { amount }: Outlay): Observation {
  const changes = observation.changes.map((change) => (change.spender ? { ...change, before: amount } : change));
  return { ...observation, changes };
}

/** The other way: the allowance from before the first step to after the last. */
export function overAllSteps(observation: Observation, measured: Observation): Observation {
  const changes = observation.changes.map((change) => ({
    ...change,
    before: findChange(measured.changes, change)?.before ?? 0n,
  }));
  return { ...observation, changes };
}

/** The cost of every step. Its gas limit stays that of the first, which is signed now. */
export function costOfPlan(first: Cost, stepsBefore: number, { earlier, gasUsed }: Observation): Cost {
  if (stepsBefore === 0) return first;
  const later = Array.from(
    { length: stepsBefore - 1 },
    (_, index) => earlier?.[index + 1]?.gasUsed ?? GUESSED_GAS.earlier,
  );
  later.push(gasUsed ?? GUESSED_GAS.main);
  const { fees } = first;
  const price = fees.baseFeePerGas + fees.maxPriorityFeePerGas;
  // What a call used is net of refunds, which its limit must cover too.
  const laterFeesWei = later.map((gas) => worstCaseFeeWei(fees, withHeadroom((gas * 5n) / 4n)));
  const cost = { ...first, laterFeesWei };
  for (const fee of laterFeesWei) cost.worstCaseFeeWei += fee;
  for (const gas of later) {
    cost.gasEstimate += gas;
    cost.expectedFeeWei += gas * price + surchargeWei(fees, gas);
  }
  return cost;
}
