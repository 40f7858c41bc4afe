import { randomUUID } from "node:crypto";
import { IntegrityError, type Reader, type RowKey, type Tx } from "@clavion/store";
import { ClavionError, type Principal } from "@clavion/types/internal";
import { keyFingerprint, PAIRING_SECONDS, type Profile } from "@clavion/types/internal/api/auth";
import type { PendingPairing } from "@clavion/types/internal/api/principals";
import { freeName, PRINCIPALS_LOCK } from "./principal-rows.js";
import { addWithKey, findKeyHolder } from "./principals.js";
import { assertUsableKey, type CheckedProof, spendChallenge } from "./proofs.js";
import { db, type PairingRow } from "./schema.js";

// Anyone may ask, so all that a stranger can store is bounded, and one address can't use up the room of the others.
const ATTEMPTS_PER_MINUTE = { source: 20, all: 600 };
const PENDING = { source: 5, all: 50 };
const PAIRINGS_LOCK = "pairings";

function fieldsOf(row: Omit<PairingRow, "tag">): (string | number | null)[] {
  const { id, public_key, name, version, description, source, state, created_at, expires_at } = row;
  return [id, public_key, name, version, description, source, state, created_at, expires_at];
}

function isIntact(rowKey: RowKey, row: PairingRow): boolean {
  return rowKey.verify("pairings", fieldsOf(row), row.tag);
}

function toView(row: PairingRow): PendingPairing {
  return {
    id: row.id,
    name: row.name,
    version: row.version ?? undefined,
    description: row.description ?? undefined,
    publicKey: row.public_key,
    fingerprint: keyFingerprint(row.public_key),
    source: row.source,
    createdAt: row.created_at,
    expiresAt: row.expires_at,
  };
}

function findPairing(reader: Reader, id: string): Promise<PairingRow | undefined> {
  return db(reader).selectFrom("pairings").selectAll().where("id", "=", id).executeTakeFirst();
}

function isFull(sources: readonly (string | null)[], source: string, limit: { source: number; all: number }): boolean {
  return sources.length >= limit.all || sources.filter((other) => other === source).length >= limit.source;
}

/** Uses the challenge up and counts the attempt. Commit it by itself, so that a refused attempt counts too. */
export async function countPairingAttempt(tx: Tx, proof: CheckedProof, source: string, now: number): Promise<void> {
  await tx.lock(PAIRINGS_LOCK);
  const recent = await db(tx)
    .selectFrom("spent_challenges")
    .select("pairing_source")
    .where("expires_at", ">", now)
    .where("pairing_source", "is not", null)
    .execute();
  const sources = recent.map((row) => row.pairing_source);
  if (isFull(sources, source, ATTEMPTS_PER_MINUTE)) {
    throw new ClavionError("rate_limited", "Too many pairing requests in the past minute. Try again in a minute.", {
      details: { retryAfterSeconds: 60 },
    });
  }
  await spendChallenge(tx, proof, source);
}

/** Oldest first. None can be checked or answered while the vault is sealed, and a forged one is never shown. */
export async function pendingPairings(reader: Reader, rowKey: RowKey, now: number): Promise<PendingPairing[]> {
  if (!rowKey.available()) return [];
  const rows = await db(reader)
    .selectFrom("pairings")
    .selectAll()
    .where("state", "=", "pending")
    .where("expires_at", ">", now)
    .orderBy("created_at")
    .execute();
  return rows.filter((row) => isIntact(rowKey, row)).map(toView);
}

export type PairingStart =
  | { readonly kind: "known"; readonly principal: Principal }
  | { readonly kind: "joined" | "opened"; readonly pairing: PendingPairing };

export async function openPairing(
  tx: Tx,
  rowKey: RowKey,
  request: Profile & { publicKey: string; source: string; operatorOnline: boolean },
  now: number,
): Promise<PairingStart> {
  await tx.lock(PAIRINGS_LOCK);
  const principal = await findKeyHolder(tx, rowKey, request.publicKey);
  if (principal) return { kind: "known", principal };
  const pending = await pendingPairings(tx, rowKey, now);
  const same = pending.find((pairing) => pairing.publicKey === request.publicKey);
  if (same) return { kind: "joined", pairing: same };

  assertUsableKey(request.publicKey);
  if (!request.operatorOnline) {
    throw new ClavionError(
      "no_operators_online",
      "No operator is online to admit this client. Ask one to open the console or run `clavion approvals watch`, then try again.",
    );
  }
  const sources = pending.map((pairing) => pairing.source);
  if (isFull(sources, request.source, PENDING)) {
    throw new ClavionError("rate_limited", "Too many pairing requests are waiting. Try again once they are answered.");
  }
  const fields = {
    id: randomUUID(),
    public_key: request.publicKey,
    name: await freeName(tx, request.name),
    version: request.version ?? null,
    description: request.description ?? null,
    source: request.source,
    state: "pending" as const,
    created_at: now,
    expires_at: now + PAIRING_SECONDS * 1000,
  };
  const row = { ...fields, tag: rowKey.tag("pairings", fieldsOf(fields)) };
  await db(tx).insertInto("pairings").values(row).execute();
  return { kind: "opened", pairing: toView(row) };
}

/** The first answer wins. An approval adds the client, with no wallet. */
export async function decidePairing(
  tx: Tx,
  rowKey: RowKey,
  answer: { id: string; approved: boolean },
  now: number,
): Promise<{ pairing: PendingPairing; client?: Principal }> {
  await tx.lock(PAIRINGS_LOCK, PRINCIPALS_LOCK);
  const row = await findPairing(tx, answer.id);
  if (row && !isIntact(rowKey, row)) throw new IntegrityError("pairings", row.id);
  if (row?.state !== "pending" || row.expires_at <= now) {
    throw new ClavionError("not_found", "No such pairing request is waiting: it was answered already, or has expired.");
  }
  const state = answer.approved ? "approved" : "denied";
  const tag = rowKey.tag("pairings", fieldsOf({ ...row, state }));
  await db(tx).updateTable("pairings").set({ state, tag }).where("id", "=", row.id).execute();
  const pairing = toView(row);
  if (!answer.approved) return { pairing };
  const name = await freeName(tx, row.name);
  return { pairing, client: await addWithKey(tx, rowKey, { ...pairing, name, role: "client" }, now) };
}

/** Tells a waiting caller when to stop waiting. It confers nothing: the client's own row does. */
export async function pairingState(reader: Reader, id: string, now: number): Promise<PairingRow["state"] | "expired"> {
  const row = await findPairing(reader, id);
  return !row || (row.state === "pending" && row.expires_at <= now) ? "expired" : row.state;
}
