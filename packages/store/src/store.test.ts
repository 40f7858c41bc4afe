import { createTableWithSerialId, migrate, openSqlite, openStore, tables } from "@clavion/store";
import { sql } from "kysely";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { DIALECTS, freshLocation, openTestStore, openTestStoreAt } from "../../../tests/support/stores.js";

const notes = {
  name: "test/001-notes",
  up: (tx) => createTableWithSerialId(tx, "notes").addColumn("body", "text").addColumn("at", "bigint").execute(),
};
const add = (tx, body, at = 0) => tables(tx).insertInto("notes").values({ body, at }).execute();
const all = (reader) => tables(reader).selectFrom("notes").selectAll().orderBy("id").execute();

describe.each(DIALECTS)("a store on %s", (dialect) => {
  it("reads big integers, counts and sums as numbers", async () => {
    const store = await openTestStore(dialect, [notes]);
    await store.transaction((tx) => add(tx, "é😀", Number.MAX_SAFE_INTEGER));
    expect(await all(store)).toEqual([{ id: 1, body: "é😀", at: Number.MAX_SAFE_INTEGER }]);
    const { rows } = await sql`select count(*) as n, sum(at) as total from notes`.execute(store.db);
    expect(rows).toEqual([{ n: 1, total: Number.MAX_SAFE_INTEGER }]);
    const deleted = await store.transaction((tx) => tables(tx).deleteFrom("notes").executeTakeFirst());
    expect(deleted.numDeletedRows).toBe(1n);
  });

  it("shows, tells and does nothing of a transaction that fails", async () => {
    const store = await openTestStore(dialect, [notes]);
    const heard = vi.fn();
    store.subscribe("notes", heard);
    const failing = store.transaction(async (tx) => {
      await add(tx, "draft");
      tx.notify("notes", "draft");
      tx.afterCommit(heard);
      expect(await all(store)).toEqual([]);
      throw new Error("changed my mind");
    });
    await expect(failing).rejects.toThrow("changed my mind");
    expect(await all(store)).toEqual([]);
    expect(heard).not.toHaveBeenCalled();
  });

  it("does not let a listener's fault pass for a failed commit", async () => {
    const store = await openTestStore(dialect, [notes]);
    const warned = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warned.mockRestore());
    const heard = vi.fn();
    store.subscribe("notes", () => JSON.parse("{"));
    store.subscribe("notes", heard);
    await store.transaction(async (tx) => tx.notify("notes", "one"));
    expect(heard.mock.calls).toEqual([["one"]]);
    expect(warned).toHaveBeenCalledOnce();
  });

  it("loses no update under a lock, wherever in the transaction it is taken", async () => {
    const store = await openTestStore(dialect, [notes]);
    const count = (index) =>
      store.transaction(async (tx) => {
        if (index % 2) await tx.lock({ shared: "rights" });
        await tx.lock("wallet");
        await add(tx, "n", (await all(tx)).length);
      });
    await Promise.all(Array.from({ length: 40 }, (_, index) => count(index)));
    expect((await all(store)).map((note) => note.at)).toEqual([...Array(40).keys()]);
  });

  it("refuses NUL in text", async () => {
    const store = await openTestStore(dialect, [notes]);
    await expect(store.transaction((tx) => add(tx, "a\0b"))).rejects.toMatchObject({ code: "bad_request" });
  });

  it("applies a migration once when several start together", async () => {
    const location = await freshLocation(dialect);
    const open = () => (dialect === "sqlite" ? openSqlite(`${location.folder}/clavion.db`) : openStore(location));
    const stores = await Promise.all([open(), open(), open(), open()]);
    onTestFinished(() => Promise.all(stores.map((store) => store.close())));
    const seed = { name: "test/002-seed", up: (tx) => add(tx, "seed") };
    await Promise.all(stores.map((store) => migrate(store, [notes, seed])));
    expect(await all(stores[0])).toHaveLength(1);
  });

  it("keeps nothing of migrations when one fails", async () => {
    const store = await openTestStore(dialect, []);
    const broken = { name: "test/002-broken", up: () => Promise.reject(new Error("broken")) };
    await expect(migrate(store, [notes, broken])).rejects.toThrow("broken");
    await migrate(store, [notes]);
    expect(await all(store)).toEqual([]);
  });

  it("refuses a newer version's database", async () => {
    const location = await freshLocation(dialect);
    await (await openTestStoreAt(location, [notes])).close();
    await expect(openTestStoreAt(location, [])).rejects.toThrow(/newer Clavion.*test\/001-notes/);
  });
});
