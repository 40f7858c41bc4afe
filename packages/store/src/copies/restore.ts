import { existsSync, readFileSync, statSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ClavionError, inertText } from "@clavion/types/internal";
import { lockFolder } from "../folder-lock.js";
import { applyMissing, type Migration } from "../migrations.js";
import { movedMarker, openStore, type StoreLocation, sqliteFile } from "../open.js";
import { openSqlite } from "../sqlite.js";
import type { Tx } from "../store.js";
import { asideName, holdsData, SQLITE_FILES, setFilesAside, setTablesAside, syncFolder } from "./aside.js";
import { type BackupHeader, backupContents, readBackup } from "./backup.js";
import { writeContents } from "./contents.js";

export interface RestoreOptions {
  readonly migrations: readonly Migration[];
  /** Allows present data to be set aside. Nothing is ever deleted. */
  readonly replace: boolean;
  /** Which of the backup's files may be written to the data folder. */
  acceptsFile(name: string): boolean;
  /** Runs in the restoring transaction, so that the data never exists without what this adds. */
  finish(tx: Tx, backup: BackupHeader): Promise<void>;
}

export interface Restored {
  readonly createdAt: number;
  readonly rows: number;
  /** Where what was replaced is now. */
  readonly keptFolder: string | undefined;
  readonly keptSchema: string | undefined;
}

type Load = (tx: Tx) => Promise<void>;

async function restoreSqlite(folder: string, aside: string, replace: boolean, load: Load): Promise<void> {
  const unlock = await lockFolder(folder);
  const workshop = join(folder, "restoring");
  try {
    const size = statSync(sqliteFile(folder), { throwIfNoEntry: false })?.size ?? 0;
    if (!replace && (size > 0 || existsSync(movedMarker(folder)))) throw holdsData(folder);
    await rm(workshop, { recursive: true, force: true });
    const store = openSqlite(sqliteFile(workshop));
    await store.transaction(load).finally(() => store.close());
    // Closing folds the log into the file, and keeps quiet if it can't.
    if (existsSync(`${sqliteFile(workshop)}-wal`)) {
      throw new ClavionError("storage_unavailable", "The database's disk is full. Free some space, then try again.");
    }
    await setFilesAside(folder, [...SQLITE_FILES, "moved-to-postgres"], aside);
    await rename(sqliteFile(workshop), sqliteFile(folder));
    await syncFolder(folder);
  } finally {
    await rm(workshop, { recursive: true, force: true }).finally(unlock);
  }
}

async function restorePostgres(location: StoreLocation, aside: string, replace: boolean, load: Load): Promise<boolean> {
  const store = await openStore(location);
  const restore = async (tx: Tx): Promise<boolean> => {
    const kept = await setTablesAside(tx, aside, replace);
    await load(tx);
    return kept;
  };
  return store.transaction(restore, { patient: true }).finally(() => store.close());
}

/** Puts a backup from either kind of database, and from this or any earlier version, into either kind. */
export async function restoreBackup(location: StoreLocation, file: string, options: RestoreOptions): Promise<Restored> {
  const { folder } = location;
  const { migrations, replace } = options;
  const backup = await readBackup(file);
  const unknown = backup.steps.find((step) => !migrations.some(({ name }) => name === step));
  if (unknown) {
    throw new ClavionError(
      "bad_request",
      `${file} was made by a newer Clavion (it has the schema step ${inertText(unknown, 80)}). Upgrade Clavion to restore it.`,
    );
  }
  const files = Object.entries(backup.files).filter(
    ([name, data]) =>
      options.acceptsFile(name) &&
      !(existsSync(join(folder, name)) && readFileSync(join(folder, name), "base64") === data),
  );
  const names = files.map(([name]) => name);
  if (!replace && names.some((name) => existsSync(join(folder, name)))) throw holdsData(folder);

  async function load(tx: Tx): Promise<void> {
    // The rows go into the schema that they came from, which is then brought up to date like any old database.
    await applyMissing(
      tx,
      migrations.filter(({ name }) => backup.steps.includes(name)),
    );
    await writeContents(tx, backupContents(file));
    await applyMissing(tx, migrations);
    await options.finish(tx, backup);
  }
  const aside = asideName("replaced");
  let keptSchema: string | undefined;
  if (!location.databaseUrl) await restoreSqlite(folder, aside, replace, load);
  else if (await restorePostgres(location, aside, replace, load)) keptSchema = aside;

  await setFilesAside(folder, names, aside);
  for (const [name, data] of files) {
    await mkdir(dirname(join(folder, name)), { recursive: true, mode: 0o700 });
    await writeFile(join(folder, name), data, { encoding: "base64", mode: 0o600, flag: "wx", flush: true });
  }
  const keptFolder = existsSync(join(folder, aside)) ? join(folder, aside) : undefined;
  return { createdAt: backup.createdAt, rows: backup.rows, keptFolder, keptSchema };
}
