import type { Migration } from "@clavion/store";
import { sql } from "kysely";

export interface SkillRow {
  /** Of this registration: a name that is registered again gets another. */
  id: string;
  name: string;
  /** JSON. Its hashes authenticate the rows of `skill_files`. */
  manifest: string;
  manifest_hash: string;
  registered_at: number;
  revoked_at: number | null;
  tag: string;
}

export interface SkillTables {
  skills: SkillRow;
  skill_files: { skill_id: string; path: string; base64: string };
}

export const migrations: Migration[] = [
  {
    name: "registry/002-skills",
    async up({ db: { schema } }) {
      await schema
        .createTable("skills")
        .addColumn("id", "text", (column) => column.primaryKey())
        .addColumn("name", "text", (column) => column.notNull())
        .addColumn("manifest", "text", (column) => column.notNull())
        .addColumn("manifest_hash", "text", (column) => column.notNull())
        .addColumn("registered_at", "bigint", (column) => column.notNull())
        .addColumn("revoked_at", "bigint")
        .addColumn("tag", "text", (column) => column.notNull())
        .execute();
      await schema
        .createIndex("skills_active_name")
        .unique()
        .on("skills")
        .column("name")
        .where(sql.ref("revoked_at"), "is", null)
        .execute();
      await schema
        .createTable("skill_files")
        .addColumn("skill_id", "text", (column) => column.notNull())
        .addColumn("path", "text", (column) => column.notNull())
        .addColumn("base64", "text", (column) => column.notNull())
        .addPrimaryKeyConstraint("skill_files_key", ["skill_id", "path"])
        .execute();
    },
  },
];
