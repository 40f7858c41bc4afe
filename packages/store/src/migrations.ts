import { ClavionError } from "@clavion/types/internal";
import { type CreateTableBuilder, sql } from "kysely";
import { type Reader, type Store, type Tx, tables } from "./store.js";

/**
 * One step of a package's schema. A released one is never edited or renamed.
 * Columns are `text`, `integer`, `bigint` (read as a number: times and counters only) or `bytesType(tx)`, so that
 * both databases behave alike. Amounts are decimal text, and flags are 0 or 1.
 * Backups copy table by table, in any order, so there are no foreign keys.
 */
export interface Migration {
  /** Such as `audit/001-events`. */
  readonly name: string;
  up(tx: Tx): Promise<void>;
}

interface Tables {
  migrations: { name: string; applied_at: number };
}

/** Starts a table whose `id` counts up. On PostgreSQL ids can commit out of order, and can skip. */
export function createTableWithSerialId(tx: Tx, name: string): CreateTableBuilder<string, "id"> {
  const table = tx.db.schema.createTable(name);
  return tx.dialect === "sqlite"
    ? table.addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
    : table.addColumn("id", "bigserial", (column) => column.primaryKey());
}

/** The type of a column that takes a Buffer and gives one back. */
export function bytesType({ dialect }: Reader): "blob" | "bytea" {
  return dialect === "sqlite" ? "blob" : "bytea";
}

export async function applied(reader: Reader): Promise<string[]> {
  const exists =
    reader.dialect === "sqlite"
      ? sql`select 1 from sqlite_master where name = 'migrations'`
      : sql`select 1 from pg_tables where tablename = 'migrations' and schemaname = current_schema()`;
  if ((await exists.execute(reader.db)).rows.length === 0) return [];
  const rows = await tables<Tables>(reader).selectFrom("migrations").select("name").execute();
  return rows.map((row) => row.name);
}

export async function missing(reader: Reader, migrations: readonly Migration[]): Promise<Migration[]> {
  const done = await applied(reader);
  const unknown = done.find((name) => !migrations.some((migration) => migration.name === name));
  if (unknown) {
    throw new ClavionError(
      "storage_unavailable",
      `This database was written by a newer Clavion (it has the schema step ${unknown}), and was left untouched. Upgrade Clavion to open it.`,
    );
  }
  return migrations.filter((migration) => !done.includes(migration.name));
}

export async function applyMissing(tx: Tx, migrations: readonly Migration[]): Promise<void> {
  await tx.lock("migrations");
  await tx.db.schema
    .createTable("migrations")
    .ifNotExists()
    .addColumn("name", "text", (column) => column.primaryKey())
    .addColumn("applied_at", "bigint", (column) => column.notNull())
    .execute();
  for (const migration of await missing(tx, migrations)) {
    await migration.up(tx);
    await tables<Tables>(tx)
      .insertInto("migrations")
      .values({ name: migration.name, applied_at: Date.now() })
      .execute();
  }
}

/** Applies what is missing, all or nothing. Nodes that start together take turns. */
export async function migrate(store: Store, migrations: readonly Migration[]): Promise<void> {
  if ((await missing(store, migrations)).length === 0) return;
  await store.transaction((tx) => applyMissing(tx, migrations), { patient: true });
}
