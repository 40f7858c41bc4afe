import { type Address, type Finding, type Intent, type Outlay, type Part, ZERO_ADDRESS } from "@clavion/types/internal";
import { outlayOf } from "../actions/index.js";
import type { Assessment } from "../observed.js";
import {
  type Danger,
  firstTimeFinding,
  lookAlikes,
  lossesTo,
  type Party,
  type Risk,
  type RiskContext,
  riskOf,
  scoredFindings,
} from "../risk.js";
import type { ObservedCalls } from "./observed.js";

/** A call may name many, and each costs a look at the wallet's history. */
const MAX_PARTIES = 64;

function partyOf({ kind, counterparty: address }: Part): Party {
  if (kind === "call") return { role: "contract", address };
  return { role: kind === "transfer" ? "recipient" : "spender", address };
}

/** ERC-721 takes an approval back by giving it to the zero address, which is then no party to anything. */
function clearsNft({ spender, asset, amount }: Part, logged: ObservedCalls["logged"]): boolean {
  if (spender !== ZERO_ADDRESS) return false;
  return logged.some((change) => change.kind === "nft_approval" && change.contract === asset && change.id === amount);
}

function once<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return items.filter((item, index) => items.findIndex((other) => keyOf(other) === keyOf(item)) === index);
}

/** Whom the calls are made to or name, and then whoever else they turn out to pay or approve. */
export function partiesOfCalls(parts: readonly Part[], { findings, beneficiaries, logged }: ObservedCalls): Party[] {
  const paid = [...beneficiaries, ...findings.outflows.map(({ to }) => to)];
  const parties = [
    ...parts.filter((part) => !part.servesCall && !clearsNft(part, logged)).map(partyOf),
    ...findings.approvals.map(({ spender }): Party => ({ role: "spender", address: spender })),
    ...paid.map((address): Party => ({ role: "recipient", address })),
  ];
  return once(parties, ({ address }) => address).slice(0, MAX_PARTIES);
}

function dangersOf(part: Part, { sinks, logged }: ObservedCalls): Danger[] {
  if (part.kind === "call") return [];
  const hasParty = !part.servesCall && !clearsNft(part, logged);
  const dangers = hasParty ? lossesTo(partyOf(part), part, { recipientSink: sinks[part.step] }) : [];
  if (!part.isUnusual) return dangers;
  const what = part.kind === "transfer" ? `a payment to ${part.counterparty}` : `an allowance for ${part.counterparty}`;
  return [...dangers, { code: "unusual_call", message: `Call ${part.step + 1} is ${what}, but not a plain one` }];
}

function notSimulated(parts: readonly Part[], { method }: Assessment["simulation"]): Danger {
  if (method === "eth_simulateV1") {
    const message =
      "The RPC provider's simulation shows no events, so Clavion can't see who is paid or approved, or all that moves";
    return { code: "steps_not_simulated", message };
  }
  const message =
    parts.length > 1
      ? "The RPC provider can't simulate these calls together, so only the first was tried, and what they change is unknown. Each later one is tried just before it is sent"
      : "The RPC provider has no eth_simulateV1, so Clavion can't see whom this call pays or approves, or all that it moves";
  return { code: "steps_not_simulated", message };
}

/** As `scoreRisk`, for every call of an order. `used` are those of its parties that the wallet has dealt with before. */
export function scoreCalls(
  intent: Intent,
  assessment: Assessment & { calls: ObservedCalls },
  context: Omit<RiskContext, "firstTime"> & { used: readonly Address[]; contacts: readonly Address[] },
): Risk {
  const { calls, simulation } = assessment;
  const outlay = outlayOf(intent.action);
  const { parts = [] } = outlay;
  const wallet = intent.wallet.address;
  const strangers = partiesOfCalls(parts, calls).filter(({ address }) => !context.used.includes(address));
  // Being a contact clears no address of resembling another.
  const knownBeside = ({ address }: Party, place: number): Address[] => [
    wallet,
    // In orders of their own, the earlier ones would be known by now.
    ...strangers.slice(0, place).map((earlier) => earlier.address),
    ...context.knownAddresses,
    ...context.contacts.filter((contact) => contact !== address),
  ];
  const dangers: Danger[] = [
    ...parts.flatMap((part) => dangersOf(part, calls)),
    ...strangers.flatMap((party, place) => lookAlikes(party, knownBeside(party, place))),
    ...calls.lasting.map((message): Danger => ({ code: "lasting_approval", message })),
    ...(simulation.inferred ? [notSimulated(parts, simulation)] : []),
  ];
  const novelty = strangers
    .filter(({ address }) => parts.some(({ counterparty }) => counterparty === address))
    .map(firstTimeFinding);
  const spent = calls.findings.spent.map(({ asset, amount }): Outlay => ({ ...outlay, asset: asset.asset, amount }));
  const scored = [...parts, ...spent].flatMap((it): Finding[] => scoredFindings(intent, it, assessment, context));
  return riskOf(assessment, {
    scored: once(scored, ({ code }) => code),
    dangers: once(dangers, ({ message }) => message),
    novelty,
  });
}
