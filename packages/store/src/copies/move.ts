import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { ClavionError, hasCode } from "@clavion/types/internal";
import { sql } from "kysely";
import { lockFolder } from "../folder-lock.js";
import { applyMissing, type Migration, missing } from "../migrations.js";
import { movedMarker, openStore, sqliteFile } from "../open.js";
import type { Tx } from "../store.js";
import { asideName, SQLITE_FILES, setFilesAside, setTablesAside, syncFolder } from "./aside.js";
import { cursorRows, fingerprint, readContents, tableNames, writeContents } from "./contents.js";
import { type Snapshot, withSqliteSnapshot } from "./snapshot.js";

export interface MoveOptions {
  readonly migrations: readonly Migration[];
  /** Allows what PostgreSQL holds to be set aside. */
  readonly replace: boolean;
  /** Runs in the copying transaction, after the copy has been checked. */
  finish(tx: Tx): Promise<void>;
}

export interface Moved {
  readonly rows: number;
  readonly keptFolder: string;
  readonly keptSchema: string | undefined;
}

const MARKER_TEXT =
  "The data of this folder is in PostgreSQL now. While this file exists, Clavion needs CLAVION_DATABASE_URL.\n";

async function switchTriggers(tx: Tx, change: "enable" | "disable"): Promise<void> {
  for (const name of await tableNames(tx))
    await sql`alter table ${sql.id(name)} ${sql.raw(change)} trigger user`.execute(tx.db);
}

async function copy(tx: Tx, source: Snapshot, migrations: readonly Migration[]): Promise<number> {
  const pending = await missing(source, migrations);
  const expected = await fingerprint(source.contents());
  await applyMissing(
    tx,
    migrations.filter((migration) => !pending.includes(migration)),
  );
  // What triggers would add is in the rows already.
  await switchTriggers(tx, "disable");
  const rows = await writeContents(tx, source.contents());
  await switchTriggers(tx, "enable");
  if ((await fingerprint(readContents(tx, cursorRows))) !== expected) {
    throw new ClavionError(
      "storage_unavailable",
      "What PostgreSQL read back differs from what was copied, so nothing was moved. Check that its database is UTF8.",
    );
  }
  await applyMissing(tx, migrations);
  return rows;
}

/** Copies the folder's SQLite data, reads it back, and retires the original. At no moment can both be started. */
export async function moveToPostgres(folder: string, databaseUrl: string, options: MoveOptions): Promise<Moved> {
  const marker = movedMarker(folder);
  const interrupted = existsSync(marker);
  if (interrupted && !existsSync(sqliteFile(folder))) {
    throw new ClavionError("conflict", `The data of ${folder} has been moved to PostgreSQL already.`);
  }
  const aside = asideName("replaced");
  async function move(tx: Tx, source: Snapshot): Promise<Omit<Moved, "keptFolder">> {
    const kept = await setTablesAside(tx, aside, options.replace);
    const rows = await copy(tx, source, options.migrations);
    await options.finish(tx);
    await writeFile(marker, MARKER_TEXT, { mode: 0o600, flush: true });
    await syncFolder(folder);
    return { rows, keptSchema: kept ? aside : undefined };
  }

  const unlock = await lockFolder(folder);
  try {
    const moved = await withSqliteSnapshot(folder, async (source) => {
      const target = await openStore({ folder, databaseUrl });
      try {
        return await target.transaction((tx) => move(tx, source), { patient: true });
      } catch (error) {
        const mayBeMoved = hasCode(error, "storage_unavailable") && error.details.outcome === "unknown";
        if (!mayBeMoved && !interrupted) await rm(marker, { force: true });
        throw error;
      } finally {
        await target.close();
      }
    });
    await setFilesAside(folder, SQLITE_FILES, aside);
    return { ...moved, keptFolder: join(folder, aside) };
  } finally {
    unlock();
  }
}
