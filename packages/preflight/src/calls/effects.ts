// What an order's calls do to the wallet, for the rules and for a person.
import {
  type Address,
  type AllowanceChange,
  type Approval,
  type AssetKey,
  type BalanceDiff,
  type CallFindings,
  type ContractCall,
  inBaseUnits,
  type Outflow,
  ownSymbol,
  type Part,
  type TokenFacts,
  ZERO_ADDRESS,
} from "@clavion/types/internal";
import { showAmount } from "../amounts.js";
import { describeChange } from "../explain/change-words.js";
import { argumentsOf } from "../explain/decode.js";
import type { LoggedChange } from "../explain/types.js";
import type { Effects } from "../simulation/effects.js";
import { type Change, findChange } from "../simulation/watch.js";
import { approvalIn, type Gift, giftsOf, lastingApprovals, unseenApprovals } from "./approvals.js";
import { type Amounts, amountsOf, type Flow, flowsOf, spentByCalls, sumOf } from "./flows.js";
import type { Simulated } from "./simulate.js";

/** An order of calls, with what the chain said of the tokens that it touches. */
export interface Order {
  readonly chainId: number;
  readonly wallet: Address;
  readonly calls: readonly ContractCall[];
  readonly parts: readonly Part[];
  readonly tokens: readonly TokenFacts[];
}

export interface CallEffects {
  readonly findings: CallFindings;
  /** One for each call. */
  readonly flows: readonly Flow[];
  /** All that leaves, and what the wallet holds of each such asset. */
  readonly needs: readonly { readonly asset: TokenFacts; readonly amount: bigint; readonly held: bigint }[];
  readonly gifts: readonly Gift[];
  /** The events of all the calls, and of each by itself, since an order may stop after any. */
  readonly logged: readonly LoggedChange[];
  /** What changes beside balances and allowances, in words. */
  readonly otherChanges: string[];
  /** Those of them that give something away. A call that would later do more than these is not signed. */
  readonly commitments: string[];
  /** In words, the approvals that outlast an order which makes other calls too. */
  readonly lasting: string[];
  /** What a call would show of those two by itself, though a later one undoes it. */
  readonly interim: string[];
}

/** A contract that answers as no token does is counted in base units. */
export function factsAmong({ tokens }: Pick<Order, "tokens">, asset: AssetKey): TokenFacts {
  return tokens.find((token) => token.asset === asset) ?? inBaseUnits({ asset, symbol: "(no symbol)" });
}

function nameOf(order: Order, asset: AssetKey): string {
  const token = order.tokens.find((it) => it.asset === asset);
  if (!token) return `the tokens of ${asset}`;
  return token.listed ? token.symbol : `${ownSymbol(token)} (${asset})`;
}

/** An NFT contract has a `balanceOf` too. */
function balancesOf({ observation, logged }: Simulated): Change[] {
  const collections = logged.filter(({ kind }) => kind === "nft").map(({ contract }) => contract);
  const isToken = (asset: AssetKey): boolean => logged.some((it) => it.kind === "token" && it.contract === asset);
  const isCollection = (asset: AssetKey): boolean => collections.some((it) => it === asset) && !isToken(asset);
  return observation.changes.filter(({ asset, spender }) => !spender && !isCollection(asset));
}

function outflowsOf({ wallet, parts }: Order, { logged }: Simulated): Outflow[] {
  const written = parts.flatMap(({ kind, asset, amount, counterparty: to }): Outflow[] =>
    kind === "transfer" || (kind === "call" && amount > 0n) ? [{ asset, to }] : [],
  );
  const seen = logged.flatMap((change): Outflow[] => {
    const asset = change.contract;
    if (change.kind === "token") return change.recipients.map((to) => ({ asset, to }));
    return change.kind === "nft" && change.direction === "out" ? [{ asset, to: change.counterparty }] : [];
  });
  return [...written, ...seen].filter(({ to }) => to !== wallet && to !== ZERO_ADDRESS);
}

function measuredEffects(order: Order, simulated: Simulated): Pick<Effects, "balanceDiffs" | "allowanceChanges"> {
  const shown = ({ asset, before, after }: Change): Omit<BalanceDiff, "asset" | "delta"> => {
    const { symbol, decimals } = factsAmong(order, asset);
    return { before: `${before}`, after: `${after}`, symbol, decimals };
  };
  const isSet = ({ asset, spender }: Change): boolean =>
    order.parts.some((part) => part.asset === asset && part.spender === spender);
  const balanceDiffs = balancesOf(simulated)
    .filter(({ before, after }) => before !== after)
    .map((change) => ({ asset: change.asset, delta: `${change.after - change.before}`, ...shown(change) }));
  const allowanceChanges = simulated.observation.changes.flatMap((change): AllowanceChange[] => {
    const { asset, spender, before, after } = change;
    if (!spender || asset === "ETH" || simulated.observation.blind) return [];
    return before !== after || isSet(change) ? [{ token: asset, spender, ...shown(change) }] : [];
  });
  return { balanceDiffs, allowanceChanges };
}

/** Whether a row of balances or allowances shows it already. */
function isMeasured(change: LoggedChange, owner: Address, { observation }: Simulated): boolean {
  if (change.kind !== "token" && change.kind !== "allowance") return false;
  const spender = change.kind === "allowance" ? change.spender : undefined;
  return findChange(observation.changes, { asset: change.contract, owner, spender }) !== undefined;
}

function givesAway(change: LoggedChange): boolean {
  return approvalIn(change) !== undefined || (change.kind === "nft" && change.direction === "out");
}

/** What each call gives away by itself. An ERC-20 allowance is left out, since tokens also log one that is only drawn on. */
function rightsOnTheWay({ steps = [] }: Simulated): LoggedChange[] {
  return steps.flatMap(({ changes }) => changes.filter((change) => change.kind !== "allowance" && givesAway(change)));
}

/** Each allowance inside Permit2 that the calls draw on. */
function leftInPermit2(order: Order, { inPermit2, logged }: Simulated): string[] {
  return inPermit2.flatMap(({ asset, spender, before, after }) => {
    const set = logged.find((it) => it.kind === "permit2" && it.token === asset && it.spender === spender);
    if (after === (set?.kind === "permit2" ? set.amount : before)) return [];
    return [`Afterwards ${showAmount(after, factsAmong(order, asset))} is left to ${spender} inside Permit2`];
  });
}

function wordsFor(
  order: Order,
  simulated: Simulated,
  outflows: readonly Outflow[],
): Pick<CallEffects, "otherChanges" | "commitments"> {
  const words = (change: LoggedChange): string => describeChange(change, order, order.tokens);
  const others = simulated.logged.filter((change) => !isMeasured(change, order.wallet, simulated));
  const isNft = (asset: AssetKey): boolean => others.some(({ kind, contract }) => kind === "nft" && contract === asset);
  const payees = outflows
    .filter(({ asset }) => !isNft(asset))
    .map(({ asset, to }) => `${nameOf(order, asset)} goes to ${to}`);
  // Any token can take any symbol.
  const unlisted = balancesOf(simulated)
    .filter(({ asset, before, after }) => before !== after && !factsAmong(order, asset).listed)
    .map(({ asset }) => `${ownSymbol(factsAmong(order, asset))} is the unlisted token ${asset}`);
  return {
    otherChanges: [...new Set([...payees, ...others.map(words), ...leftInPermit2(order, simulated), ...unlisted])],
    commitments: [...new Set([...payees, ...others.filter(givesAway).map(words)])],
  };
}

/** For an order of nothing but payments and allowances: what else would happen. */
function surprisesIn(order: Order, beyond: Amounts, approvals: readonly Approval[], nftsLeave: boolean): string[] {
  const isAsked = ({ asset, spender }: Approval): boolean =>
    order.parts.some((part) => part.asset === asset && part.spender === spender);
  const loses = ([asset, amount]: [AssetKey, bigint]): string =>
    `The wallet loses ${showAmount(amount, factsAmong(order, asset))} beyond what the calls say`;
  const found = amountsOf(beyond).map(loses);
  for (const { asset, spender } of approvals.filter((approval) => !isAsked(approval))) {
    found.push(`${spender} is approved for ${nameOf(order, asset)}, which the calls don't say`);
  }
  if (nftsLeave) found.push("An NFT leaves the wallet");
  return found;
}

export function effectsOfCalls(
  order: Order,
  simulated: Simulated,
  payees: readonly Address[],
): { effects: Effects; calls: CallEffects } {
  const { wallet, parts } = order;
  const balances = balancesOf(simulated);
  const flows = flowsOf(parts, simulated, balances);
  const outflows = outflowsOf(order, simulated);
  const approvals = lastingApprovals(wallet, parts, simulated);
  const nftsLeave = simulated.logged.some((change) => change.kind === "nft" && change.direction === "out");
  const makesCalls = parts.some(({ kind }) => kind === "call");

  const surprises = makesCalls ? [] : surprisesIn(order, flows.beyondPayments, approvals, nftsLeave);
  if (simulated.truncated) surprises.push("The calls change more than can be listed, so this is not all");
  const outlasts = ({ asset, spender }: Approval): string =>
    `An approval outlasts these calls: that of ${spender}, for ${nameOf(order, asset)}`;
  const lasting = makesCalls ? approvals.map(outlasts) : [];
  const passing = rightsOnTheWay(simulated);
  const passingApprovals = passing.flatMap((change) => approvalIn(change) ?? []);
  const findings: CallFindings = {
    spent: amountsOf(spentByCalls(parts, flows)).map(([asset, amount]) => ({
      asset: factsAmong(order, asset),
      amount,
    })),
    outflows,
    payees,
    allowed: parts.filter(({ servesCall }) => servesCall).map(({ asset }) => asset),
    arrivals: amountsOf(sumOf(flows.steps.map(({ arrives }) => arrives))).map(([asset]) => asset),
    approvals: [...approvals, ...passingApprovals, ...unseenApprovals(order.calls, simulated)],
    nftsLeave,
    isWhole: simulated.steps !== undefined && !simulated.truncated,
    argumentsOf,
  };
  const needs = amountsOf(flows.outflow).map(([asset, amount]) => ({
    asset: factsAmong(order, asset),
    amount,
    held: findChange(balances, { asset, owner: wallet })?.before ?? 0n,
  }));
  return {
    effects: { ...measuredEffects(order, simulated), recipientReceives: undefined, surprises },
    calls: {
      findings,
      flows: flows.steps,
      needs,
      gifts: giftsOf(wallet, order, simulated),
      logged: [...simulated.logged, ...(simulated.steps ?? []).flatMap(({ changes }) => changes)],
      ...wordsFor(order, simulated, outflows),
      lasting: [...new Set(lasting)],
      interim: [
        ...passing.map((change) => describeChange(change, order, order.tokens)),
        ...passingApprovals.map(outlasts),
      ],
    },
  };
}
