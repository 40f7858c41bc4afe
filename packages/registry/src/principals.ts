import { locks, type Reader, type RowKey, type Tx } from "@clavion/store";
import { ClavionError, inertText, newId, type Principal, type Role, type WalletId } from "@clavion/types/internal";
import { keyFingerprint, type Profile } from "@clavion/types/internal/api/auth";
import type { PrincipalView } from "@clavion/types/internal/api/principals";
import { insertAccess } from "./access.js";
import {
  checked,
  findRow,
  findRowByKey,
  isDamaged,
  isNameTaken,
  nameKey,
  PRINCIPALS_LOCK,
  tagged,
  toPrincipal,
} from "./principal-rows.js";
import { assertUsableKey, refusal } from "./proofs.js";
import { db, type PrincipalRow } from "./schema.js";
import { hashToken, newToken } from "./tokens.js";

type Credential = { publicKey: string } | { tokenHash: string };

export function newRow(role: Role, profile: Profile, credential: Credential, now: number): PrincipalRow {
  return {
    id: newId(),
    role,
    name: profile.name,
    name_key: nameKey(profile.name),
    version: profile.version ?? null,
    description: profile.description ?? null,
    token_hash: "tokenHash" in credential ? credential.tokenHash : null,
    public_key: "publicKey" in credential ? credential.publicKey : null,
    access_version: 0,
    registered_at: now,
    revoked_at: null,
    tag: null,
  };
}

async function insert(tx: Tx, rowKey: RowKey, row: PrincipalRow): Promise<Principal> {
  await tx.lock(PRINCIPALS_LOCK);
  if (row.role === "operator") {
    // Someone may have used a bootstrap token and gone, before `init` made the vault. That row must not keep its name.
    await db(tx).deleteFrom("principals").where("role", "=", "operator").where("tag", "is", null).execute();
  }
  if (await isNameTaken(tx, row.name)) {
    throw new ClavionError(
      "conflict",
      `The name "${inertText(row.name)}" is taken. Choose another, or revoke the one that has it.`,
    );
  }
  if (row.public_key !== null && (await findRowByKey(tx, row.public_key))) {
    throw new ClavionError(
      "conflict",
      "This key is registered already, or was revoked. Make a new key for each role and program.",
    );
  }
  await db(tx).insertInto("principals").values(tagged(rowKey, row)).execute();
  return toPrincipal(row);
}

/** Adds a client or an approver. Only the token's hash is kept. */
export async function addWithToken(
  tx: Tx,
  rowKey: RowKey,
  entry: Profile & { role: "client" | "approver"; walletIds?: readonly WalletId[] },
  now: number,
): Promise<{ principal: Principal; token: string }> {
  const token = newToken("bearer");
  const row = newRow(entry.role, entry, { tokenHash: hashToken(token) }, now);
  const principal = await insert(tx, rowKey, row);
  await insertAccess(tx, rowKey, row, entry.walletIds ?? []);
  return { principal, token };
}

/** Adds the holder of an Ed25519 key, given in lowercase hex. */
export async function addWithKey(
  tx: Tx,
  rowKey: RowKey,
  entry: Profile & { role: Role; publicKey: string },
  now: number,
): Promise<Principal> {
  assertUsableKey(entry.publicKey);
  return insert(tx, rowKey, newRow(entry.role, entry, { publicKey: entry.publicKey }, now));
}

export async function findActivePrincipal(
  reader: Reader,
  rowKey: RowKey,
  idOrName: string,
): Promise<Principal | undefined> {
  const row = await findRow(reader, idOrName);
  return row && checked(rowKey, row).revoked_at === null ? toPrincipal(row) : undefined;
}

/** `undefined` for a stranger. A revoked key throws `unauthorized`, so that its holder can't simply apply again. */
export async function findKeyHolder(reader: Reader, rowKey: RowKey, publicKey: string): Promise<Principal | undefined> {
  const row = await findRowByKey(reader, publicKey);
  if (!row) return undefined;
  if (checked(rowKey, row).revoked_at === null) return toPrincipal(row);
  throw refusal("revoked_key", "This key was revoked for good. Make a new key, and ask an operator to admit it.");
}

function toView(rowKey: RowKey, row: PrincipalRow): PrincipalView {
  const damaged = isDamaged(rowKey, row);
  const publicKey = row.public_key !== null && /^[0-9a-f]{64}$/.test(row.public_key) ? row.public_key : undefined;
  return {
    ...toPrincipal(row),
    version: row.version ?? undefined,
    description: row.description ?? undefined,
    credential: row.public_key === null ? "token" : "key",
    publicKey,
    fingerprint: publicKey && keyFingerprint(publicKey),
    registeredAt: row.registered_at,
    revokedAt: row.revoked_at ?? undefined,
    status: damaged ? "damaged" : row.revoked_at === null ? "active" : "revoked",
  };
}

/** For display, never for a decision: it also finds the revoked and the damaged. */
export async function describePrincipal(
  reader: Reader,
  rowKey: RowKey,
  idOrName: string,
): Promise<PrincipalView | undefined> {
  const row = await findRow(reader, idOrName);
  return row && toView(rowKey, row);
}

/** For display, never for a decision: it includes the revoked and the damaged. Oldest first. */
export async function listPrincipals(reader: Reader, rowKey: RowKey, roles: readonly Role[]): Promise<PrincipalView[]> {
  const rows = await db(reader)
    .selectFrom("principals")
    .selectAll()
    .where("role", "in", roles)
    .orderBy("registered_at")
    .orderBy("name_key")
    .execute();
  return rows.map((row) => toView(rowKey, row));
}

/**
 * Waits for signatures in progress, so none follows it. A damaged row can be revoked: that is how one is cleared.
 * Returns false if there was nothing left to revoke.
 */
export async function revokePrincipal(tx: Tx, rowKey: RowKey, id: string, now: number): Promise<boolean> {
  await tx.lock(locks.rights, PRINCIPALS_LOCK);
  const row = await findRow(tx, id);
  if (!row || (row.revoked_at !== null && !isDamaged(rowKey, row))) return false;
  if (row.role === "operator") {
    const operators = await listPrincipals(tx, rowKey, ["operator"]);
    if (!operators.some((other) => other.id !== row.id && other.status === "active")) {
      throw new ClavionError(
        "conflict",
        `"${inertText(row.name)}" is the last operator, and without one nobody could manage this daemon. Add another first.`,
      );
    }
  }
  const { revoked_at, tag } = tagged(rowKey, { ...row, revoked_at: now });
  await db(tx).updateTable("principals").set({ revoked_at, tag }).where("id", "=", row.id).execute();
  await db(tx).deleteFrom("sessions").where("principal_id", "=", row.id).execute();
  await db(tx).deleteFrom("wallet_access").where("client_id", "=", row.id).execute();
  await db(tx).deleteFrom("enrolments").where("issued_by", "=", row.id).execute();
  return true;
}
