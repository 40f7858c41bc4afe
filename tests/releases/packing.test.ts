import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { exportEvents, packEvents, verifyAudit } from "@clavion/audit";
import { sqliteFile, tables } from "@clavion/store";
import { restoreBackup, writeBackup } from "@clavion/store/copies";
import { expect, it } from "vitest";
import { MIGRATIONS } from "../../apps/core/src/services/migrations.js";
import { freshLocation, openTestStoreAt } from "../support/stores.js";

const recorded = (name: string) => join(import.meta.dirname, "0.1.0", name);
const restoring = { migrations: MIGRATIONS, replace: false, acceptsFile: () => false, finish: async () => {} };
const read = (store) => Promise.all([exportEvents(store, { limit: 2000 }), verifyAudit(store)]);

it.each([
  ["data folder", "sqlite", "postgres"],
  ["backup", "postgres", "sqlite"],
])("the log in the %s of 0.1.0 is packed on %s, and restored packed into %s", async (source, dialect, into) => {
  const location = await freshLocation(dialect);
  if (source === "backup") await restoreBackup(location, recorded("clavion.backup"), restoring);
  else writeFileSync(sqliteFile(location.folder), gunzipSync(readFileSync(recorded("clavion.db.gz"))));
  const store = await openTestStoreAt(location, MIGRATIONS);
  const plain = await read(store);
  expect(plain[1].ok).toBe(true);

  while (await packEvents(store, { kept: 0, size: 3 }));
  const left = await tables(store).selectFrom("audit_events").select("id").execute();
  expect(left.length).toBeLessThan(plain[1].events / 2);
  expect(await read(store)).toEqual(plain);

  const file = join(location.folder, "packed.backup");
  await writeBackup(location, file, {});
  const target = await freshLocation(into);
  await restoreBackup(target, file, restoring);
  expect(await read(await openTestStoreAt(target, MIGRATIONS))).toEqual(plain);
});
