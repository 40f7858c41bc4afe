import { type Chain, readNonce, tokenFacts, viewRounds } from "@clavion/chain";
import type { Intent, Outlay } from "@clavion/types/internal";
import { outlayOf, transactionKindOf } from "./actions/index.js";
import { assessCalls } from "./calls/assess.js";
import { describeIntent } from "./description.js";
import { type Cost, gasFailureOf, type Pinned, readCost, shortOfGasMoney } from "./gas.js";
import { type Assessment, headOf, type Observed, simulationOf } from "./observed.js";
import { needsFeeTier, priceSwap } from "./routes/pricing.js";
import { balanceBefore, effectsOf, inferChanges, NO_EFFECTS, type Subject } from "./simulation/effects.js";
import { failureOf, partialFill } from "./simulation/failure.js";
import type { Observation } from "./simulation/methods.js";
import { startSimulation } from "./simulation/observe.js";
import { findChange, watchesFor } from "./simulation/watch.js";
import { sinkByAnswers } from "./sinks.js";
import {
  afterSteps,
  allowanceIntent,
  allowancesNeeded,
  callOf,
  callsBefore,
  costOfPlan,
  failureOfSteps,
  overAllSteps,
  type StepRule,
  withAllowances,
} from "./steps.js";
import { assertSupported, type Built, buildTransaction } from "./transaction.js";
import { noPoolReason, type Quote, quoteTiers } from "./uniswap.js";
import { warningsFor } from "./warnings.js";

export type { Assessment };

interface Options {
  readonly built?: Built | undefined;
  readonly pinned?: Pinned | undefined;
  readonly steps?: StepRule | undefined;
}

interface Build {
  readonly built: Built;
  /** Those that chose a swap's fee tier, if they were asked for just now. */
  readonly quotes?: Quote[] | undefined;
}

/** What the chain said. */
interface Answers
  extends Pick<Observed, "nonces" | "recipientHasCode" | "recipientSink" | "quote" | "priceImpactBps" | "rounds"> {
  readonly subject: Subject;
  readonly measured: Observation;
  readonly cost: Cost;
  readonly gasFailure: Parameters<typeof gasFailureOf>[0];
}

/** Settles a swap's fee tier and the steps before it, where the build is still provisional. */
async function settleBuild(chain: Chain, intent: Intent, { built, steps }: Options): Promise<Build> {
  if (built && !built.provisional) return { built };
  const { swap } = outlayOf(intent.action);
  const [quotes, allowances] = await Promise.all([
    swap && needsFeeTier(swap) ? quoteTiers(chain, swap) : undefined,
    allowancesNeeded(chain, intent, steps),
  ]);
  return { built: withAllowances(buildTransaction(intent, { feeTier: quotes?.[0]?.feeTier }), allowances), quotes };
}

async function askChain(chain: Chain, intent: Intent, { built, quotes }: Build, pinned?: Pinned): Promise<Answers> {
  const wallet = intent.wallet.address;
  const outlay = outlayOf(intent.action);
  const { swap, recipient } = outlay;
  const named = transactionKindOf(intent.action).watches(intent.action, wallet);
  const trial = {
    ...callOf(built),
    from: wallet,
    before: callsBefore(intent, built),
    watches: watchesFor(chain.id, wallet, outlay.asset, named),
  };
  const { observation, views } = startSimulation(chain, trial);
  const [measured, first, mined, recipientHasCode, sink, asset, assetOut, pricing, rounds] = await Promise.all([
    observation,
    readCost(chain, trial, { speed: intent.preferences?.speed, pinned, views }),
    readNonce(chain, wallet, "latest"),
    recipient ? views.hasCode(recipient) : false,
    recipient && sinkByAnswers(views, recipient),
    tokenFacts(chain, outlay.asset),
    swap && tokenFacts(chain, swap.tokenOut),
    swap && priceSwap(chain, swap, { feeTier: built.feeTier, quotes }),
    viewRounds(chain, ["ETH", outlay.asset, swap?.tokenOut], views),
  ]);
  return {
    rounds,
    subject: { chainId: chain.id, wallet, outlay, asset, assetOut, quote: pricing?.own },
    measured,
    cost: costOfPlan(first.cost, trial.before.length, measured),
    gasFailure: first.failure,
    nonces: { mined },
    recipientHasCode,
    recipientSink: recipientHasCode ? sink : undefined,
    quote: pricing?.reference,
    priceImpactBps: pricing?.priceImpactBps,
  };
}

/** The observation as the main transaction meets it, and with what a provider can't measure filled in. */
function observationOfMain({ allowances }: Built, { subject, measured }: Answers): Observation {
  const met = allowances ? afterSteps(measured, subject.outlay) : measured;
  return met.blind ? { ...met, changes: inferChanges(subject, met.changes) } : met;
}

/** Sent with the chain's coin, a suffix is all of the calldata, and a contract takes it for a call. */
function suffixReadAsCall({ asset }: Outlay, { attribution }: Built, recipientHasCode: boolean): string | undefined {
  if (!attribution || asset !== "ETH" || !recipientHasCode) return undefined;
  return "The recipient is a contract or a smart account, which would read the ERC-8021 suffix as a call. Send it without the suffix.";
}

/** The first of its faults, from the most telling to the least. */
function whyItFails(chain: Chain, { action }: Intent, built: Built, answers: Answers): string | undefined {
  const { subject, measured, cost } = answers;
  const { swap } = subject.outlay;
  const observation = observationOfMain(built, answers);
  return (
    suffixReadAsCall(subject.outlay, built, answers.recipientHasCode) ??
    (swap && !answers.quote ? noPoolReason(chain, swap) : undefined) ??
    (built.allowances ? failureOfSteps(subject, measured) : undefined) ??
    partialFill(subject, observation) ??
    failureOf(action, subject, observation) ??
    shortOfGasMoney(chain.id, balanceBefore(subject, measured, "ETH"), callOf(built).value, cost.worstCaseFeeWei) ??
    gasFailureOf(answers.gasFailure)
  );
}

function lacksAllowance({ allowances }: Built, { subject: { outlay, wallet }, measured }: Answers): boolean {
  if (allowances || !outlay.swap) return false;
  const allowance = findChange(measured.changes, { asset: outlay.asset, owner: wallet, spender: outlay.counterparty });
  return allowance !== undefined && allowance.before < outlay.amount;
}

function wordsFor(intent: Intent, built: Built, { asset, assetOut }: Subject): Pick<Observed, "description" | "steps"> {
  const description = describeIntent(intent, assetOut ? [asset, assetOut] : [asset]);
  const earlier = built.allowances?.map((amount) => describeIntent(allowanceIntent(intent, amount), [asset]));
  return { description, steps: earlier && [...earlier, description] };
}

/**
 * Asks the chain everything in one parallel round trip. A swap whose build is still provisional takes one
 * more, first. A transaction that would fail is an assessment that says why, not an error.
 */
export async function assess(chain: Chain, intent: Intent, options: Options = {}): Promise<Assessment> {
  assertSupported(intent);
  if (intent.action.type === "call") return assessCalls(chain, intent, options.pinned);
  const build = await settleBuild(chain, intent, options);
  const { built } = build;
  const answers = await askChain(chain, intent, build, options.pinned);
  const { subject, measured, cost, gasFailure: _, ...facts } = answers;
  const { outlay, asset, assetOut } = subject;

  const balances = {
    eth: balanceBefore(subject, measured, "ETH"),
    asset: balanceBefore(subject, measured, outlay.asset),
  };
  const revertReason = whyItFails(chain, intent, built, answers);
  const main = observationOfMain(built, answers);
  const whole = built.allowances ? overAllSteps(main, measured) : main;
  const observed: Observed = {
    signs: "transaction",
    built,
    ...wordsFor(intent, built, subject),
    simulation: simulationOf({ method: measured.method, inferred: measured.blind }, revertReason),
    ...cost,
    ...(revertReason === undefined ? effectsOf(subject, whole) : NO_EFFECTS),
    ...facts,
    balances,
    block: headOf(measured, cost),
    asset,
    amount: outlay.amount,
    lacksAllowance: lacksAllowance(built, answers),
    assetOut,
  };
  return { ...observed, warnings: warningsFor(chain.id, observed, outlay) };
}
