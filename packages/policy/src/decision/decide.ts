import type { CallFindings, GrantId, PolicyDecision, Price, Stake } from "@clavion/types/internal";
import {
  CALLS_NEED_A_GRANT,
  SIGN_INS_NEED_A_GRANT,
  SWAPS_NEED_A_GRANT,
  TOKENS_NEED_A_GRANT,
} from "@clavion/types/internal/api/plain-reasons";
import type { Policy, Violation } from "@clavion/types/internal/api/policy";
import { capsOn } from "../chain-caps.js";
import { hasLapsed } from "../grants/grant.js";
import { priceToCharge } from "./dollar-rules.js";
import type { ChainFindings, Payment } from "./facts.js";
import { grantDoubts, grantViolations } from "./grant-rules.js";
import { sortForOperator } from "./own-rules.js";
import { constraintViolations, fileViolations, policyDoubts, walletViolations } from "./policy-rules.js";
import type { Standing } from "./standing.js";

interface Verdict<Kind extends PolicyDecision["decision"]> extends PolicyDecision {
  readonly decision: Kind;
  /** Every reason to deny, or else every reason to ask a person. */
  readonly violations: Violation[];
}

export type Denial = Verdict<"deny">;

interface Chargeable {
  /** The grant to charge if the payment is signed, whether unattended or on a person's approval. */
  readonly grantId?: GrantId;
  /** Where that grant is in dollars. */
  readonly usdPrice?: Price;
}

export type Decision = Denial | (Verdict<"allow" | "require_approval"> & Chargeable);

interface Question extends Payment {
  readonly policy: Policy;
  readonly standing: Standing;
}

/** What lets a payment go unattended, or why nothing does. */
interface Cover {
  readonly decision: PolicyDecision["decision"];
  readonly reasons: string[];
  readonly violations?: Violation[];
  readonly grantId?: GrantId;
}

function messagesOf(violations: readonly Violation[]): string[] {
  return [...new Set(violations.map(({ message }) => message))];
}

function askFor(violations: Violation[]): Cover {
  return { decision: "require_approval", reasons: messagesOf(violations), violations };
}

function beyondThreshold(policy: Policy, { intent, outlay }: Stake): Violation[] {
  if (outlay.signsInTo !== undefined) return [{ code: "no_grant", message: SIGN_INS_NEED_A_GRANT }];
  if (intent.action.type === "call") return [{ code: "no_grant", message: CALLS_NEED_A_GRANT }];
  const { asset, amount } = outlay;
  const threshold = capsOn(policy, intent.chain.chainId).thresholdWei;
  const found: Violation[] = [];
  if (amount > threshold) {
    found.push({ code: "approval_threshold", message: `Value ${amount} exceeds approval threshold ${threshold}` });
  }
  if (asset !== "ETH") found.push({ code: "no_grant", message: TOKENS_NEED_A_GRANT });
  else if (outlay.swap) found.push({ code: "no_grant", message: SWAPS_NEED_A_GRANT });
  else if (threshold === 0n && amount === 0n) {
    found.push({ code: "approval_threshold", message: "An approval threshold of 0 lets nothing go without a person" });
  }
  return found;
}

function coverByThreshold(question: Question): Cover {
  const { policy, intent, outlay, chain } = question;
  const violations = beyondThreshold(policy, question);
  if (outlay.asset === "ETH" && chain?.recipientHasCode) {
    const message = "The recipient is a contract, which the approval threshold does not cover";
    violations.push({ code: "recipient_has_code", message });
  }
  if (violations.length > 0) return askFor(violations);
  const { thresholdWei } = capsOn(policy, intent.chain.chainId);
  return { decision: "allow", reasons: [`Within the approval threshold ${thresholdWei}`] };
}

function coverByGrants(question: Question): Cover {
  const checked = question.standing.grants
    .filter((grant) => !hasLapsed(grant, question.now))
    .map((grant) => ({ grant, violations: grantViolations(grant, question) }));
  if (checked.length === 0) {
    return askFor([{ code: "grant_lapsed", message: "The client's grant for this has expired or was revoked" }]);
  }
  const fitting = checked.filter(({ violations }) => violations.length === 0).map(({ grant }) => grant);
  const holding = fitting.find((grant) => grantDoubts(grant, question).length === 0) ?? fitting[0];
  if (holding) return { decision: "allow", reasons: [`Covered by grant ${holding.id}`], grantId: holding.id };

  const violations = checked.flatMap((entry) => entry.violations);
  const reasons = violations.map(({ grantId, message }) =>
    checked.length > 1 ? `Grant ${grantId?.slice(0, 8)}: ${message}` : message,
  );
  const [asking] = checked
    .filter(({ grant }) => grant.terms.onExceed === "ask")
    .sort((a, b) => a.violations.length - b.violations.length);
  return { decision: asking ? "require_approval" : "deny", reasons, violations, grantId: asking?.grant.id };
}

function outrightViolations(question: Question): Violation[] {
  const { policy, standing } = question;
  const { frozen, reason } = standing.freeze;
  const message = `Signing is frozen${reason ? ` (${reason})` : ""}. Only an operator can lift the freeze.`;
  return [
    ...(frozen ? [{ code: "frozen" as const, message }] : []),
    ...constraintViolations(question),
    ...fileViolations(policy, question),
    ...walletViolations(policy, standing.wallet, question),
  ];
}

/** What denies it outright, and what covers it otherwise. */
function weigh(question: Question): { outright: Violation[]; cover: Cover } {
  const outright = outrightViolations(question);
  const { byOperator } = question.intent;
  if (!byOperator) {
    // Which grants cover an order of calls is asked of each of its shares.
    const goesByGrants = question.standing.hadGrant && !question.outlay.parts;
    return { outright, cover: goesByGrants ? coverByGrants(question) : coverByThreshold(question) };
  }
  const { denying, shown } = sortForOperator(byOperator, outright);
  return { outright: denying, cover: askFor(shown) };
}

/** The decision. Without `chain` it gives only a denial that nothing the chain could say would lift. */
export function decide(question: Question & { chain: ChainFindings }): Decision;
export function decide(question: Question & { chain?: undefined }): Denial | undefined;
export function decide(question: Question): Decision | undefined {
  const { policy, standing, chain } = question;
  const policyVersion = policy.version;
  const { outright, cover } = weigh(question);
  const { decision, reasons, violations = [], grantId } = cover;
  if (decision === "deny") {
    return {
      decision,
      reasons: [...messagesOf(outright), ...reasons],
      violations: [...outright, ...violations],
      policyVersion,
    };
  }
  if (outright.length > 0)
    return { decision: "deny", reasons: messagesOf(outright), violations: outright, policyVersion };
  if (!chain) return undefined;

  const grant = standing.grants.find(({ id }) => id === grantId);
  const doubts = [...policyDoubts(policy, { ...question, chain }), ...(grant ? grantDoubts(grant, question) : [])];
  const usdPrice = grant && priceToCharge(grant.terms, question);
  if (doubts.length === 0) return { decision, reasons, violations, policyVersion, grantId, usdPrice };
  return {
    decision: "require_approval",
    reasons: [...(decision === "allow" ? [] : reasons), ...messagesOf(doubts)],
    violations: [...violations, ...doubts],
    policyVersion,
    grantId,
    usdPrice,
  };
}

/** The policy file alone, for a dry run: no grants, no clock, and of the chain only what `calls` were seen to do. */
export function decideOffline(policy: Policy, stake: Stake, calls?: CallFindings): PolicyDecision {
  const policyVersion = policy.version;
  const broken = fileViolations(policy, { ...stake, chain: { calls } });
  if (broken.length > 0) return { decision: "deny", reasons: messagesOf(broken), policyVersion };
  const reasons = messagesOf(beyondThreshold(policy, stake));
  return { decision: reasons.length > 0 ? "require_approval" : "allow", reasons, policyVersion };
}
