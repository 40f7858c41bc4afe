import { chainFacts } from "@clavion/chain";
import { capsOn } from "@clavion/policy";
import { authorizationKindOf, kindOf } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import { formatAmount, type Intent, inertText, type Summary } from "@clavion/types/internal";
import { plainReasons } from "@clavion/types/internal/api/plain-reasons";
import type { Submission } from "../services/intents/record.js";
import type { Judgement } from "./judge.js";
import { unequalSides, worthOfPayment } from "./worth.js";

/** Room for fees to rise while a person decides, and for speed-ups afterwards. */
const APPROVED_FEE_HEADROOM = 4n;

/** In the chain's coin, rounded up to three significant digits, so that it is easy to read and never too low. */
export function formatFee(wei: bigint): string {
  const step = 10n ** BigInt(Math.max(0, wei.toString().length - 3));
  return formatAmount(((wei + step - 1n) / step) * step, 18);
}

/** The most that a person's approval lets the fee become. */
export function approvedFeeCap(intent: Intent, { assessment, policy }: Judgement): bigint {
  const caps = [BigInt(intent.constraints.maxGasWei), capsOn(policy, intent.chain.chainId).maxFeePerTxWei];
  return caps.reduce((least, cap) => (cap < least ? cap : least), assessment.worstCaseFeeWei * APPROVED_FEE_HEADROOM);
}

/** But for the note and a purchase's own words, everything here comes from the chain or from the operator. */
export function summarise({ client, intent, skill }: Submission, wallet: Wallet, judgement: Judgement): Summary {
  const { outlay, assessment, risk, decision } = judgement;
  const { action, chain, metadata } = intent;
  const maxFeeWei = approvedFeeCap(intent, judgement);
  const usd = worthOfPayment({ ...judgement, chainId: chain.chainId, maxFeeWei });
  const unequal = unequalSides(usd);
  return {
    intentId: intent.id,
    action: action.type,
    recipient: outlay.recipient,
    spender: outlay.setsAllowance ? outlay.spender : undefined,
    expectedOutcome: assessment.description,
    balanceDiffs: assessment.balanceDiffs,
    riskScore: risk.score,
    riskReasons: risk.reasons,
    warnings: [...risk.warnings, ...unequal.map(({ message }) => message)],
    findings: [...risk.findings, ...unequal],
    gasEstimate: assessment.gasEstimate.toString(),
    gasEstimateEth: formatFee(assessment.expectedFeeWei),
    txRequestHash: assessment.built.txRequestHash,
    chainId: chain.chainId,
    chainName: chainFacts(chain.chainId).name,
    wallet: { id: wallet.id, address: wallet.address, label: wallet.label },
    client: { id: client.id, name: client.name },
    byOperator: intent.byOperator && true,
    skill,
    asset: assessment.asset,
    amount: assessment.amount.toString(),
    assetOut: assessment.assetOut,
    priceImpactBps: assessment.priceImpactBps,
    recipientReceives: assessment.recipientReceives?.toString(),
    allowanceChanges: assessment.allowanceChanges,
    maxFeeEth: formatFee(maxFeeWei),
    usd,
    simulation: assessment.simulation.method,
    reasons: decision.decision === "require_approval" ? plainReasons(decision.reasons, chain.chainId) : [],
    policyReasons: decision.reasons,
    steps: assessment.signs === "transaction" ? assessment.steps : undefined,
    calls: assessment.calls?.cards,
    otherChanges: assessment.simulation.success ? assessment.calls?.otherChanges : undefined,
    purchase: assessment.signs === "authorization" ? authorizationKindOf(action).card?.(action) : undefined,
    message: kindOf(action).message?.(action),
    note: metadata?.note ? inertText(metadata.note, 1000) : undefined,
  };
}
