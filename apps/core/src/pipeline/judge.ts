import { pricingOf } from "@clavion/chain";
import { type ChainFindings, decide, type Policy, readStanding, type Standing } from "@clavion/policy";
import { type AnyAssessment, factsAmong, outlayOf, type Risk, scoreRisk } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import type { Reader } from "@clavion/store";
import { type Address, type AssetKey, chosenParty, type Outlay, type TokenFacts } from "@clavion/types/internal";
import { contactAddresses } from "../services/contacts/memory.js";
import type { Needs } from "../services/daemon.js";
import type { Submission } from "../services/intents/record.js";
import { counterpartiesLike } from "./counterparties.js";
import { obstacleTo } from "./forms/index.js";
import { type Bench, judgeCalls, type Verdict } from "./judge-calls.js";

/** What the policy, the grants and the wallet's history make of an assessment. */
export interface Judgement extends Verdict {
  readonly policy: Policy;
  readonly outlay: Outlay;
  readonly assessment: AnyAssessment;
  /** Why it would fail on the chain, counting what is in flight. */
  readonly failure: string | undefined;
  readonly now: number;
}

function findingsOf({ swap }: Outlay, assessment: AnyAssessment, risk: Risk): ChainFindings {
  const { asset, assetOut, worstCaseFeeWei, recipientHasCode, quote } = assessment;
  const fees = assessment.signs === "transaction" ? assessment.fees : undefined;
  return {
    asset,
    assetOut,
    worstCaseFeeWei,
    recipientHasCode,
    maxFeePerGas: fees?.maxFeePerGas ?? 0n,
    maxPriorityFeePerGas: fees?.maxPriorityFeePerGas ?? 0n,
    quote: swap?.exact === "in" ? quote?.amountOut : quote?.amountIn,
    givesAllowance: assessment.built.allowances !== undefined,
    priceImpactBps: assessment.priceImpactBps,
    riskScore: risk.score,
    calls: assessment.calls?.findings,
    needsPerson: risk.needsPerson,
  };
}

function namedByOperator(policy: Policy, { grants }: Standing): Address[] {
  const granted = grants.flatMap(({ terms }) => [
    ...(terms.recipients ?? []),
    ...(terms.spenders ?? []),
    ...(terms.addresses ?? []),
    ...(terms.calls ?? []).map(({ to }) => to),
  ]);
  return [...policy.recipientAllowlist, ...policy.contractAllowlist, ...granted];
}

type Subject = Submission & { wallet: Wallet; policy: Policy; assessment: AnyAssessment; now: number };

function benchFor({ vault }: Needs<"vault">, reader: Reader, subject: Subject): Bench {
  const { client, intent, wallet, policy, assessment, now } = subject;
  const { worstCaseFeeWei, rounds, calls } = assessment;
  const factsOf = (asset: AssetKey): TokenFacts => (calls ? factsAmong(calls, asset) : assessment.asset);
  return {
    standingFor(outlay) {
      const pricing = pricingOf(rounds, factsOf(outlay.asset), now);
      const question = { policy, clientId: client.id, intent, outlay, now, worstCaseFeeWei, pricing };
      return readStanding(reader, vault.rowKey, question);
    },
    like: (address) => counterpartiesLike(reader, wallet.id, address),
    contacts: () => contactAddresses(reader, vault.rowKey),
    namedByOperator: (standing) => namedByOperator(policy, standing),
    findings(outlay, risk) {
      const asset = factsOf(outlay.asset);
      return { ...findingsOf(outlay, assessment, risk), asset, pricing: pricingOf(rounds, asset, now) };
    },
  };
}

async function judgeOne(bench: Bench, { intent, policy, assessment, now }: Subject, outlay: Outlay): Promise<Verdict> {
  const standing = await bench.standingFor(outlay);
  const party = chosenParty(outlay);
  const similar = party ? await bench.like(party) : [];
  const newParties = party && !similar.includes(party) ? [party] : [];
  const contacts = newParties.length > 0 ? await bench.contacts() : [];
  // Being a contact clears no address of resembling another, or a name would widen a grant.
  const knownAddresses = [
    ...similar,
    ...contacts.filter((address) => address !== party),
    ...bench.namedByOperator(standing),
  ];
  const risk = scoreRisk(intent, assessment, { ...policy, knownAddresses, firstTime: newParties.length > 0 });
  const decision = decide({ policy, intent, outlay, now, standing, chain: bench.findings(outlay, risk) });
  return { risk, decision, shares: [{ outlay, steps: [0], decision }], newParties };
}

/** It charges nothing. Only a judgement made in the signing transaction, under the wallet's lock, is one to sign on. */
export async function judge(daemon: Needs<"vault">, reader: Reader, subject: Subject): Promise<Judgement> {
  const { intent, policy, assessment, now } = subject;
  const outlay = outlayOf(intent.action);
  const bench = benchFor(daemon, reader, subject);
  const verdict =
    assessment.signs === "transaction" && assessment.calls
      ? await judgeCalls(bench, { intent, outlay, policy, now, assessment: { ...assessment, calls: assessment.calls } })
      : await judgeOne(bench, subject, outlay);
  const failure = assessment.simulation.revertReason ?? (await obstacleTo(reader, subject));
  return { ...verdict, policy, outlay, assessment, failure, now };
}
