import {
  type ChainFindings,
  type Decision,
  decideCalls,
  type Policy,
  type Share,
  type Standing,
  standsAlone,
} from "@clavion/policy";
import { type Assessment, type ObservedCalls, partiesOfCalls, type Risk, scoreCalls } from "@clavion/preflight";
import type { Address, Outlay, Stake } from "@clavion/types/internal";

/** What the rules make of an intent. */
export interface Verdict {
  readonly risk: Risk;
  readonly decision: Decision;
  /** What is charged if it is signed. Only calls have more than one. */
  readonly shares: readonly Share[];
  /** Those of its counterparties that the wallet has not dealt with before. */
  readonly newParties: readonly Address[];
}

/** What judging reads from the database and makes of it, whatever is judged. */
export interface Bench {
  standingFor(outlay: Outlay): Promise<Standing>;
  /** The wallet's earlier counterparties that could be mistaken for it, and itself if it is one. */
  like(address: Address): Promise<Address[]>;
  contacts(): Promise<readonly Address[]>;
  namedByOperator(standing: Standing): Address[];
  findings(outlay: Outlay, risk: Risk): ChainFindings;
}

/** Each call is judged as what it really is, and the order by the sternest verdict. */
export async function judgeCalls(
  bench: Bench,
  subject: Stake & { policy: Policy; assessment: Assessment & { calls: ObservedCalls }; now: number },
): Promise<Verdict> {
  const { intent, outlay, policy, assessment, now } = subject;
  const { parts = [] } = outlay;
  const standing = await bench.standingFor(outlay);
  const ownStandings = new Map<number, Standing>();
  for (const part of parts.filter(standsAlone)) ownStandings.set(part.step, await bench.standingFor(part));

  const history: Address[] = [];
  for (const { address } of partiesOfCalls(parts, assessment.calls)) history.push(...(await bench.like(address)));
  const named = [standing, ...ownStandings.values()].flatMap(bench.namedByOperator);
  const known = { knownAddresses: [...history, ...named], used: history, contacts: await bench.contacts() };
  const risk = scoreCalls(intent, assessment, { ...policy, ...known });

  const chain = { ...bench.findings(outlay, risk), calls: assessment.calls.findings };
  const findingsFor = (share: Outlay): ChainFindings => bench.findings(share, risk);
  const { decision, shares } = decideCalls({ policy, intent, outlay, now, standing, ownStandings, chain, findingsFor });
  const parties = new Set(parts.map(({ counterparty }) => counterparty));
  return { risk, decision, shares, newParties: [...parties].filter((party) => !history.includes(party)) };
}
