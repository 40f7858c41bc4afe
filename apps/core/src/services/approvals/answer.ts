import { type AuditEntry, appendAudit } from "@clavion/audit";
import { findApproval, grantApproval, pendingApprovals } from "@clavion/policy/approvals";
import { findActivePrincipal } from "@clavion/registry";
import { locks } from "@clavion/store";
import { ClavionError, type Role } from "@clavion/types/internal";
import type { PendingApproval } from "@clavion/types/internal/api/approvals";
import { named, namerFor } from "../contacts/naming.js";
import type { Needs } from "../daemon.js";
import { publish } from "../events/publish.js";
import { reportFailure } from "../failures.js";
import { closeIntent, nameOf } from "../intents/close.js";
import { type IntentRecord, ownerOf } from "../intents/record.js";
import { getIntent, moveIntent } from "../intents/storage.js";
import { intentEvent } from "../intents/trail.js";

export async function listPending(
  daemon: Needs<"clock" | "log" | "store" | "vault">,
  viewer: Role = "operator",
): Promise<PendingApproval[]> {
  const { pending, damaged } = await pendingApprovals(daemon.store, daemon.vault.rowKey, daemon.clock());
  for (const error of damaged) await reportFailure(daemon, "listing approvals", error);
  // An operator answers their own where they made it.
  const asked = pending.filter(({ summary }) => !summary.byOperator);
  if (asked.length === 0) return [];
  const namer = await namerFor(daemon, viewer);
  return asked.map(({ requestId, intentRef, summary, createdAt, expiresAt }) => ({
    requestId,
    intentRef,
    summary: named(summary, namer),
    createdAt,
    expiresAt,
  }));
}

export interface Answer {
  readonly approved: boolean;
  readonly actor: AuditEntry["actor"];
  readonly comment?: string | undefined;
}

/** Gives the intent as it then stands. The first answer wins; a later one is `not_found`. */
export async function recordAnswer(
  daemon: Needs<"clock" | "store" | "vault">,
  requestId: string,
  answer: Answer,
): Promise<IntentRecord> {
  const { store, vault } = daemon;
  const { approved, actor, comment } = answer;
  const beforeLock = await findApproval(store, vault.rowKey, requestId);
  const isAnothers = beforeLock?.summary.byOperator && (typeof actor === "string" || actor.id !== beforeLock.clientId);
  if (!beforeLock || isAnothers) throw new ClavionError("not_found", "There is no approval request with that id.");

  return store.transaction(async (tx) => {
    await tx.lock({ shared: locks.rights }, locks.wallet(beforeLock.summary.wallet.address));
    const now = daemon.clock();
    if (typeof actor !== "string" && !(await findActivePrincipal(tx, vault.rowKey, actor.id))) {
      throw new ClavionError("unauthorized", "This credential was revoked.");
    }
    const approval = await findApproval(tx, vault.rowKey, requestId);
    if (approval?.state !== "pending" || approval.expiresAt <= now) {
      const fate = approval?.decidedBy
        ? `was already answered by ${approval.decidedBy}`
        : "has expired or was withdrawn";
      throw new ClavionError("not_found", `This request ${fate}.`);
    }
    const waiting = await getIntent(tx, approval.intentRef);
    const by = nameOf(actor);
    if (!approved)
      return closeIntent(tx, waiting, { state: "declined", actor, reason: `Declined by ${by}`, comment }, now);

    const { expiresAt, summary, maxFeeWei } = await grantApproval(tx, vault.rowKey, approval, { by, now });
    const moved = await moveIntent(tx, waiting, { state: "approved", reasons: waiting.reasons, expiresAt }, now);
    await publish(
      tx,
      { type: "approval_closed", requestId, intentRef: moved.ref, outcome: "approved", by },
      ownerOf(moved),
    );
    const data = {
      requestId,
      description: summary.expectedOutcome,
      txRequestHash: summary.txRequestHash,
      maxFeeWei,
      comment,
    };
    await appendAudit(tx, intentEvent(moved, "approval_granted", data, { at: now, actor }));
    return moved;
  });
}
