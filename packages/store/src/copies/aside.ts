import { existsSync } from "node:fs";
import { mkdir, open, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ClavionError } from "@clavion/types/internal";
import { sql } from "kysely";
import type { Tx } from "../store.js";
import { tableNames } from "./contents.js";

/** The side files hold the latest commits of a daemon that was killed, so they go wherever the database goes. */
export const SQLITE_FILES = ["clavion.db", "clavion.db-wal", "clavion.db-shm"];

/** Such as `replaced_20270131_140502_123`, which suits a folder and a schema alike. */
export function asideName(why: string): string {
  return `${why}_${new Date().toISOString().replace(/[-:Z]/g, "").replace(/[T.]/g, "_")}`;
}

/** Makes a rename in the folder survive a power cut. Windows can't, and does not need to. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

/** Moves those of the files that exist into a subfolder, and says whether there were any. */
export async function setFilesAside(folder: string, names: readonly string[], aside: string): Promise<boolean> {
  const present = names.filter((name) => existsSync(join(folder, name)));
  for (const name of present) {
    await mkdir(dirname(join(folder, aside, name)), { recursive: true, mode: 0o700 });
    await rename(join(folder, name), join(folder, aside, name));
  }
  return present.length > 0;
}

export function holdsData(where: string): ClavionError {
  return new ClavionError(
    "conflict",
    `${where} holds data already. Add --replace to go ahead; the present data is then kept aside.`,
  );
}

/** Empties a PostgreSQL database into the schema `aside`, if `replace` allows. Says whether it held anything. */
export async function setTablesAside(tx: Tx, aside: string, replace: boolean): Promise<boolean> {
  // A node that starts from now on waits here, or for the tables.
  await tx.lock("migrations");
  const nodes = await sql`select 1 from pg_stat_activity
    where datname = current_database() and application_name = 'clavion-relay'`.execute(tx.db);
  if (nodes.rows.length > 1) {
    throw new ClavionError(
      "conflict",
      "A Clavion daemon is running on this PostgreSQL database. Stop every node first.",
    );
  }
  const names = await tableNames(tx);
  if (names.length === 0) return false;
  if (!replace) throw holdsData("This PostgreSQL database");
  await sql`create schema ${sql.id(aside)}`.execute(tx.db);
  for (const name of names) await sql`alter table ${sql.id(name)} set schema ${sql.id(aside)}`.execute(tx.db);
  // Those of the triggers, which the migrations are about to create again.
  const functions = await sql<{ signature: string }>`select distinct tgfoid::regprocedure::text as signature
    from pg_trigger join pg_class on pg_class.oid = tgrelid
    where relnamespace = ${aside}::regnamespace and not tgisinternal`.execute(tx.db);
  for (const { signature } of functions.rows) {
    await sql`alter function ${sql.raw(signature)} set schema ${sql.id(aside)}`.execute(tx.db);
  }
  return true;
}
