import { existsSync } from "node:fs";
import { join } from "node:path";
import { ClavionError } from "@clavion/types/internal";
import { lockFolder } from "./folder-lock.js";
import { openSqlite } from "./sqlite.js";
import type { Store } from "./store.js";

export interface StoreLocation {
  /** The data folder. */
  readonly folder: string;
  /** PostgreSQL, in place of the folder's SQLite file. */
  readonly databaseUrl?: string | undefined;
}

export const sqliteFile = (folder: string): string => join(folder, "clavion.db");

/** While this file exists, the folder's SQLite data is out of date and must not sign. */
export const movedMarker = (folder: string): string => join(folder, "moved-to-postgres");

export function refuseIfMoved(folder: string): void {
  if (!existsSync(movedMarker(folder))) return;
  throw new ClavionError(
    "storage_unavailable",
    `The data of ${folder} was moved to PostgreSQL. Set CLAVION_DATABASE_URL to that database.`,
  );
}

/** On SQLite this holds the folder until `close()`, and throws `conflict` if another process has it. */
export async function openStore({ folder, databaseUrl }: StoreLocation): Promise<Store> {
  if (databaseUrl) return (await import("./postgres/store.js")).openPostgres(databaseUrl);
  const unlock = await lockFolder(folder);
  try {
    refuseIfMoved(folder);
    const store = openSqlite(sqliteFile(folder));
    return { ...store, close: () => store.close().finally(unlock) };
  } catch (error) {
    unlock();
    throw error;
  }
}
