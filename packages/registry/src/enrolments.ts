import { IntegrityError, type RowKey, type Tx } from "@clavion/store";
import type { ClavionError, Principal, PrincipalId } from "@clavion/types/internal";
import { freeName, PRINCIPALS_LOCK, tagged, toPrincipal } from "./principal-rows.js";
import { addWithKey, findActivePrincipal, newRow } from "./principals.js";
import { assertUsableKey, refusal } from "./proofs.js";
import { db, type EnrolmentRow } from "./schema.js";
import { carriesProof, findSession } from "./sessions.js";
import { hashToken, newToken } from "./tokens.js";

interface Applicant {
  readonly token: string;
  readonly role: EnrolmentRow["role"];
  readonly name: string;
  readonly publicKey: string;
}

function fieldsOf(row: Omit<EnrolmentRow, "tag">): (string | number | null)[] {
  return [row.token_hash, row.role, row.name, row.issued_by, row.expires_at];
}

function invalidToken(): ClavionError {
  return refusal(
    "invalid_enrolment_token",
    "This one-time token is unknown, used or expired. Get a new one with `clavion console` or `clavion operator add`; a daemon that is not set up prints one when it starts.",
  );
}

/** Removes the token's row. A refusal rolls that back, so a mistake doesn't cost the token. */
async function take(tx: Tx, applicant: Applicant, now: number): Promise<EnrolmentRow> {
  await tx.lock(PRINCIPALS_LOCK);
  const row = await db(tx)
    .deleteFrom("enrolments")
    .where("token_hash", "=", hashToken(applicant.token))
    .returningAll()
    .executeTakeFirst();
  if (!row || row.expires_at <= now) throw invalidToken();
  if (row.role !== applicant.role) throw refusal("wrong_role", `This token enrols an ${row.role}. Ask for that role.`);
  return row;
}

export async function issueInvitation(
  tx: Tx,
  rowKey: RowKey,
  invitation: { role: EnrolmentRow["role"]; name?: string; issuedBy: PrincipalId; expiresAt: number },
): Promise<string> {
  const token = newToken("enrolment");
  const row = {
    token_hash: hashToken(token),
    role: invitation.role,
    name: invitation.name ?? null,
    issued_by: invitation.issuedBy,
    expires_at: invitation.expiresAt,
  };
  await db(tx)
    .insertInto("enrolments")
    .values({ ...row, tag: rowKey.tag("enrolments", fieldsOf(row)) })
    .execute();
  return token;
}

/** An invitation is only as good as the operator who issued it. */
export async function enrolByInvitation(
  tx: Tx,
  rowKey: RowKey,
  applicant: Applicant,
  now: number,
): Promise<{ principal: Principal; invitedBy: Principal }> {
  const row = await take(tx, applicant, now);
  if (row.issued_by === null) throw invalidToken();
  if (!rowKey.verify("enrolments", fieldsOf(row), row.tag)) throw new IntegrityError("enrolments", row.issued_by);
  const invitedBy = await findActivePrincipal(tx, rowKey, row.issued_by);
  if (!invitedBy) throw invalidToken();
  const name = await freeName(tx, row.name ?? applicant.name);
  const principal = await addWithKey(tx, rowKey, { role: row.role, name, publicKey: applicant.publicKey }, now);
  return { principal, invitedBy };
}

/** For a daemon without a vault. Each node, at each start, makes its own; the first to be used voids them all. */
export async function issueBootstrapToken(tx: Tx, expiresAt: number): Promise<string> {
  const token = newToken("enrolment");
  await db(tx)
    .insertInto("enrolments")
    .values({ token_hash: hashToken(token), role: "operator", name: null, issued_by: null, expires_at: expiresAt })
    .execute();
  return token;
}

export async function withdrawBootstrapToken(tx: Tx, token: string): Promise<void> {
  await db(tx).deleteFrom("enrolments").where("token_hash", "=", hashToken(token)).execute();
}

/**
 * Call it only while no vault exists: that, and never an empty table, is what opens bootstrap. The operator's row has
 * no tag, so it is worth nothing to any vault until `adoptFirstOperator`. It replaces one who never set a passphrase.
 */
export async function enrolFirstOperator(tx: Tx, applicant: Applicant, now: number): Promise<Principal> {
  const enrolment = await take(tx, applicant, now);
  if (enrolment.issued_by !== null) throw invalidToken();
  assertUsableKey(applicant.publicKey);
  await db(tx).deleteFrom("enrolments").where("tag", "is", null).execute();
  await db(tx).deleteFrom("principals").where("tag", "is", null).execute();
  const row = newRow("operator", { name: applicant.name }, { publicKey: applicant.publicKey }, now);
  await db(tx).insertInto("principals").values(row).execute();
  return toPrincipal(row);
}

/**
 * In the transaction that creates the vault, with the new vault's key: tags the operator who set the passphrase, and
 * nobody else. The session's own proof shows that the stored key is still the one that the caller holds.
 */
export async function adoptFirstOperator(tx: Tx, rowKey: RowKey, sessionToken: string): Promise<void> {
  await tx.lock(PRINCIPALS_LOCK);
  const row = await findSession(tx, sessionToken);
  const genuine =
    row?.role === "operator" &&
    row.revoked_at === null &&
    row.token_hash === null &&
    (await carriesProof(tx, sessionToken, row));
  if (!genuine) throw new IntegrityError("principals", row?.id ?? "first operator");
  await db(tx)
    .updateTable("principals")
    .set({ tag: tagged(rowKey, row).tag })
    .where("id", "=", row.id)
    .execute();
  await db(tx).deleteFrom("principals").where("id", "!=", row.id).execute();
  await db(tx).deleteFrom("enrolments").execute();
}
