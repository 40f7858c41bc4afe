import { ClavionError } from "@clavion/types/internal";
import type { Needs } from "../services/daemon.js";
import { correctClock } from "../services/grants/clock.js";
import type { IntentRecord, Submission } from "../services/intents/record.js";
import { admit, withSharedWallet } from "./admit.js";
import { commit } from "./commit.js";
import { deliver } from "./deliver.js";
import { gatherEvidence } from "./evidence.js";
import { nextStep } from "./next-step.js";
import { planFor } from "./plan.js";
import type { FirstLook } from "./reads.js";
import type { PipelinePart } from "./request.js";
import { type Instructions, type Progress, type Request, SEND } from "./request.js";

const MAX_ROUNDS = 4;
const TOO_BUSY = "The wallet was too busy for this intent's simulation to stay fresh. Try again.";

/** The first four steps. A round ends without a result where what it read no longer held under the wallet's lock. */
export async function runRounds(
  daemon: Needs<PipelinePart>,
  request: Request,
  firstLook?: FirstLook,
): Promise<Progress> {
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    // 1. Admit: is it a repeat, or an intent that is already under way?
    const look = round === 1 ? firstLook : undefined;
    const match = await admit(daemon, request, look?.reader);
    const step = nextStep({ request, match, now: daemon.clock() });
    if (step.to === "finish") return { record: step.record, moved: false };

    // 2. Plan: what would be signed, and the most that can leave.
    const plan = step.to === "examine" ? planFor(request.submission, step.stored) : undefined;

    // 3. Examine: one parallel round trip to the chain.
    if (plan) await correctClock(daemon, request.wallet.address, look);
    const evidence = plan && (await gatherEvidence(daemon, request, plan));

    // 4. Commit: under the wallet's lock, with no RPC. Decide; deny, ask or sign; charge; audit.
    const progress = await commit(daemon, request, evidence);
    if (progress) return progress;
  }
  throw new ClavionError("storage_unavailable", TOO_BUSY);
}

/** Every entrance drives an intent through here, and then delivers what was signed in its own way. */
export function advance(
  daemon: Needs<PipelinePart>,
  submission: Submission,
  instructions: Instructions,
): Promise<Progress> {
  return withSharedWallet(daemon, submission, (wallet, firstLook) =>
    runRounds(daemon, { submission, wallet, instructions }, firstLook),
  );
}

/** Takes an intent as far as it can go without waiting for a person. Once one approves, the daemon does the rest. */
export async function submit(daemon: Needs<PipelinePart>, submission: Submission): Promise<IntentRecord> {
  const progress = await advance(daemon, submission, SEND);
  // 5. Deliver: send it. The outbox follows it to one final outcome.
  return deliver(daemon, progress);
}
