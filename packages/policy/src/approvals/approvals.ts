import { IntegrityError, type Reader, type RowKey, type Tx, tables } from "@clavion/store";
import {
  ClavionError,
  type IntentRef,
  newId,
  type PrincipalId,
  type RequestId,
  type Summary,
} from "@clavion/types/internal";
import type { ApprovalRow, ApprovalTables } from "./tables.js";

/** How long a request waits for a person unless it says otherwise, and then how long an approval waits to be used. */
export const APPROVAL_LIFETIME_MS = 300_000;

/** Only the open states confer anything, so only they carry a tag, and an approval can be closed while sealed. */
type OpenState = "pending" | "approved";
type ClosedState = "declined" | "expired" | "cancelled" | "used";

export interface Approval {
  readonly requestId: RequestId;
  readonly intentRef: IntentRef;
  readonly clientId: PrincipalId;
  /** A hash of the client, the whole intent and the built transaction. */
  readonly binding: string;
  readonly summary: Summary;
  readonly maxFeeWei: bigint;
  readonly state: OpenState | ClosedState;
  readonly decidedBy: string | undefined;
  readonly createdAt: number;
  readonly expiresAt: number;
}

function tagged(row: Omit<ApprovalRow, "tag">): (string | number | null)[] {
  const { request_id, intent_ref, client_id, binding, summary, max_fee_wei, state, decided_by, expires_at } = row;
  return [request_id, intent_ref, client_id, binding, summary, max_fee_wei, state, decided_by, expires_at];
}

function toRow(rowKey: RowKey, approval: Approval): ApprovalRow {
  const row = {
    request_id: approval.requestId,
    intent_ref: approval.intentRef,
    client_id: approval.clientId,
    binding: approval.binding,
    summary: JSON.stringify(approval.summary),
    max_fee_wei: approval.maxFeeWei.toString(),
    state: approval.state,
    decided_by: approval.decidedBy ?? null,
    created_at: approval.createdAt,
    expires_at: approval.expiresAt,
  };
  return { ...row, tag: rowKey.tag("approvals", tagged(row)) };
}

function damageTo(rowKey: RowKey, row: ApprovalRow): IntegrityError | undefined {
  const open = row.state === "pending" || row.state === "approved";
  const damaged = open && rowKey.available() && !rowKey.verify("approvals", tagged(row), row.tag);
  return damaged ? new IntegrityError("approvals", row.request_id) : undefined;
}

function toApproval(row: ApprovalRow): Approval {
  return {
    requestId: row.request_id as RequestId,
    intentRef: row.intent_ref as IntentRef,
    clientId: row.client_id as PrincipalId,
    binding: row.binding,
    summary: JSON.parse(row.summary) as Summary,
    maxFeeWei: BigInt(row.max_fee_wei),
    state: row.state as Approval["state"],
    decidedBy: row.decided_by ?? undefined,
    createdAt: row.created_at,
    expiresAt: row.expires_at,
  };
}

/** Stores a request for a person, unless the client already has `maxPending` waiting. */
export async function requestApproval(
  tx: Tx,
  rowKey: RowKey,
  request: Pick<Approval, "intentRef" | "clientId" | "binding" | "summary" | "maxFeeWei">,
  options: { now: number; maxPending: number; expiresAt?: number },
): Promise<Approval> {
  const { now, maxPending, expiresAt = now + APPROVAL_LIFETIME_MS } = options;
  const db = tables<ApprovalTables>(tx);
  // The cap spans wallets, so the wallet's lock does not cover it.
  await tx.lock(`pending:${request.clientId}`);
  const waiting = await db
    .selectFrom("approvals")
    .select("request_id")
    .where("state", "=", "pending")
    .where("client_id", "=", request.clientId)
    .where("expires_at", ">", now)
    .execute();
  if (waiting.length >= maxPending) {
    throw new ClavionError(
      "too_many_pending",
      `This client already has ${waiting.length} requests waiting for a person (limit: ${maxPending}). Wait for an answer, or cancel one.`,
    );
  }
  const approval: Approval = {
    ...request,
    requestId: newId(),
    state: "pending",
    decidedBy: undefined,
    createdAt: now,
    expiresAt,
  };
  await db.insertInto("approvals").values(toRow(rowKey, approval)).execute();
  return approval;
}

export async function findApproval(reader: Reader, rowKey: RowKey, requestId: string): Promise<Approval | undefined> {
  const row = await tables<ApprovalTables>(reader)
    .selectFrom("approvals")
    .selectAll()
    .where("request_id", "=", requestId)
    .executeTakeFirst();
  const damage = row && damageTo(rowKey, row);
  if (damage) throw damage;
  return row && toApproval(row);
}

/** One damaged request must not hide the others, so it is set apart. */
export async function pendingApprovals(
  reader: Reader,
  rowKey: RowKey,
  now: number,
): Promise<{ pending: Approval[]; damaged: IntegrityError[] }> {
  const rows = await tables<ApprovalTables>(reader)
    .selectFrom("approvals")
    .selectAll()
    .where("state", "=", "pending")
    .where("expires_at", ">", now)
    .orderBy("created_at")
    .execute();
  const read = rows.map((row) => damageTo(rowKey, row) ?? toApproval(row));
  return {
    pending: read.filter((item): item is Approval => !(item instanceof IntegrityError)),
    damaged: read.filter((item) => item instanceof IntegrityError),
  };
}

/** Under the wallet's lock, for a request that was read as pending under that lock. */
export async function grantApproval(
  tx: Tx,
  rowKey: RowKey,
  pending: Approval,
  options: { by: string; now: number },
): Promise<Approval> {
  const expiresAt = options.now + APPROVAL_LIFETIME_MS;
  const approval: Approval = { ...pending, state: "approved", decidedBy: options.by, expiresAt };
  const { state, decided_by, expires_at, tag } = toRow(rowKey, approval);
  await tables<ApprovalTables>(tx)
    .updateTable("approvals")
    .set({ state, decided_by, expires_at, tag })
    .where("request_id", "=", pending.requestId)
    .execute();
  return approval;
}

/** Under the wallet's lock. One that is closed already stays as it is. */
export async function closeApproval(tx: Tx, requestId: RequestId, state: ClosedState, by?: string): Promise<void> {
  await tables<ApprovalTables>(tx)
    .updateTable("approvals")
    .set({ state, tag: null, decided_by: by })
    .where("request_id", "=", requestId)
    .where("state", "in", ["pending", "approved"])
    .execute();
}
