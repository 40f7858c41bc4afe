import { IntegrityError, type Reader, type RowKey } from "@clavion/store";
import type { Principal, PrincipalId } from "@clavion/types/internal";
import { db, type PrincipalRow } from "./schema.js";

/** Held while a principal is added or changed. It is what keeps keys, and active names, unique. */
export const PRINCIPALS_LOCK = "principals";

type Fields = Omit<PrincipalRow, "tag">;

function fieldsOf(row: Fields): (string | number | null)[] {
  return [
    row.id,
    row.role,
    row.name,
    row.name_key,
    row.version,
    row.description,
    row.token_hash,
    row.public_key,
    row.access_version,
    row.registered_at,
    row.revoked_at,
  ];
}

export function tagged(rowKey: RowKey, row: Fields): PrincipalRow {
  return { ...row, tag: rowKey.tag("principals", fieldsOf(row)) };
}

/** While the vault is sealed nothing can be checked, and no row counts as damaged. */
export function isDamaged(rowKey: RowKey, row: PrincipalRow): boolean {
  return rowKey.available() && !rowKey.verify("principals", fieldsOf(row), row.tag);
}

export function checked(rowKey: RowKey, row: PrincipalRow): PrincipalRow {
  if (isDamaged(rowKey, row)) throw new IntegrityError("principals", row.id);
  return row;
}

export function toPrincipal({ id, role, name }: Fields): Principal {
  return { id, role, name };
}

/** Names that a person would read as the same have the same key. */
export function nameKey(name: string): string {
  return name
    .normalize("NFKC")
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();
}

/** Unchecked. A name means its active holder, or else the one that was revoked last. */
export async function findRow(reader: Reader, idOrName: string): Promise<PrincipalRow | undefined> {
  const key = nameKey(idOrName);
  const rows = await db(reader)
    .selectFrom("principals")
    .selectAll()
    .where((eb) => eb.or([eb("id", "=", key as PrincipalId), eb("name_key", "=", key)]))
    .execute();
  return (
    rows.find((row) => row.id === key) ??
    rows.find((row) => row.revoked_at === null) ??
    rows.sort((a, b) => Number(b.revoked_at) - Number(a.revoked_at))[0]
  );
}

/** Unchecked. A key is registered once, and never again after it is revoked. */
export function findRowByKey(reader: Reader, publicKey: string): Promise<PrincipalRow | undefined> {
  return db(reader).selectFrom("principals").selectAll().where("public_key", "=", publicKey).executeTakeFirst();
}

export async function isNameTaken(reader: Reader, name: string): Promise<boolean> {
  return (await findRow(reader, name))?.revoked_at === null;
}

/** The name itself, or the first of `name-2`, `name-3`, … that is free. */
export async function freeName(reader: Reader, name: string): Promise<string> {
  const stem = Array.from(name).slice(0, 58).join("");
  let candidate = name;
  for (let number = 2; await isNameTaken(reader, candidate); number++) candidate = `${stem}-${number}`;
  return candidate;
}
