import { type Answer, recordAnswer } from "../services/approvals/answer.js";
import type { Needs } from "../services/daemon.js";
import { reportFailure } from "../services/failures.js";
import type { IntentRecord } from "../services/intents/record.js";
import { openIntents } from "../services/intents/storage.js";
import { mustWaitItsTurn } from "../services/plans/turns.js";
import { notShared, sharedWallet } from "./access.js";
import { deliver } from "./deliver.js";
import { runRounds } from "./pipeline.js";
import type { PipelinePart } from "./request.js";
import { RESUME } from "./request.js";

export const RESUME_MS = 2000;

/** Signs and sends an intent that was submitted and has since been approved. After an error it is still approved. */
export async function sendApproved(daemon: Needs<PipelinePart>, approved: IntentRecord): Promise<void> {
  const { address } = approved.intent.wallet;
  const wallet = await sharedWallet(daemon, approved.client, address);
  if (!wallet) throw notShared(address);
  if (await mustWaitItsTurn(daemon.store, approved, daemon.clock())) return;
  const progress = await runRounds(daemon, { submission: approved, wallet, instructions: RESUME });
  await deliver(daemon, progress);
}

/** Takes a person's answer, and sends at once what waited only for that. */
export async function answerRequest(
  daemon: Needs<PipelinePart | "background">,
  requestId: string,
  answer: Answer,
): Promise<void> {
  const record = await recordAnswer(daemon, requestId, answer);
  if (!answer.approved || !record.daemonSends) return;
  daemon.background.run("sending an approved intent", () => sendApproved(daemon, record));
}

/** Finds the approved intents whose sending failed, or whose node died. False if none is waiting to be sent. */
export async function resumeOverdue(daemon: Needs<PipelinePart | "log">): Promise<boolean> {
  if (daemon.vault.state() !== "unsealed") return true;
  const approved = await openIntents(daemon.store, { toSend: true });
  const overdue = approved.filter(({ updatedAt }) => daemon.clock() - updatedAt >= RESUME_MS);
  await Promise.all(
    overdue.map((record) =>
      sendApproved(daemon, record).catch((error) => reportFailure(daemon, "sending an approved intent", error)),
    ),
  );
  return approved.length > 0;
}
