import { appendAudit } from "@clavion/audit";
import { decideOffline } from "@clavion/policy";
import { isApprovalToken } from "@clavion/policy/approvals";
import { assertSupported, buildTransaction, describeIntent } from "@clavion/preflight";
import { canUseWallet } from "@clavion/registry";
import type { Wallet } from "@clavion/signer";
import { IntegrityError, locks, type Reader } from "@clavion/store";
import { ClavionError, canonicalJson, ERROR_STATUS, newId } from "@clavion/types/internal";
import type { Daemon } from "../daemon.js";
import { assertUnsealed, notShared, sharedWallet } from "./access.js";
import { expire, isDue } from "./close.js";
import { conclude, type Goal } from "./conclude.js";
import { type Examination, examine, keepExamination, takeExamination } from "./examine.js";
import type { IntentRecord, Submission } from "./record.js";
import { isOpen } from "./states.js";
import { findByKey, getIntent, latestRepeat, saveIntent } from "./storage.js";

/** A look at the chain that has waited longer than this for the wallet's lock is not signed on. */
const STALE_MS = 10_000;
const MAX_ATTEMPTS = 4;

export interface Progress {
  readonly record: IntentRecord;
  /** False where the call found the intent as far on as it could take it. */
  readonly moved: boolean;
}

function contentOf({ intent, skill, pinned }: Omit<Submission, "client">): string {
  return canonicalJson({ intent: { ...intent, id: intent.id.toLowerCase() }, skill, pinned });
}

/** The stored intent that a submission repeats, if any. */
async function earlier({ vault }: Daemon, reader: Reader, submission: Submission): Promise<IntentRecord | undefined> {
  const { client, intent } = submission;
  const record = await findByKey(reader, vault.rowKey, client.id, intent.id);
  if (!record || contentOf(record) === contentOf(submission)) return record;
  throw new ClavionError(
    "intent_conflict",
    `The intent id ${intent.id} was already used with other content. Repeat that intent unchanged, or give this one a new id.`,
  );
}

async function joined(reader: Reader, { client, repeat }: Submission): Promise<IntentRecord | undefined> {
  const record = repeat && (await latestRepeat(reader, client.id, repeat.key));
  return record && repeat?.joins(record) ? record : undefined;
}

function needsDecision(record: IntentRecord, goal: Goal, now: number): boolean {
  if (goal.to === "resume") return record.state === "approved" && record.daemonSends;
  if (record.state === "denied" || record.state === "expired" || isDue(record, now)) return true;
  return record.state === "approved" && !(goal.to === "decide" && record.requestId);
}

/** The record to decide on: the approved one, one that is asked again from the start, or a new one. */
function toDecide(stored: IntentRecord | undefined, submission: Submission, wallet: Wallet, now: number): IntentRecord {
  if (stored?.state === "approved") return stored;
  const { repeat, intent, built = buildTransaction(intent), ...rest } = submission;
  return {
    ...{ ...rest, intent, built },
    ref: stored?.ref ?? newId(),
    state: stored?.state ?? "received",
    createdAt: stored?.createdAt ?? now,
    updatedAt: now,
    walletId: wallet.id,
    repeatKey: repeat?.key,
    daemonSends: false,
    final: false,
    description: describeIntent(intent),
    reasons: [],
  };
}

export function tokenProblem(
  daemon: Daemon,
  record: IntentRecord | undefined,
  token: string,
): ClavionError | undefined {
  const invalid = (why: string, details = {}): ClavionError =>
    new ClavionError("invalid_approval_token", why, { details });
  if (!record?.requestId || !isApprovalToken(daemon.vault.rowKey, record.requestId, token)) {
    return invalid("This approval token is unknown, or was issued for another intent.");
  }
  const { txHash } = record;
  if (txHash) return invalid(`This approval token was already used: the intent was sent as ${txHash}.`, { txHash });
  if (record.state === "approved" && !isDue(record, daemon.clock())) return undefined;
  return invalid("This approval token has expired or was withdrawn. Call approve-request again.");
}

/** What the chain says of the intent, or what stood in the way. The chain isn't asked about what is refused anyway. */
async function lookAtChain(
  daemon: Daemon,
  submission: Submission,
  stored: IntentRecord | undefined,
  goal: Goal,
): Promise<Examination | { obstacle: unknown }> {
  const badToken = goal.to === "sign" && goal.token !== undefined && tokenProblem(daemon, stored, goal.token);
  if (badToken) return { obstacle: badToken };
  if (decideOffline(daemon.policy.current(), submission.intent).decision === "deny") {
    return { obstacle: new ClavionError("conflict", "The policy changed just now. Ask again.") };
  }
  const approved = stored?.state === "approved" ? stored : undefined;
  const kept = approved && takeExamination(daemon, approved);
  return kept ?? examine(daemon, approved ?? submission).catch((obstacle: unknown) => ({ obstacle }));
}

/** One pass through the life of an intent. `undefined` means that what the chain said no longer applies. */
async function attempt(
  daemon: Daemon,
  submission: Submission,
  wallet: Wallet,
  goal: Goal,
): Promise<Progress | undefined> {
  const { store, vault } = daemon;
  const { client, intent } = submission;
  const seen = await earlier(daemon, store, submission);
  const handsOver = (record: IntentRecord): boolean =>
    goal.to === "send" && isOpen(record.state) && !record.daemonSends;
  const done = seen ?? (await joined(store, submission));
  const settled = done && (done !== seen || !needsDecision(done, goal, daemon.clock()));
  if (settled && !handsOver(done)) return { record: done, moved: false };
  assertUnsealed(daemon);

  const look = settled ? undefined : await lookAtChain(daemon, submission, seen, goal);

  const progress = await store.transaction(async (tx) => {
    await tx.lock(
      { shared: locks.rights },
      locks.wallet(wallet.address),
      `intent:${client.id}:${intent.id.toLowerCase()}`,
    );
    const now = daemon.clock();
    assertUnsealed(daemon);
    if (!(await canUseWallet(tx, vault.rowKey, client.id, wallet.id))) throw notShared(wallet.address);
    const stored = await earlier(daemon, tx, submission);
    if (!stored) {
      if (goal.to === "resume") throw new IntegrityError("intents", intent.id);
      const twin = await joined(tx, submission);
      if (twin) return { record: twin, moved: false };
    } else if (isDue(stored, now)) {
      await expire(tx, stored, now);
      return undefined;
    } else if (!needsDecision(stored, goal, now)) {
      const record = handsOver(stored) ? { ...stored, daemonSends: true } : stored;
      if (record !== stored) await saveIntent(tx, vault.rowKey, record, false);
      return { record, moved: false };
    }

    const record = toDecide(stored, submission, wallet, now);
    // A token was checked against the approval that `seen` had.
    if (!look || (stored?.requestId !== seen?.requestId && record.requestId)) return undefined;
    if ("assessment" in look) {
      const otherTransaction = record === stored && record.built.txRequestHash !== look.assessment.built.txRequestHash;
      if (otherTransaction || now - look.at > STALE_MS) return undefined;
    }
    const daemonSends = record.daemonSends || goal.to === "send";
    return {
      record: await conclude(daemon, tx, { ...record, daemonSends }, { ...look, wallet, goal, now }),
      moved: true,
    };
  });
  if (progress && isOpen(progress.record.state) && look && "assessment" in look)
    keepExamination(daemon, progress.record, look);
  return progress;
}

async function advanceShared(daemon: Daemon, submission: Submission, wallet: Wallet, goal: Goal): Promise<Progress> {
  for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
    const progress = await attempt(daemon, submission, wallet, goal);
    if (progress) return progress;
  }
  throw new ClavionError(
    "storage_unavailable",
    "The wallet was too busy for this intent's simulation to stay fresh. Try again.",
  );
}

/** Every entrance drives an intent through here. A refusal that leaves no denied intent behind is still recorded. */
export async function advance(daemon: Daemon, submission: Submission, goal: Goal): Promise<Progress> {
  const { client, intent } = submission;
  assertSupported(intent);
  const wallet = await sharedWallet(daemon, client, intent.wallet.address);
  try {
    if (!wallet) throw notShared(intent.wallet.address);
    return await advanceShared(daemon, submission, wallet, goal);
  } catch (error) {
    if (!(error instanceof ClavionError) || ERROR_STATUS[error.code] === 503) throw error;
    const data = { error: error.code, reasons: [error.message], intent };
    const entry = { event: "signing_denied", actor: client, intentId: intent.id, data, at: daemon.clock() };
    await daemon.store.transaction((tx) => appendAudit(tx, { ...entry, chain: wallet?.address ?? "admin" }));
    throw error;
  }
}

/** Takes an intent as far as it can go without waiting for a person. Once one approves, the daemon does the rest. */
export async function submit(daemon: Daemon, submission: Submission): Promise<IntentRecord> {
  const { record, moved } = await advance(daemon, submission, { to: "send" });
  if (!moved || record.state !== "signed") return record;
  await daemon.outbox.send(record.ref);
  return getIntent(daemon.store, record.ref);
}

/** Signs and sends an intent that was submitted and has since been approved. After an error it is still approved. */
export async function sendApproved(daemon: Daemon, approved: IntentRecord): Promise<void> {
  const wallet = await sharedWallet(daemon, approved.client, approved.intent.wallet.address);
  if (!wallet) throw notShared(approved.intent.wallet.address);
  const { record, moved } = await advanceShared(daemon, approved, wallet, { to: "resume" });
  if (moved && record.state === "signed") await daemon.outbox.send(record.ref);
}
