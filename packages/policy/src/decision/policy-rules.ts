import { type Address, coinOf, type Stake } from "@clavion/types/internal";
import type { Policy, Violation } from "@clavion/types/internal/api/policy";
import { fits, type Meter } from "../budgets/meters.js";
import { capsOn, keyOfCap } from "../chain-caps.js";
import { TRANSACTIONS, utc } from "../wording.js";
import { effectViolations } from "./call-rules.js";
import type { ChainFindings, Payment } from "./facts.js";
import { isOwnRevocation } from "./own-rules.js";
import { overCap, overMaximum, overMeter, overPriceImpact, overSlippage } from "./violations.js";

type FileQuestion = Stake & { readonly chain?: Pick<ChainFindings, "givesAllowance" | "calls"> | undefined };

/** The rules that need no store, and hold whatever the chain may add. */
export function fileViolations(policy: Policy, question: FileQuestion): Violation[] {
  const { intent, outlay, chain } = question;
  if (!outlay.parts || isOwnRevocation(question)) return outlayViolations(policy, question);
  if (!policy.contractCalls) {
    const message = 'Contract calls are refused until the operator sets "contractCalls": true in the policy';
    return [{ code: "calls_not_allowed", message }];
  }
  return [
    ...outlay.parts.flatMap((part) => outlayViolations(policy, { intent, outlay: part })),
    ...effectViolations(policy, outlay.parts, chain?.calls),
  ];
}

/** ISCL fixes their texts. */
function outlayViolations(policy: Policy, { intent, outlay, chain }: FileQuestion): Violation[] {
  const { asset, amount, counterparty, swap } = outlay;
  const found: Violation[] = [];
  const allowlist = (code: Violation["code"], noun: string, list: readonly Address[], address: Address): void => {
    if (list.length > 0 && !list.includes(address))
      found.push({ code, message: `${noun} ${address} not in allowlist` });
  };
  const cap = (code: Violation["code"], noun: string, max: bigint): void => {
    found.push(...overMaximum(code, noun, max, amount));
  };

  const { chainId } = intent.chain;
  if (!policy.allowedChains.includes(chainId)) {
    const message = `Chain ${chainId} not in allowed chains [${policy.allowedChains.join(", ")}]`;
    found.push({ code: "chain_not_allowed", message });
  }
  if (outlay.isMessage && !policy.messages) {
    found.push({ code: "messages_off", message: 'No message is signed unless the policy says "messages": true' });
  }
  if (outlay.signsInTo !== undefined || isOwnRevocation({ intent, outlay })) return found;
  for (const token of [asset, swap?.route?.via?.token, swap?.tokenOut]) {
    if (token && token !== "ETH") allowlist("token_not_allowed", "Token", policy.tokenAllowlist, token);
  }
  if (outlay.recipient) allowlist("recipient_not_allowed", "Recipient", policy.recipientAllowlist, counterparty);
  else allowlist("contract_not_allowed", "Contract", policy.contractAllowlist, counterparty);
  cap("max_value", "Value", BigInt(policy.maxValueWei));
  if (outlay.setsAllowance || chain?.givesAllowance)
    cap("max_approval", "Approval amount", BigInt(policy.maxApprovalAmount));
  return found;
}

/** The bounds that the agent set itself. */
export function constraintViolations(payment: Payment): Violation[] {
  const { intent, now, chain } = payment;
  const { deadline, maxGasWei, maxSlippageBps } = intent.constraints;
  const found: Violation[] = [];
  if (now > deadline * 1000) {
    const message = `The intent's deadline passed at ${utc(deadline * 1000, now)}. Send a new one.`;
    found.push({ code: "deadline_passed", message });
  }
  const fee = { unit: coinOf(intent.chain.chainId), limit: BigInt(maxGasWei), asked: chain?.worstCaseFeeWei ?? 0n };
  found.push(...overCap("max_gas", "the intent's maxGasWei with the worst-case fee", fee));
  found.push(...overSlippage("slippage", "the intent's", maxSlippageBps, payment));
  return found;
}

/** The operator's bounds on a wallet, whoever pays from it. */
export function walletViolations(
  policy: Policy,
  meters: readonly Meter[],
  { intent, outlay, now, chain }: Payment,
): Violation[] {
  // These bound transactions and their fees.
  if (outlay.isAuthorization) return [];
  const { chainId } = intent.chain;
  const unit = coinOf(chainId);
  const fee = chain?.worstCaseFeeWei ?? 0n;
  const count = BigInt(outlay.count ?? 1);
  const over = meters.flatMap((meter): Violation[] => {
    if (fits(meter, meter.kind === "fee" ? fee : count)) return [];
    if (meter.kind === "fee") {
      const what = `the wallet's daily fee cap (${keyOfCap(policy, chainId, "maxFeePerDayWei")})`;
      return [overMeter("daily_fees", what, { meter, unit, asked: fee, now })];
    }
    const more = count > 1n ? `, and these calls count as ${count} more` : "";
    const message = `Rate limit exceeded: ${meter.used} transactions in the past hour (limit: ${meter.limit})${more}`;
    return [{ ...overMeter("hourly_rate", "the rate", { meter, unit: TRANSACTIONS, asked: count, now }), message }];
  });
  const cap = { unit, limit: capsOn(policy, chainId).maxFeePerTxWei, asked: fee };
  const what = `the fee cap for one transaction (${keyOfCap(policy, chainId, "maxFeePerTxWei")})`;
  return [...overCap("fee_per_transaction", what, cap), ...over];
}

/** What calls for a person even where a grant or the threshold covers the payment. */
export function policyDoubts(policy: Policy, payment: Payment & { chain: ChainFindings }): Violation[] {
  const { riskScore, priceImpactBps, needsPerson } = payment.chain;
  const found: Violation[] = [];
  if (riskScore > policy.maxRiskScore) {
    found.push({ code: "risk_score", message: `Risk score ${riskScore} exceeds max ${policy.maxRiskScore}` });
  }
  if (payment.outlay.swap && priceImpactBps === undefined) {
    found.push({ code: "price_impact_unknown", message: "The swap's price impact could not be measured" });
  }
  const impact = overPriceImpact("price_impact", "the policy's", policy.maxPriceImpactBps, payment);
  return [...found, ...impact, ...needsPerson];
}
