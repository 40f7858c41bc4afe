// An order of calls is decided in shares: each payment and each allowance as itself, and all its other calls together.
import { type CallFindings, inDollars, type Outlay, type Part, type TokenFacts } from "@clavion/types/internal";
import type { Policy, Violation } from "@clavion/types/internal/api/policy";
import { type MeteredGrant, scopeOf, scopesOf } from "../grants/grant.js";
import { namesAll, otherAsset } from "./call-rules.js";
import { type Decision, decide } from "./decide.js";
import type { ChainFindings, Payment } from "./facts.js";
import type { Standing } from "./standing.js";

/** What is charged as one. */
export interface Share {
  readonly outlay: Outlay;
  /** The calls whose fees it bears. */
  readonly steps: readonly number[];
  readonly decision: Decision;
}

export interface CallsQuestion extends Payment {
  readonly policy: Policy;
  readonly chain: ChainFindings & { readonly calls: CallFindings };
  /** For the order as a whole: its grants are all the client's grants of calls on this chain. */
  readonly standing: Standing;
  /** For each call that is a payment or an allowance of its own. */
  readonly ownStandings: ReadonlyMap<number, Standing>;
  /** The findings with the facts and the price of that share's asset. */
  findingsFor(share: Outlay): ChainFindings;
}

export function standsAlone({ kind, servesCall }: Part): boolean {
  return kind !== "call" && !servesCall;
}

/** The grant as it stands once the order's earlier shares are charged to it. */
function after(earlier: readonly Share[], grant: MeteredGrant): MeteredGrant {
  const used = { amount: 0n, count: 0n, fee: 0n };
  for (const { outlay, decision } of earlier) {
    if (decision.decision === "deny" || decision.grantId !== grant.id) continue;
    used.amount += decision.usdPrice ? inDollars(outlay.amount, decision.usdPrice, "up") : outlay.amount;
    used.count += BigInt(outlay.count ?? 1);
  }
  return { ...grant, meters: grant.meters.map((meter) => ({ ...meter, used: meter.used + used[meter.kind] })) };
}

function decideShare(question: CallsQuestion, earlier: readonly Share[], outlay: Outlay, standing: Standing): Decision {
  const grants = standing.grants.map((grant) => after(earlier, grant));
  return decide({ ...question, outlay, standing: { ...standing, grants }, chain: question.findingsFor(outlay) });
}

/** Calls that were seen to take nothing may yet take something when they are mined, and are then charged that. */
function inGrantsAsset(share: Share, grants: readonly MeteredGrant[]): Share {
  const { outlay, decision } = share;
  const grant = grants.find(({ id }) => decision.decision !== "deny" && id === decision.grantId);
  return grant ? { ...share, outlay: { ...outlay, asset: grant.terms.asset.asset } } : share;
}

/** A grant that doesn't name the calls, or is of an asset that they don't take, has no say: a person is asked. */
function shareOfCalls(question: CallsQuestion, earlier: readonly Share[], parts: readonly Part[]): Share {
  const { intent, outlay: whole, standing, chain } = question;
  const steps = parts.filter(({ kind }) => kind === "call").map(({ step }) => step);
  const naming = standing.grants.filter(({ terms }) => namesAll(terms, intent, steps, chain.calls));
  const grantsOf = ({ asset }: TokenFacts): MeteredGrant[] =>
    naming.filter(({ terms }) => scopesOf(terms).includes(scopeOf(intent.chain.chainId, asset, "call")));
  const { spent } = chain.calls;
  const taken = spent.find(({ asset }) => grantsOf(asset).length > 0) ?? spent[0];
  const grants = taken ? grantsOf(taken.asset) : naming;
  const outlay: Outlay = {
    kind: "call",
    asset: taken?.asset.asset ?? "ETH",
    amount: taken?.amount ?? 0n,
    counterparty: parts.find(({ kind }) => kind === "call")?.counterparty ?? whole.counterparty,
    count: steps.length,
    steps,
  };
  const decision = decideShare(question, earlier, outlay, { ...standing, grants, hadGrant: grants.length > 0 });
  const share = { outlay, steps: parts.map(({ step }) => step), decision };
  if (!taken) return inGrantsAsset(share, grants);
  if (naming.length === 0 || grants.length > 0 || decision.decision === "deny") return share;
  const doubt = otherAsset(taken.asset);
  const reasons = [...decision.reasons, doubt.message];
  return { ...share, decision: { ...decision, reasons, violations: [...decision.violations, doubt] } };
}

function distinct(violations: readonly Violation[]): Violation[] {
  const keyOf = ({ grantId, message }: Violation): string => `${grantId} ${message}`;
  return [...new Map(violations.map((violation) => [keyOf(violation), violation])).values()];
}

/** The sternest of the verdicts, with all the reasons for it. */
function sternest(decisions: readonly Decision[], policyVersion: string): Decision {
  const kinds = ["deny", "require_approval"] as const;
  const decision = kinds.find((kind) => decisions.some((it) => it.decision === kind)) ?? "allow";
  const alike = decisions.filter((it) => it.decision === decision);
  const reasons = [...new Set(alike.flatMap((it) => it.reasons))];
  return { decision, reasons, violations: distinct(alike.flatMap((it) => it.violations)), policyVersion };
}

export function decideCalls(question: CallsQuestion): { decision: Decision; shares: Share[] } {
  const { policy, outlay, ownStandings } = question;
  const { parts = [] } = outlay;
  const shares: Share[] = [];
  for (const part of parts.filter(standsAlone)) {
    const own = ownStandings.get(part.step);
    if (!own) throw new TypeError(`No standing was read for call ${part.step}`);
    shares.push({ outlay: part, steps: [part.step], decision: decideShare(question, shares, part, own) });
  }
  const others = parts.filter((part) => !standsAlone(part));
  if (others.length > 0) shares.push(shareOfCalls(question, shares, others));

  // As a whole it can break a rule that no share does. Whether a grant covers it is for the shares to say.
  const whole = decide(question);
  const decisions = shares.map(({ decision }) => decision);
  if (whole.decision === "deny") decisions.unshift(whole);
  return { decision: sternest(decisions, policy.version), shares };
}
