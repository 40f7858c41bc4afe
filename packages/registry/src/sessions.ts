import { IntegrityError, prepared, type Reader, type RowKey, type Tx } from "@clavion/store";
import { ClavionError, type Principal, type PrincipalId } from "@clavion/types/internal";
import { MAX_SESSION_SECONDS, type ProofPurpose } from "@clavion/types/internal/api/auth";
import { checked, toPrincipal } from "./principal-rows.js";
import { type CheckedProof, challengeExpiry, isSigned, readServerId } from "./proofs.js";
import { db, type PrincipalRow } from "./schema.js";
import { hashToken, isToken, newToken } from "./tokens.js";

const MAX_SESSIONS_PER_PRINCIPAL = 1000;

type SessionRow = PrincipalRow & { expires_at: number; session_tag: string | null };

/**
 * A new session's bearer token. While the vault is sealed the row can't be tagged, so the token carries the `proof`
 * of the sign-in instead. That is checked against the principal's key on every call, before and after unsealing:
 * a real session outlives the unseal, and no row is ever trusted for having been there.
 */
export async function issueSession(
  tx: Tx,
  rowKey: RowKey,
  session: { principalId: PrincipalId; expiresAt: number; proof?: CheckedProof },
): Promise<string> {
  const { principalId, expiresAt } = session;
  const proof = rowKey.available() ? undefined : session.proof;
  const token = [newToken("session"), ...(proof ? [proof.purpose, proof.challenge, proof.signature] : [])].join(".");
  const hash = hashToken(token);
  const tag = proof ? null : rowKey.tag("sessions", [hash, principalId, expiresAt]);
  const kept = db(tx)
    .selectFrom("sessions")
    .select("token_hash")
    .where("principal_id", "=", principalId)
    .orderBy("expires_at", "desc")
    .limit(MAX_SESSIONS_PER_PRINCIPAL - 1);
  await db(tx)
    .deleteFrom("sessions")
    .where("principal_id", "=", principalId)
    .where("token_hash", "not in", kept)
    .execute();
  await db(tx)
    .insertInto("sessions")
    .values({ token_hash: hash, principal_id: principalId, expires_at: expiresAt, tag })
    .execute();
  return token;
}

export function findSession(reader: Reader, token: string): Promise<SessionRow | undefined> {
  return db(reader)
    .selectFrom("sessions")
    .innerJoin("principals", "id", "principal_id")
    .selectAll("principals")
    .select(["expires_at", "sessions.tag as session_tag"])
    .where("sessions.token_hash", "=", hashToken(token))
    .executeTakeFirst();
}

/** Whether the token holds a signature by this session's principal, recent enough for the session's expiry. */
export async function carriesProof(reader: Reader, token: string, row: SessionRow): Promise<boolean> {
  const [, purpose, challenge, signature] = token.split(".");
  if (!challenge || !signature || row.public_key === null) return false;
  if (row.expires_at > challengeExpiry(challenge) + MAX_SESSION_SECONDS * 1000) return false;
  const subject = { purpose: purpose as ProofPurpose, role: row.role, publicKey: row.public_key, challenge };
  return isSigned({ ...subject, serverId: await readServerId(reader), signature });
}

async function sessionHolder(reader: Reader, rowKey: RowKey, token: string, now: number): Promise<PrincipalRow> {
  const row = await findSession(reader, token);
  if (!row || row.expires_at <= now) {
    throw new ClavionError(
      "unauthorized",
      "This session has expired or was revoked. Sign in again; an operator gets a new token with `clavion operator token`.",
    );
  }
  checked(rowKey, row);
  const intact =
    row.session_tag === null
      ? await carriesProof(reader, token, row)
      : !rowKey.available() || rowKey.verify("sessions", [hashToken(token), row.id, row.expires_at], row.session_tag);
  if (!intact) throw new IntegrityError("sessions", row.id);
  return row;
}

const byTokenHash = prepared((reader, { hash }: { hash: string }) =>
  db(reader).selectFrom("principals").selectAll().where("token_hash", "=", hash),
);

async function tokenHolder(reader: Reader, rowKey: RowKey, token: string): Promise<PrincipalRow> {
  const [row] = await byTokenHash(reader, { hash: hashToken(token) });
  if (row) return checked(rowKey, row);
  throw new ClavionError(
    "unauthorized",
    isToken("enrolment", token)
      ? "This is a one-time enrolment token, not a bearer token. Use it with `clavion operator enrol`."
      : "This daemon doesn't know that token. Check that it was copied whole, or get one with `clavion client add`.",
  );
}

/** Who holds a bearer or session token. While the vault is sealed, tags are not checked: allow little. */
export async function authenticate(reader: Reader, rowKey: RowKey, token: string, now: number): Promise<Principal> {
  const row = isToken("session", token)
    ? await sessionHolder(reader, rowKey, token, now)
    : await tokenHolder(reader, rowKey, token);
  if (row.revoked_at !== null) {
    throw new ClavionError("unauthorized", "This credential was revoked. Ask an operator for a new one.");
  }
  return toPrincipal(row);
}
