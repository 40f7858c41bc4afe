import { IntegrityError, locks, type Reader, type RowKey, type Tx, tables } from "@clavion/store";
import type { Hex } from "@clavion/types/internal";
import { type Manifest, skillPath } from "@clavion/types/internal/api/skills";
import { type SkillFiles, sha256Of } from "./content.js";
import type { SkillRow, SkillTables } from "./tables.js";

const SKILLS_LOCK = "skills";

export interface Skill {
  /** Of this registration. */
  readonly id: string;
  readonly manifest: Manifest;
  readonly manifestHash: Hex;
  readonly registeredAt: number;
  readonly revokedAt: number | null;
}

function fieldsOf(row: Omit<SkillRow, "tag">): (string | number | null)[] {
  return [row.id, row.name, row.manifest, row.manifest_hash, row.registered_at, row.revoked_at];
}

/** While the vault is sealed nothing can be checked, and nothing runs. */
function isIntact(rowKey: RowKey, row: SkillRow): boolean {
  return !rowKey.available() || rowKey.verify("skills", fieldsOf(row), row.tag);
}

function fromRow(row: SkillRow): Skill {
  return {
    id: row.id,
    manifest: JSON.parse(row.manifest),
    manifestHash: row.manifest_hash as Hex,
    registeredAt: row.registered_at,
    revokedAt: row.revoked_at,
  };
}

function activeRow(reader: Reader, name: string): Promise<SkillRow | undefined> {
  const rows = tables<SkillTables>(reader).selectFrom("skills").selectAll();
  return rows.where("name", "=", name).where("revoked_at", "is", null).executeTakeFirst();
}

export async function activeSkill(reader: Reader, rowKey: RowKey, name: string): Promise<Skill | undefined> {
  const row = await activeRow(reader, name);
  if (row && !isIntact(rowKey, row)) throw new IntegrityError("skills", name);
  return row && fromRow(row);
}

/** Active ones by name, then revoked ones, latest first. A damaged row is only named, so that it hides no other. */
export async function listSkills(
  reader: Reader,
  rowKey: RowKey,
  { revoked }: { revoked: boolean },
): Promise<{ skills: Skill[]; damaged: string[] }> {
  const query = tables<SkillTables>(reader).selectFrom("skills").selectAll();
  const rows = await (revoked ? query : query.where("revoked_at", "is", null)).execute();
  const endOf = (row: SkillRow): number => row.revoked_at ?? Number.MAX_SAFE_INTEGER;
  rows.sort((a, b) => endOf(b) - endOf(a) || (a.name < b.name ? -1 : 1));
  return {
    skills: rows.filter((row) => isIntact(rowKey, row)).map(fromRow),
    damaged: rows.filter((row) => !isIntact(rowKey, row)).map(({ name }) => name),
  };
}

/** False while a skill of that name is active. */
export async function addSkill(
  tx: Tx,
  rowKey: RowKey,
  { manifest, manifestHash, files }: Pick<Skill, "manifest" | "manifestHash"> & { files: SkillFiles },
  now: number,
): Promise<boolean> {
  await tx.lock(SKILLS_LOCK);
  if (await activeRow(tx, manifest.name)) return false;
  const row = {
    id: crypto.randomUUID(),
    name: manifest.name,
    manifest: JSON.stringify(manifest),
    manifest_hash: manifestHash,
    registered_at: now,
    revoked_at: null,
  };
  const db = tables<SkillTables>(tx);
  await db
    .insertInto("skills")
    .values({ ...row, tag: rowKey.tag("skills", fieldsOf(row)) })
    .execute();
  await db
    .insertInto("skill_files")
    .values([...files].map(([path, bytes]) => ({ skill_id: row.id, path, base64: bytes.toString("base64") })))
    .execute();
  return true;
}

/** The bytes that were verified at registration, checked again. */
export async function loadFiles(reader: Reader, { id, manifest }: Skill): Promise<SkillFiles> {
  const rows = await tables<SkillTables>(reader)
    .selectFrom("skill_files")
    .selectAll()
    .where("skill_id", "=", id)
    .execute();
  return new Map(
    manifest.files.map((file) => {
      const path = skillPath(file.path);
      const bytes = Buffer.from(rows.find((row) => row.path === path)?.base64 ?? "", "base64");
      if (sha256Of(bytes) !== file.sha256) throw new IntegrityError("skill_files", `${manifest.name}/${path}`);
      return [path, bytes];
    }),
  );
}

/** Revokes the active skill of that name, if any, after any signature in progress. */
export async function revokeSkill(
  tx: Tx,
  rowKey: RowKey,
  name: string,
  now: number,
): Promise<{ id: string; manifestHash: string } | undefined> {
  await tx.lock(locks.rights, SKILLS_LOCK);
  const row = await activeRow(tx, name);
  if (!row) return undefined;
  const db = tables<SkillTables>(tx);
  if (isIntact(rowKey, row)) {
    const tag = rowKey.tag("skills", fieldsOf({ ...row, revoked_at: now }));
    await db.updateTable("skills").set({ revoked_at: now, tag }).where("id", "=", row.id).execute();
  } else {
    // A new tag would vouch for what was forged.
    await db.deleteFrom("skills").where("id", "=", row.id).execute();
    await db.deleteFrom("skill_files").where("skill_id", "=", row.id).execute();
  }
  return { id: row.id, manifestHash: row.manifest_hash };
}
