import { isDeepStrictEqual } from "node:util";
import { appendAudit } from "@clavion/audit";
import { describeIntent } from "@clavion/preflight";
import { type Batches, createBatches, locks, readAhead, type Store, type Tx } from "@clavion/store";
import { ClavionError, newId } from "@clavion/types/internal";
import type { Needs } from "../services/daemon.js";
import { closeIntent } from "../services/intents/close.js";
import type { IntentRecord, Submission } from "../services/intents/record.js";
import { isClosed, isOpen } from "../services/intents/states.js";
import { saveIntent } from "../services/intents/storage.js";
import { cancelSuperseded } from "../services/repeats/allowances.js";
import { CALLER_LEFT } from "../services/repeats/callers.js";
import { admitUnderLock } from "./admit.js";
import { decideExamined, denyUnexamined } from "./decide.js";
import { type Evidence, keepExamination } from "./evidence.js";
import type { Locked } from "./locked.js";
import { nextStep } from "./next-step.js";
import type { Plan } from "./plan.js";
import { readsToDecide } from "./reads.js";
import { hasOwnId, noteCaller } from "./repeats.js";
import type { Progress, Request } from "./request.js";

/** Of a wallet's waiting payments, so many are decided in one transaction. */
const MOST_TOGETHER = 16;

type Parts = Needs<"chains" | "clock" | "outbox" | "policy" | "proposers" | "refusals" | "store" | "vault">;

interface Waiting {
  readonly request: Request;
  readonly evidence: Evidence | undefined;
}

/** The record to decide on: the approved one, one that is asked again from the start, or a new one. */
function draftOf({ request, now }: Locked, plan: Plan, stored: IntentRecord | undefined): IntentRecord {
  const { submission, wallet, instructions } = request;
  if (stored?.state === "approved") return { ...stored, daemonSends: stored.daemonSends || instructions.daemonSends };
  return {
    client: submission.client,
    skill: submission.skill,
    pinned: submission.pinned,
    intent: submission.intent,
    built: plan.built,
    ref: stored?.ref ?? newId(),
    state: stored?.state ?? "received",
    createdAt: stored?.createdAt ?? now,
    updatedAt: now,
    walletId: wallet.id,
    repeatKey: submission.repeat?.key,
    daemonSends: instructions.daemonSends,
    final: false,
    description: describeIntent(submission.intent),
    reasons: [],
  };
}

function assertCallerPresent(submission: Submission): void {
  if (!submission.hasHungUp?.() || !hasOwnId(submission)) return;
  throw new ClavionError("intent_closed", `${CALLER_LEFT}, so nothing was signed.`);
}

/** Stores the decided record with its audit events, unless it is a refusal of which the client has had too many. */
async function storeDecided(
  daemon: Needs<"refusals" | "vault">,
  locked: Locked,
  before: IntentRecord,
  after: IntentRecord,
): Promise<void> {
  const { tx, trail, now } = locked;
  // What became of a request to a person is always stored.
  const costsNothing = isClosed(after.state) && !before.requestId;
  if (costsNothing && !daemon.refusals.mayStore(tx, after.client, after.refusal ?? after.state, [after, trail])) {
    if (before.state !== "approved") return;
    // Left open it would contradict the reply. Expired, it counts against the client's unpaid intents.
    await closeIntent(tx, before, { state: "expired", actor: "daemon", reason: after.reasons.join("; ") }, now);
    return;
  }
  await saveIntent(tx, daemon.vault.rowKey, after, before.state === "received");
  await appendAudit(tx, trail);
  if (after.state === "signed") await cancelSuperseded(tx, after, now);
}

async function decideAndStore(
  daemon: Needs<"chains" | "outbox" | "policy" | "refusals" | "vault">,
  locked: Locked,
  evidence: Evidence,
  stored: IntentRecord | undefined,
): Promise<IntentRecord | undefined> {
  assertCallerPresent(locked.request.submission);
  const before = draftOf(locked, evidence.plan, stored);
  const after =
    evidence.is === "examined"
      ? await decideExamined(daemon, locked, before, evidence.examination.assessment)
      : await denyUnexamined(daemon, locked, before);
  if (!after) {
    if (evidence.is === "failed") throw evidence.error;
    // The policy that refused it has been replaced since.
    return undefined;
  }
  const staysApproved = before.state === "approved" && after.state === "approved";
  if (staysApproved && isDeepStrictEqual(before.reasons, after.reasons)) return before;
  await storeDecided(daemon, locked, before, after);
  return after;
}

/** Takes the locks of requests for one wallet, with what their decisions rest on. Gives the time at which all are decided. */
async function lockAndRead(daemon: Parts, tx: Tx, waiting: readonly Waiting[]): Promise<number> {
  const { wallet } = (waiting[0] as Waiting).request;
  const intentLocks = waiting.map(
    ({ request: { submission } }) => `intent:${submission.client.id}:${submission.intent.id.toLowerCase()}`,
  );
  const reads = waiting.map(({ request, evidence }) => readsToDecide(daemon, request, evidence));
  await Promise.all([
    tx.lock({ shared: locks.rights }, locks.wallet(wallet.address), ...intentLocks.sort()),
    readAhead(tx, ...reads),
  ]);
  return daemon.clock();
}

async function underLock(
  daemon: Parts,
  tx: Tx,
  { request, evidence }: Waiting,
  now: number,
): Promise<Progress | undefined> {
  const { repeat } = request.submission;
  const match = await admitUnderLock(daemon, tx, request, now);
  const step = nextStep({ request, match, evidence, now });

  switch (step.to) {
    case "wait":
    case "examine":
      return undefined;
    case "finish":
      return { record: step.record, moved: false };
    case "join":
      await noteCaller(tx, repeat, step.record, step.claimed);
      return { record: step.record, moved: false };
    case "hand_over": {
      const record = { ...step.record, daemonSends: true };
      await saveIntent(tx, daemon.vault.rowKey, record, false);
      return { record, moved: false };
    }
    case "decide": {
      const locked: Locked = { tx, request, now, trail: [] };
      const record = await decideAndStore(daemon, locked, step.evidence, step.stored);
      if (!record) return undefined;
      if (!isClosed(record.state)) await noteCaller(tx, repeat, record);
      return { record, moved: true, authorization: locked.authorization };
    }
  }
}

const batches = new WeakMap<Store, Batches<Waiting, Progress | undefined>>();

function batchesOf(daemon: Parts): Batches<Waiting, Progress | undefined> {
  const own =
    batches.get(daemon.store) ??
    createBatches(daemon.store, {
      most: MOST_TOGETHER,
      open: (tx, waiting: readonly Waiting[]) => lockAndRead(daemon, tx, waiting),
      work: (tx, waiting, now) => underLock(daemon, tx, waiting, now),
    });
  batches.set(daemon.store, own);
  return own;
}

/**
 * One database transaction, in which everything that was read before is read again and the chain is asked nothing.
 * Requests that wait for the same wallet share it, and are decided one after another.
 * A denial is a result; an error leaves the intent as it was. Undefined means that another round is needed.
 */
export async function commit(
  daemon: Parts,
  request: Request,
  evidence: Evidence | undefined,
): Promise<Progress | undefined> {
  const progress = await batchesOf(daemon).run(request.wallet.address, { request, evidence });
  if (evidence?.is === "examined" && progress?.moved && isOpen(progress.record.state)) {
    keepExamination(daemon, progress.record, evidence.examination);
  }
  return progress;
}
