import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Migration, migrate, openSqlite, type Store } from "@clavion/store";
import { onTestFinished } from "vitest";

/** Storage tests run on each: `describe.each(DIALECTS)`. */
export const DIALECTS = ["sqlite"] as const;

/** An empty, migrated database that is removed when the running test ends. */
export async function openTestStore(_dialect: string, migrations: readonly Migration[]): Promise<Store> {
  const folder = mkdtempSync(join(tmpdir(), "clavion-store-"));
  const store = openSqlite(join(folder, "clavion.db"));
  onTestFinished(async () => {
    await store.close();
    rmSync(folder, { recursive: true });
  });
  await migrate(store, migrations);
  return store;
}
