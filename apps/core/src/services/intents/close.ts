import { type AuditEntry, appendAudit } from "@clavion/audit";
import { closeApproval } from "@clavion/policy/approvals";
import { locks, type Tx } from "@clavion/store";
import { durationText } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { publish } from "../events/publish.js";
import { type IntentRecord, ownerOf } from "./record.js";
import { isDue, isOpen } from "./states.js";
import { getIntent, moveIntent, openIntents } from "./storage.js";
import { intentEvent } from "./trail.js";

type Actor = AuditEntry["actor"];

interface Closing {
  readonly state: "declined" | "expired" | "cancelled";
  readonly actor: Actor;
  readonly reason: string;
  readonly comment?: string | undefined;
}

const EVENTS = { declined: "approval_rejected", expired: "intent_expired", cancelled: "intent_cancelled" } as const;

export function nameOf(actor: Actor): string {
  return typeof actor === "string" ? actor : actor.name;
}

/** Ends an open intent that was read under its wallet's lock, and withdraws its prompt. */
export async function closeIntent(tx: Tx, record: IntentRecord, closing: Closing, now: number): Promise<IntentRecord> {
  const { state, actor, reason, comment } = closing;
  const { requestId, ref } = record;
  if (requestId) await closeApproval(tx, requestId, state, state === "declined" ? nameOf(actor) : undefined);
  const closed = await moveIntent(tx, record, { state, reasons: [reason] }, now);
  if (requestId && record.state === "awaiting_approval") {
    await publish(
      tx,
      { type: "approval_closed", requestId, intentRef: ref, outcome: state, by: nameOf(actor) },
      ownerOf(record),
    );
  }
  await appendAudit(tx, intentEvent(record, EVENTS[state], { requestId, reason, comment }, { at: now, actor }));
  return closed;
}

/** Runs `work` on the intent as it stands under its wallet's lock. */
function withIntent<T>(
  daemon: Needs<"store">,
  beforeLock: IntentRecord,
  work: (tx: Tx, record: IntentRecord) => Promise<T>,
): Promise<T> {
  return daemon.store.transaction(async (tx) => {
    await tx.lock(locks.wallet(beforeLock.intent.wallet.address));
    return work(tx, await getIntent(tx, beforeLock.ref));
  });
}

/** For an intent that was read as due under its wallet's lock. */
export function expire(tx: Tx, record: IntentRecord, now: number): Promise<IntentRecord> {
  const reason =
    record.state === "approved"
      ? "It was not sent within 5 minutes of its approval"
      : `Nobody answered within ${durationText((record.expiresAt ?? now) - record.updatedAt)}`;
  return closeIntent(tx, record, { state: "expired", actor: "daemon", reason }, now);
}

export async function expireDue(daemon: Needs<"clock" | "store">): Promise<void> {
  for (const beforeLock of await openIntents(daemon.store, { dueBy: daemon.clock() })) {
    await withIntent(daemon, beforeLock, async (tx, record) => {
      if (isDue(record, daemon.clock())) await expire(tx, record, daemon.clock());
    });
  }
}

/** The intent as it then stands: one that is no longer open stays as it is. */
export function cancelIntent(
  daemon: Needs<"clock" | "store">,
  beforeLock: IntentRecord,
  by: { actor: Actor; reason: string },
): Promise<IntentRecord> {
  return withIntent(daemon, beforeLock, async (tx, record) =>
    isOpen(record.state) ? closeIntent(tx, record, { state: "cancelled", ...by }, daemon.clock()) : record,
  );
}

/** Cancels every unsigned intent that matches. Call it after the transaction that took the right away has committed. */
export async function cancelUnsigned(
  daemon: Needs<"clock" | "store">,
  matches: (record: IntentRecord) => boolean,
  by: { actor: Actor; reason: string },
): Promise<void> {
  for (const record of await openIntents(daemon.store)) {
    if (matches(record)) await cancelIntent(daemon, record, by);
  }
}
