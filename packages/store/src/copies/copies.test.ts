import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { bytesType, createTableWithSerialId, openSqlite, openStore, tables } from "@clavion/store";
import { moveToPostgres, readBackup, restoreBackup, writeBackup } from "@clavion/store/copies";
import fc from "fast-check";
import { sql } from "kysely";
import { describe, expect, it } from "vitest";
import { queryPostgres } from "../../../../tests/support/postgres.js";
import { DIALECTS, freshDatabaseUrl, freshLocation, openTestStoreAt } from "../../../../tests/support/stores.js";

const first = {
  name: "test/001",
  async up(tx) {
    await createTableWithSerialId(tx, "notes")
      .addColumn("body", "text")
      .addColumn("at", "bigint")
      .addColumn("scan", bytesType(tx))
      .execute();
    await sql`create index notes_at on notes (at)`.execute(tx.db);
    await sql`create table totals (seed text primary key, notes integer)`.execute(tx.db);
    await sql`insert into totals values (${crypto.randomUUID()}, 0)`.execute(tx.db);
  },
};
const second = { name: "test/002", up: (tx) => sql`alter table notes rename column body to words`.execute(tx.db) };
const NOTES = [
  { body: 'é😀 "quoted"\n\u2028\\', at: Number.MAX_SAFE_INTEGER },
  { body: null, at: -1 },
  { body: "007", at: null },
  { body: "every byte", scan: Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)) },
  { body: "no bytes", scan: Buffer.alloc(0) },
  { body: '{"base64":"AA=="}', scan: Buffer.from("007") },
  { body: "x".repeat(300_000), at: 0 },
  ...Array.from({ length: 2500 }, (_, at) => ({ body: `note ${at}`, at })),
];
const options = { migrations: [first], replace: false, acceptsFile: () => true, finish: async () => {} };

const add = (store, notes) =>
  store.transaction(async (tx) => {
    await sql`update totals set notes = notes + ${notes.length}`.execute(tx.db);
    return (await tables(tx).insertInto("notes").values(notes).returning("id").execute()).at(-1).id;
  });
const read = async (store) => ({
  notes: await tables(store).selectFrom("notes").selectAll().orderBy("id").execute(),
  totals: await tables(store).selectFrom("totals").selectAll().execute(),
});

/** Its highest id belongs to a deleted row. */
async function filled(dialect, notes = NOTES) {
  const location = await freshLocation(dialect);
  const store = await openTestStoreAt(location, [first]);
  const lastId = await add(store, [...notes, { body: "deleted", at: 0 }]);
  await store.transaction((tx) => sql`delete from notes where id = ${lastId}`.execute(tx.db));
  return { location, store, lastId, data: await read(store), file: join(location.folder, "backup") };
}

describe.each(DIALECTS)("a backup from %s", (dialect) => {
  it.each(DIALECTS)("is restored whole into %s", async (into) => {
    const { location, data, lastId, file } = await filled(dialect);
    await writeBackup(location, file, { "tls/key.pem": btoa("key"), unwanted: "" });
    expect(statSync(file).mode & 0o777).toBe(0o600);
    const target = await freshLocation(into);
    await restoreBackup(target, file, { ...options, acceptsFile: (name) => name !== "unwanted" });
    const restored = await openTestStoreAt(target, [first]);
    expect(await read(restored)).toEqual(data);
    expect(data.notes.slice(3, 6)).toMatchObject(NOTES.slice(3, 6));
    expect(await add(restored, [{ body: "next" }])).toBe(lastId + 1);
    expect(readFileSync(join(target.folder, "tls/key.pem"), "utf8")).toBe("key");
    expect(existsSync(join(target.folder, "unwanted"))).toBe(false);
  });

  it("is of one instant while writes go on", async () => {
    const { location, store, file } = await filled(dialect);
    let writing = true;
    const writes = (async () => {
      while (writing) await add(store, [{ body: "late" }]).then(() => new Promise(setImmediate));
    })();
    await writeBackup(location, file, {});
    writing = false;
    await writes;
    const target = await freshLocation("sqlite");
    await restoreBackup(target, file, options);
    const { notes, totals } = await read(await openTestStoreAt(target, [first]));
    expect(notes.length + 1).toBe(totals[0].notes);
    expect((await read(store)).notes.length).toBeGreaterThan(notes.length);
  });

  it("is brought up to a later schema, and refused by an earlier one", async () => {
    const { location, file } = await filled(dialect, [{ body: "old" }]);
    await writeBackup(location, file, {});
    const target = await freshLocation(dialect);
    await expect(restoreBackup(target, file, { ...options, migrations: [] })).rejects.toThrow("newer Clavion");
    await restoreBackup(target, file, { ...options, migrations: [first, second] });
    expect((await read(await openTestStoreAt(target, [first, second]))).notes).toMatchObject([{ words: "old" }]);
  });

  it("replaces data only when stopped and told to, all or nothing, and keeps the old", async () => {
    const { location, store, data, file } = await filled(dialect, [{ body: "early" }]);
    await writeBackup(location, file, {});
    await expect(writeBackup(location, file, {})).rejects.toThrow("exists already");
    await add(store, [{ body: "late" }]);
    const replacing = { ...options, replace: true };
    await expect(restoreBackup(location, file, replacing)).rejects.toThrow("running");
    await store.close();
    await expect(restoreBackup(location, file, options)).rejects.toThrow("--replace");
    const failing = { ...replacing, finish: () => Promise.reject(new Error("failed at the end")) };
    await expect(restoreBackup(location, file, failing)).rejects.toThrow("failed at the end");

    const { keptFolder, keptSchema } = await restoreBackup(location, file, replacing);
    expect(await read(await openTestStoreAt(location, [first]))).toEqual(data);
    const kept = keptSchema
      ? await queryPostgres(location.databaseUrl, `select body from ${keptSchema}.notes order by id`)
      : (await read(await openTestStoreAt({ folder: keptFolder }, [first]))).notes;
    expect(kept).toMatchObject([{ body: "early" }, { body: "late" }]);
  });
});

it("refuses a backup that is cut or damaged anywhere, before anything changes", async () => {
  const { location, file } = await filled("sqlite");
  await writeBackup(location, file, {});
  const sound = readFileSync(file);
  const { folder } = await freshLocation("sqlite");
  async function refused(bytes, message) {
    writeFileSync(file, bytes);
    await expect(restoreBackup({ folder }, file, options)).rejects.toThrow(message);
    expect(readdirSync(folder)).toEqual([]);
  }
  const text = gunzipSync(sound).toString();
  /** Within a long run of one letter, a changed byte may only say to copy the same letters from another place. */
  function isHarmless(bytes) {
    try {
      return gunzipSync(bytes).toString() === text;
    } catch {
      return false;
    }
  }
  // The first ten bytes are gzip's own header, which holds no data.
  const anywhere = fc.asyncProperty(fc.integer({ min: 10, max: sound.length - 1 }), async (at) => {
    await refused(sound.subarray(0, at), "damaged");
    const changed = Buffer.from(sound).fill(sound[at] ^ 0x55, at, at + 1);
    if (!isHarmless(changed)) await refused(changed, "damaged");
  });
  await fc.assert(anywhere, { seed: 4, numRuns: 25 });
  await refused("", "not a Clavion backup");
  await refused(gzipSync(text.replace(/\{"rows".*\n$/, "")), "cut short");
  await refused(gzipSync(text.replace('"version":2', '"version":3')), "newer Clavion");
  await refused(gzipSync(text.replace('"files":{}', '"files":{"../outside":""}')), "damaged");
  await refused(gzipSync(text.replace('{"base64":""}', '{"base64":"?"}')), "damaged");
  await expect(readBackup(`${file}.absent`)).rejects.toThrow("ENOENT");
});

describe("the move to PostgreSQL", () => {
  it("carries rows and counters over, and retires the folder", async () => {
    const { location, store, data, lastId } = await filled("sqlite");
    const databaseUrl = await freshDatabaseUrl();
    await expect(moveToPostgres(location.folder, databaseUrl, options)).rejects.toThrow("already running");
    await store.close();
    const { keptFolder } = await moveToPostgres(location.folder, databaseUrl, options);
    const moved = await openTestStoreAt({ ...location, databaseUrl }, [first]);
    expect(await read(moved)).toEqual(data);
    expect(await add(moved, [{ body: "next" }])).toBe(lastId + 1);
    await expect(openStore(location)).rejects.toThrow("Set CLAVION_DATABASE_URL");
    await expect(moveToPostgres(location.folder, await freshDatabaseUrl(), options)).rejects.toThrow("already");
    const kept = openSqlite(join(keptFolder, "clavion.db"));
    expect(await read(kept).finally(() => kept.close())).toEqual(data);
  });

  it("changes neither side when the copy differs", async () => {
    const padded = {
      name: "test/002",
      up: (tx) => sql`create table codes as select cast('a' as char(3)) as code`.execute(tx.db),
    };
    const location = await freshLocation("sqlite");
    await (await openTestStoreAt(location, [padded])).close();
    const databaseUrl = await freshDatabaseUrl();
    await expect(moveToPostgres(location.folder, databaseUrl, { ...options, migrations: [padded] })).rejects.toThrow(
      "differs",
    );
    expect(await queryPostgres(databaseUrl, "select 1 from pg_tables where schemaname = 'public'")).toEqual([]);
    await openTestStoreAt(location, [padded]);
  });
});
