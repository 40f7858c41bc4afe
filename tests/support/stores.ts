import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Migration, migrate, openStore, type Store, type StoreLocation } from "@clavion/store";
import { onTestFinished } from "vitest";
import { createDatabase, sharedServerUrl } from "./postgres.js";

/** Storage tests run on each: `describe.each(DIALECTS)`. */
export const DIALECTS = ["sqlite", "postgres"] as const;

/** An empty PostgreSQL database that is dropped when the running test ends. In `beforeAll`, use `createDatabase`. */
export async function freshDatabaseUrl(): Promise<string> {
  const database = await createDatabase(await sharedServerUrl());
  onTestFinished(database.drop);
  return database.url;
}

/** An empty data folder, with an empty database on PostgreSQL. Both are removed when the running test ends. */
export async function freshLocation(dialect: string): Promise<StoreLocation> {
  const folder = mkdtempSync(join(tmpdir(), "clavion-store-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return dialect === "postgres" ? { folder, databaseUrl: await freshDatabaseUrl() } : { folder };
}

/** A migrated store that is closed when the running test ends. On PostgreSQL, each call is one more node. */
export async function openTestStoreAt(location: StoreLocation, migrations: readonly Migration[]): Promise<Store> {
  const store = await openStore(location);
  onTestFinished(() => store.close());
  await migrate(store, migrations);
  return store;
}

/** An empty, migrated database that is removed when the running test ends. */
export async function openTestStore(dialect: string, migrations: readonly Migration[]): Promise<Store> {
  return openTestStoreAt(await freshLocation(dialect), migrations);
}
