import { type Chain, readNonce, tokenFacts, viewRounds } from "@clavion/chain";
import { coinOf, type Finding, type Intent, type Outlay, type TokenFacts } from "@clavion/types/internal";
import { outlayOf, transactionKindOf } from "./actions/index.js";
import { showAmount } from "./amounts.js";
import { describeIntent } from "./description.js";
import { gasFailureOf, type Pinned, readCost } from "./gas.js";
import type { Observed } from "./observed.js";
import { needsFeeTier, priceSwap } from "./routes/pricing.js";
import { balanceBefore, effectsOf, inferChanges, NO_EFFECTS } from "./simulation/effects.js";
import { failureOf, partialFill } from "./simulation/failure.js";
import { startSimulation } from "./simulation/observe.js";
import { findChange, watchesFor } from "./simulation/watch.js";
import { sinkByAnswers } from "./sinks.js";
import {
  afterSteps,
  allowanceIntent,
  allowancesNeeded,
  callsBefore,
  costOfPlan,
  failureOfSteps,
  overAllSteps,
  type StepRule,
  withAllowances,
} from "./steps.js";
import { assertSupported, type Built, buildTransaction } from "./transaction.js";
import { noPoolReason, quoteTiers } from "./uniswap.js";
import { warningsFor } from "./warnings.js";

/** What was observed, with what a person should know of it. */
export interface Assessment extends Observed {
  readonly warnings: Finding[];
}

function shortOfGasMoney(coin: TokenFacts, held: bigint, value: bigint, fee: bigint): string | undefined {
  if (held >= value + fee) return undefined;
  const needs = `${value > 0n ? `${showAmount(value, coin)} and ` : ""}up to ${showAmount(fee, coin)} for the fee`;
  return `Insufficient funds for gas: the wallet holds ${showAmount(held, coin)}, and this needs ${needs}.`;
}

/** Sent with the chain's coin, a suffix is all of the calldata, and a contract takes it for a call. */
function suffixReadAsCall({ asset }: Outlay, { attribution }: Built, recipientHasCode: boolean): string | undefined {
  if (!attribution || asset !== "ETH" || !recipientHasCode) return undefined;
  return "The recipient is a contract or a smart account, which would read the ERC-8021 suffix as a call. Send it without the suffix.";
}

/**
 * Asks the chain everything in one parallel round trip. A swap whose build is still provisional takes one
 * more, first. A transaction that would fail is an assessment that says why, not an error.
 */
export async function assess(
  chain: Chain,
  intent: Intent,
  options: { built?: Built | undefined; pinned?: Pinned | undefined; steps?: StepRule | undefined } = {},
): Promise<Assessment> {
  assertSupported(intent);
  const wallet = intent.wallet.address;
  const outlay = outlayOf(intent.action);
  const { swap, recipient } = outlay;
  const settled = options.built?.provisional ? undefined : options.built;
  const [firstQuotes, allowances] = await Promise.all([
    swap && needsFeeTier(swap) && !settled ? quoteTiers(chain, swap) : undefined,
    settled ? [] : allowancesNeeded(chain, intent, options.steps),
  ]);
  const built = settled ?? withAllowances(buildTransaction(intent, { feeTier: firstQuotes?.[0]?.feeTier }), allowances);
  const before = callsBefore(intent, built);
  const { to, data, value } = built.txRequest;
  const trial = {
    from: wallet,
    to,
    data,
    value: BigInt(value),
    before,
    watches: watchesFor(
      chain.id,
      wallet,
      outlay.asset,
      transactionKindOf(intent.action).watches(intent.action, wallet),
    ),
  };

  const { observation: simulated, views } = startSimulation(chain, trial);
  const [
    measured,
    { cost: firstCost, failure: gasFailure },
    mined,
    recipientHasCode,
    sink,
    asset,
    assetOut,
    pricing,
    rounds,
  ] = await Promise.all([
    simulated,
    readCost(chain, trial, { speed: intent.preferences?.speed, pinned: options.pinned, views }),
    readNonce(chain, wallet, "latest"),
    recipient ? views.hasCode(recipient) : false,
    recipient && sinkByAnswers(views, recipient),
    tokenFacts(chain, outlay.asset),
    swap && tokenFacts(chain, swap.tokenOut),
    swap && priceSwap(chain, swap, { feeTier: built.feeTier, quotes: firstQuotes }),
    viewRounds(chain, ["ETH", outlay.asset, swap?.tokenOut], views),
  ]);

  const eth = balanceBefore({ chainId: chain.id, wallet }, measured, "ETH");
  const balances = { eth, asset: balanceBefore({ chainId: chain.id, wallet }, measured, outlay.asset) };
  const subject = { chainId: chain.id, wallet, outlay, asset, assetOut, quote: pricing?.own };
  const cost = costOfPlan(firstCost, built, measured);
  const isPlan = before.length > 0;
  const met = isPlan ? afterSteps(measured, outlay) : measured;
  const observation = met.blind ? { ...met, changes: inferChanges(subject, met.changes) } : met;
  const revertReason =
    suffixReadAsCall(outlay, built, recipientHasCode) ??
    (swap && !pricing?.reference ? noPoolReason(chain, swap) : undefined) ??
    (isPlan ? failureOfSteps(subject, measured) : undefined) ??
    partialFill(subject, observation) ??
    failureOf(intent.action, subject, observation) ??
    shortOfGasMoney(coinOf(chain.id), eth, trial.value, cost.worstCaseFeeWei) ??
    gasFailureOf(gasFailure);
  const allowance =
    swap && findChange(measured.changes, { asset: outlay.asset, owner: wallet, spender: outlay.counterparty });
  const description = describeIntent(intent, assetOut ? [asset, assetOut] : [asset]);
  const provenance = { method: measured.method, inferred: measured.blind };
  const observed: Observed = {
    signs: "transaction",
    built,
    description,
    steps: built.allowances && [
      ...built.allowances.map((amount) => describeIntent(allowanceIntent(intent, amount), [asset])),
      description,
    ],
    simulation:
      revertReason === undefined ? { ...provenance, success: true } : { ...provenance, success: false, revertReason },
    ...cost,
    ...(revertReason === undefined
      ? effectsOf(subject, isPlan ? overAllSteps(observation, measured) : observation)
      : NO_EFFECTS),
    nonces: { mined },
    balances,
    asset,
    amount: outlay.amount,
    lacksAllowance: !isPlan && allowance !== undefined && allowance.before < outlay.amount,
    assetOut,
    recipientHasCode,
    quote: pricing?.reference,
    priceImpactBps: pricing?.priceImpactBps,
    recipientSink: recipientHasCode ? sink : undefined,
    rounds,
  };
  return { ...observed, warnings: warningsFor(chain.id, observed, outlay) };
}
