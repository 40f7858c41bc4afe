import { pricingOf } from "@clavion/chain";
import { type ChainFindings, type Decision, decide, type Policy, readStanding, type Standing } from "@clavion/policy";
import { type AnyAssessment, outlayOf, type Risk, scoreRisk } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import type { Reader } from "@clavion/store";
import { type Address, chosenParty, type Outlay } from "@clavion/types/internal";
import { contactAddresses } from "../services/contacts/memory.js";
import type { Needs } from "../services/daemon.js";
import type { Submission } from "../services/intents/record.js";
import { counterpartiesLike } from "./counterparties.js";
import { obstacleTo } from "./forms/index.js";

/** What the policy, the grants and the wallet's history make of an assessment. */
export interface Judgement {
  readonly policy: Policy;
  readonly outlay: Outlay;
  readonly assessment: AnyAssessment;
  readonly risk: Risk;
  readonly decision: Decision;
  /** Why it would fail on the chain, counting what is in flight. */
  readonly failure: string | undefined;
  readonly firstTime: boolean;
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
    needsPerson: risk.needsPerson,
  };
}

function namedByOperator(policy: Policy, { grants }: Standing): Address[] {
  const granted = grants.flatMap(({ terms }) => [...(terms.recipients ?? []), ...(terms.spenders ?? [])]);
  return [...policy.recipientAllowlist, ...policy.contractAllowlist, ...granted];
}

/** It charges nothing. Only a judgement made in the signing transaction, under the wallet's lock, is one to sign on. */
export async function judge(
  { vault }: Needs<"vault">,
  reader: Reader,
  subject: Submission & { wallet: Wallet; policy: Policy; assessment: AnyAssessment; now: number },
): Promise<Judgement> {
  const { client, intent, wallet, policy, assessment, now } = subject;
  const { worstCaseFeeWei } = assessment;
  const outlay = outlayOf(intent.action);
  const pricing = pricingOf(assessment.rounds, assessment.asset, now);
  const standing = await readStanding(reader, vault.rowKey, {
    policy,
    clientId: client.id,
    intent,
    outlay,
    now,
    worstCaseFeeWei,
    pricing,
  });
  const party = chosenParty(outlay);
  const similar = party ? await counterpartiesLike(reader, wallet.id, party) : [];
  const firstTime = party !== undefined && !similar.includes(party);
  const contacts = firstTime ? await contactAddresses(reader, vault.rowKey) : [];
  // Being a contact clears no address of resembling another, or a name would widen a grant.
  const knownAddresses = [
    ...similar,
    ...contacts.filter((address) => address !== party),
    ...namedByOperator(policy, standing),
  ];
  const risk = scoreRisk(intent, assessment, { ...policy, knownAddresses, firstTime });
  const chain = { ...findingsOf(outlay, assessment, risk), pricing };
  const decision = decide({ policy, intent, outlay, now, standing, chain });
  const failure = assessment.simulation.revertReason ?? (await obstacleTo(reader, subject));
  return { policy, outlay, assessment, risk, decision, failure, firstTime, now };
}
