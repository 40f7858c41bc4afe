import { type Chain, listedTokens, readNonce, tokenFacts, type Views, viewRounds } from "@clavion/chain";
import {
  type Address,
  type AssetKey,
  type ContractCall,
  type Finding,
  hasCode,
  type Intent,
  type Part,
  type TokenFacts,
  toAddress,
} from "@clavion/types/internal";
import { firstWord } from "../abi.js";
import { showAmount } from "../amounts.js";
import { tokensIn } from "../explain/change-words.js";
import { explainCall } from "../explain/explain.js";
import type { ExplainedCall } from "../explain/types.js";
import { gasFailureOf, type Pinned, readCost, shortOfGasMoney } from "../gas.js";
import { type Assessment, headOf, type Observed, simulationOf } from "../observed.js";
import { balanceBefore, NO_EFFECTS } from "../simulation/effects.js";
import type { Observation } from "../simulation/methods.js";
import { startSimulation } from "../simulation/observe.js";
import { describeRevert } from "../simulation/revert.js";
import { findChange } from "../simulation/watch.js";
import { sinkByAnswers } from "../sinks.js";
import { costOfPlan } from "../steps.js";
import { borrowedSymbol, warningsFor } from "../warnings.js";
import { buildCalls, callsOf } from "./build.js";
import { type CallEffects, effectsOfCalls, factsAmong, type Order } from "./effects.js";
import { partsOf } from "./parts.js";
import { readLogs, type Simulated, trialOf, withAllMeasured } from "./simulate.js";
import { type CallWords, wordsOfCalls } from "./words.js";

/** Each that is not on the built-in list costs the provider two or three calls. Further ones go by their address. */
const MAX_TOKENS = 24;

async function readTokens(chain: Chain, assets: readonly AssetKey[]): Promise<TokenFacts[]> {
  const listed = listedTokens(chain.id);
  const others = [...new Set(assets)].filter((asset) => !listed.some((token) => token.asset === asset));
  const read = (asset: AssetKey): Promise<TokenFacts | undefined> =>
    tokenFacts(chain, asset).catch((error: unknown) => {
      if (hasCode(error, "bad_request")) return undefined;
      throw error;
    });
  const facts = await Promise.all(others.slice(0, MAX_TOKENS).map(read));
  return [...listed, ...facts.filter((token) => token !== undefined)];
}

function assetsIn({ observation, logged }: Simulated): AssetKey[] {
  const changed = observation.changes.filter(({ before, after }) => before !== after);
  return [...changed.map(({ asset }) => asset), ...tokensIn(logged)];
}

async function sinkOf(views: Views, { recipient }: Part): Promise<string | undefined> {
  if (!recipient) return undefined;
  const [isContract, sink] = await Promise.all([views.hasCode(recipient), sinkByAnswers(views, recipient)]);
  return isContract ? sink : undefined;
}

async function vaultAssetOf(views: Views, { vaultAssetCall }: ExplainedCall): Promise<Address | undefined> {
  const word = vaultAssetCall && (await views.call(vaultAssetCall.to, vaultAssetCall.data));
  return word && word < 2n ** 160n ? toAddress(`0x${word.toString(16).padStart(40, "0")}`) : undefined;
}

function shortForPayment(order: Order, { kind, asset, amount, isUnusual }: Part, { changes }: Observation): string {
  const held = findChange(changes, { asset, owner: order.wallet })?.before;
  const isPaid = asset === "ETH" || (kind === "transfer" && !isUnusual);
  if (!isPaid || held === undefined || held >= amount) return "";
  const token = factsAmong(order, asset);
  return `Insufficient balance: the wallet holds ${showAmount(held, token)}, and this needs ${showAmount(amount, token)}. `;
}

/** Why the first call to fail does. Where the provider can't run them in sequence, only the very first was tried. */
function failureOfCalls(order: Order, observation: Observation, areContracts: readonly boolean[]): string | undefined {
  const outcomes = [...(observation.earlier ?? []), observation];
  for (const part of order.parts) {
    const { to, data } = order.calls[part.step] as ContractCall;
    const which = order.calls.length > 1 ? `Call ${part.step + 1} of ${order.calls.length} would fail. ` : "";
    if (data !== "0x" && !areContracts[part.step]) {
      return `${which}There is no contract at ${to}, so the data would do nothing. To pay that address, leave the data out.`;
    }
    const outcome = outcomes[part.step];
    if (!outcome) continue;
    if (!outcome.success)
      return `${which}${shortForPayment(order, part, observation)}${describeRevert(outcome.output)}`;
    if (part.asset === to && firstWord(outcome.output) === 0n) {
      return `${which}The token returned false, which means that it refused.`;
    }
  }
  return undefined;
}

/** What its card names as being at stake. */
function stakeShown(order: Order, { findings }: CallEffects): { asset: TokenFacts; amount: bigint } {
  const [spent] = findings.spent;
  const counted = order.parts.filter(({ servesCall }) => !servesCall);
  if (spent && counted.some(({ kind }) => kind === "call")) return spent;
  const asset = counted.find(({ amount }) => amount > 0n)?.asset ?? "ETH";
  const amount = counted.reduce((sum, part) => (part.asset === asset ? sum + part.amount : sum), 0n);
  return { asset: factsAmong(order, asset), amount };
}

function warningsOfCalls(order: Order, observed: Observed, { cards, beneficiaries }: CallWords): Finding[] {
  const warnings = warningsFor(order.chainId, observed, { amount: observed.amount });
  for (const token of order.tokens) {
    if (token.asset !== observed.asset.asset) warnings.push(...borrowedSymbol(token, order.chainId));
  }
  for (const address of beneficiaries) {
    warnings.push({
      code: "for_another",
      message: `A call is for the benefit of ${address}, which is not this wallet`,
    });
  }
  for (const to of new Set<Address>(cards.filter(({ source }) => source === "none").map((card) => card.to))) {
    warnings.push({ code: "unexplained_call", message: `Clavion can't say what the call to ${to} does` });
  }
  // `calls_not_simulated` says more.
  return warnings.filter(({ code }) => code !== "effects_inferred");
}

/** Simulates the calls in sequence. It takes a second round trip where they touch a token that is not listed. */
export async function assessCalls(chain: Chain, intent: Intent, pinned: Pinned | undefined): Promise<Assessment> {
  const built = buildCalls(intent);
  const wallet = intent.wallet.address;
  const calls = callsOf(intent);
  const parts = partsOf(calls);
  const place = { chainId: chain.id, wallet };
  const explained = await Promise.all(
    calls.map((call) => explainCall({ ...call, ...place, value: BigInt(call.value) })),
  );

  const trial = trialOf(chain.id, wallet, calls, parts);
  const { observation: running, views } = startSimulation(chain, trial);
  const [first, gas, mined, areContracts, sinks, vaultAssets, rounds] = await Promise.all([
    running.then((observation) => readLogs(observation, place)),
    readCost(chain, trial, { speed: intent.preferences?.speed, pinned, views }),
    readNonce(chain, wallet, "latest"),
    Promise.all(calls.map(({ to }) => views.hasCode(to))),
    Promise.all(parts.map((part) => sinkOf(views, part))),
    Promise.all(explained.map((call) => vaultAssetOf(views, call))),
    viewRounds(chain, [...new Set([...listedTokens(chain.id), ...parts].map(({ asset }) => asset))], views),
  ]);
  const named = [
    ...parts.map(({ asset }) => asset),
    ...assetsIn(first),
    ...vaultAssets.filter((asset) => asset !== undefined),
    ...explained.flatMap(({ tokens }) => tokens),
  ];
  const [simulated, tokens] = await Promise.all([
    withAllMeasured(chain, trial, parts, first),
    readTokens(chain, named),
  ]);

  const { observation } = simulated;
  const order = { ...place, calls, parts, tokens };
  const explanations = explained.map((call, step) => call.words(tokens, vaultAssets[step]));
  const words = wordsOfCalls(intent, order, explanations);
  const { effects, calls: callEffects } = effectsOfCalls(order, simulated, words.payees);
  const cost = costOfPlan(gas.cost, calls.length - 1, observation);
  const eth = balanceBefore(place, observation, "ETH");
  const value = calls.reduce((sum, call) => sum + BigInt(call.value), 0n);
  const revertReason =
    failureOfCalls(order, observation, areContracts) ??
    shortOfGasMoney(chain.id, eth, value, cost.worstCaseFeeWei) ??
    gasFailureOf(gas.failure);
  const stake = stakeShown(order, callEffects);
  const held = findChange(observation.changes, { asset: stake.asset.asset, owner: wallet })?.before ?? 0n;
  const observed: Observed = {
    signs: "transaction",
    built,
    description: words.description,
    steps: words.steps,
    simulation: simulationOf({ method: observation.method, inferred: !simulated.steps }, revertReason),
    ...cost,
    ...(revertReason === undefined ? effects : NO_EFFECTS),
    ...stake,
    nonces: { mined },
    balances: { eth, asset: held },
    block: headOf(observation, cost),
    calls: { ...callEffects, cards: words.cards, beneficiaries: words.beneficiaries, tokens, sinks },
    rounds,
    lacksAllowance: false,
    assetOut: undefined,
    recipientHasCode: false,
    quote: undefined,
    priceImpactBps: undefined,
    recipientSink: undefined,
  };
  return { ...observed, warnings: warningsOfCalls(order, observed, words) };
}
