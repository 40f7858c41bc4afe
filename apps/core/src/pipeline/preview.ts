import { decideOffline } from "@clavion/policy";
import { type AnyAssessment, assertSupported, type Risk, scoreRisk, stakeOf } from "@clavion/preflight";
import type { PolicyDecision, Summary } from "@clavion/types/internal";
import type { Violation } from "@clavion/types/internal/api/policy";
import type { Needs } from "../services/daemon.js";
import { correctClock } from "../services/grants/clock.js";
import type { Submission } from "../services/intents/record.js";
import { sharedWallet } from "./access.js";
import { examine } from "./examine.js";
import { judge } from "./judge.js";
import { summarise } from "./summary.js";

export interface Preview {
  readonly assessment: AnyAssessment;
  readonly risk: Risk;
  /** Why it would fail on the chain. */
  readonly failure: string | undefined;
  readonly policyDecision: PolicyDecision;
  readonly violations: Violation[];
  /** Only for a wallet that the client may use, while the vault is unsealed. */
  readonly summary: Summary | undefined;
}

/** A dry run: what would be decided now. It stores and charges nothing, and tells nothing of a wallet that isn't shared. */
export async function preview(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  submission: Submission,
): Promise<Preview> {
  const { client, intent } = submission;
  assertSupported(intent);
  await correctClock(daemon, intent.wallet.address);
  const { assessment } = await examine(daemon, submission);
  const policy = daemon.policy.current();
  const wallet = daemon.vault.state() === "unsealed" && (await sharedWallet(daemon, client, intent.wallet.address));
  if (!wallet) {
    const risk = scoreRisk(intent, assessment, { ...policy, knownAddresses: [], firstTime: false });
    const failure = assessment.simulation.revertReason;
    return {
      assessment,
      risk,
      failure,
      policyDecision: decideOffline(policy, stakeOf(intent)),
      violations: [],
      summary: undefined,
    };
  }
  const judgement = await judge(daemon, daemon.store, {
    ...submission,
    wallet,
    policy,
    assessment,
    now: daemon.clock(),
  });
  const { decision, reasons, policyVersion, violations } = judgement.decision;
  return {
    ...judgement,
    policyDecision: { decision, reasons, policyVersion },
    violations,
    summary: summarise(submission, wallet, judgement),
  };
}
