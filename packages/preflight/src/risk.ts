import {
  type Address,
  chosenParty,
  type Finding,
  type Intent,
  type Outlay,
  ZERO_ADDRESS,
} from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";
import { outlayOf } from "./actions/index.js";
import { isUnlimited } from "./amounts.js";
import type { AnyAssessment } from "./signable.js";
import { sinkByAddress, TOKEN } from "./sinks.js";

export interface RiskContext {
  readonly tokenAllowlist: readonly Address[];
  readonly contractAllowlist: readonly Address[];
  /** 0 is no cap. */
  readonly maxValueWei: bigint | string;
  /** Addresses that the operator has paid or named. Those with another `lookAlikeKey` may be left out. */
  readonly knownAddresses: readonly Address[];
  /** The recipient or spender has not been paid or approved before. */
  readonly firstTime: boolean;
}

export interface Risk {
  readonly score: number;
  /** What the score is made of. */
  readonly reasons: string[];
  /** Everything to show a person, the assessment's warnings and `needsPerson` included. */
  readonly warnings: string[];
  /** `reasons` and then `warnings`, each with its code. */
  readonly findings: Finding[];
  /** Each of these turns an allow into an ask, whatever the score. */
  readonly needsPerson: Violation[];
}

export type Party = NonNullable<Finding["party"]>;
/** A finding that needs a person, and so is one of the policy's violations too. */
export type Danger = Finding & Pick<Violation, "code">;

/** The ends of an address, which are all that a shortened one shows, and so what a poisoner imitates. */
export function lookAlikeKey(address: string): string {
  return `${address.slice(2, 5)}${address.slice(-4)}`.toLowerCase();
}

function offList(list: readonly Address[], addresses: readonly (Address | "ETH" | undefined)[]): string {
  if (list.length === 0) return "";
  return addresses.filter((address) => address && address !== "ETH" && !list.includes(address)).join(" and ");
}

/** The rules of ISCL, with its points, and price impact. */
export function scoredFindings(
  intent: Intent,
  outlay: Outlay,
  assessment: AnyAssessment,
  context: Omit<RiskContext, "firstTime">,
): Finding[] {
  const { asset, amount, spender, swap, setsAllowance } = outlay;
  const { simulation, gasEstimate, priceImpactBps } = assessment;
  const { maxSlippageBps } = intent.constraints;
  const contract = offList(context.contractAllowlist, [spender]);
  const tokens = offList(context.tokenAllowlist, [asset, swap?.tokenOut]);
  const cap = BigInt(context.maxValueWei);
  const findings: Finding[] = [];
  const add = (code: Finding["code"], points: number, message: string): void => {
    findings.push({ code, message, points });
  };

  if (contract !== "") add("contract_not_allowed", 40, `Contract ${contract} not in allowlist`);
  if (tokens !== "") add("token_not_allowed", 20, `Token ${tokens} not in allowlist`);
  if (maxSlippageBps > 300) add("high_slippage", 15, `High slippage: ${maxSlippageBps} bps is above 300`);
  if (!setsAllowance && cap > 0n && amount * 2n > cap) {
    add("large_value", 20, `Large value: ${amount} is above half of the maximum ${cap}`);
  }
  if (setsAllowance && isUnlimited(amount)) add("unlimited_allowance", 25, "Unlimited allowance");
  if (!simulation.success) add("simulation_failed", 50, "Simulation failed");
  if (gasEstimate > 400_000n) add("high_gas", 10, `High gas: ${gasEstimate} is above 400000`);
  if (priceImpactBps !== undefined && priceImpactBps > 300) {
    const points = priceImpactBps > 1500 ? 50 : 30;
    add("high_price_impact", points, `High price impact: ${priceImpactBps / 100}% of the swap's worth is lost`);
  }
  if (swap && priceImpactBps === undefined && simulation.success) {
    add("unknown_price_impact", 30, "Unknown price impact");
  }
  return findings;
}

function partyOf(outlay: Outlay): Party | undefined {
  const address = chosenParty(outlay);
  if (!address) return undefined;
  return { role: outlay.recipient ? "recipient" : "spender", address };
}

export function lossesTo(
  { role, address }: Party,
  { asset, recipient }: Outlay,
  assessment: Pick<AnyAssessment, "recipientSink">,
): Danger[] {
  if (address === asset) {
    const message = `The ${role} is the token's own contract: tokens sent there are usually lost`;
    return [{ code: "recipient_is_token", message }];
  }
  if (address === ZERO_ADDRESS) {
    const message = `The ${role} is the zero address: nobody can get back what is sent there`;
    return [{ code: "recipient_swallows_funds", message }];
  }
  // Routers and vaults are what allowances are for.
  if (!recipient) return [];
  const sink = sinkByAddress(recipient) ?? assessment.recipientSink;
  if (!sink) return [];
  const message = `The recipient is ${sink}: what is sent there is usually lost`;
  return [{ code: sink === TOKEN ? "recipient_is_token" : "recipient_swallows_funds", message }];
}

export function lookAlikes(party: Party, known: readonly Address[]): Danger[] {
  const { role, address } = party;
  if (known.includes(address)) return [];
  const resembles = known.find((other) => lookAlikeKey(other) === lookAlikeKey(address));
  if (!resembles) return [];
  const message = `The ${role} ${address} is a look-alike of the known address ${resembles}: compare every character`;
  return [{ code: "look_alike", message, party, resembles }];
}

export function firstTimeFinding(party: Party): Finding {
  return { code: "first_time", message: `First-time ${party.role}: ${party.address} has not been used before`, party };
}

export function riskOf(
  assessment: AnyAssessment,
  { scored, dangers, novelty }: { scored: Finding[]; dangers: Danger[]; novelty: Finding[] },
): Risk {
  const warnings = [...dangers, ...assessment.warnings, ...novelty];
  const total = scored.reduce((sum, { points = 0 }) => sum + points, 0);
  return {
    score: Math.min(total, 100),
    reasons: scored.map(({ message }) => message),
    warnings: warnings.map(({ message }) => message),
    findings: [...scored, ...warnings],
    needsPerson: [
      ...dangers.map(({ code, message }) => ({ code, message })),
      ...assessment.surprises.map((message): Violation => ({ code: "unexpected_loss", message })),
    ],
  };
}

export function scoreRisk(intent: Intent, assessment: AnyAssessment, context: RiskContext): Risk {
  const outlay = outlayOf(intent.action);
  const party = partyOf(outlay);
  const dangers = party ? lossesTo(party, outlay, assessment) : [];
  if (assessment.signs === "transaction" && assessment.steps && assessment.simulation.inferred) {
    const message =
      "The RPC provider can't simulate these steps together, so only the first was tried. Each later one is simulated just before it is sent";
    dangers.push({ code: "steps_not_simulated", message });
  }
  if (assessment.signs === "message" && assessment.reachesElsewhere) {
    dangers.push({ code: "sign_in_elsewhere", message: assessment.reachesElsewhere });
  }
  const novelty: Finding[] = [];
  if (party && context.firstTime) {
    dangers.push(...lookAlikes(party, [intent.wallet.address, ...context.knownAddresses]));
    novelty.push(firstTimeFinding(party));
  }
  const scored = scoredFindings(intent, outlay, assessment, context);
  return riskOf(assessment, { scored, dangers, novelty });
}
