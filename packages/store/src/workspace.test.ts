import fc from "fast-check";
import { sql } from "kysely";
import { describe, expect, it } from "vitest";
import { watchStatements } from "../../../tests/support/statements.js";
import { DIALECTS, openTestStore } from "../../../tests/support/stores.js";
import { createBatches } from "./batches.js";
import { drafts } from "./drafts.js";
import { bytesType, createTableWithSerialId } from "./migrations.js";
import { readAhead } from "./reads.js";
import { keep, table } from "./table.js";

const MIGRATIONS = [
  {
    name: "test/001",
    up: (tx) =>
      createTableWithSerialId(tx, "notes")
        .addColumn("name", "text", (column) => column.notNull().unique())
        .addColumn("shelf", "integer", (column) => column.notNull())
        .addColumn("words", "text")
        .addColumn("bytes", bytesType(tx))
        .execute(),
  },
];

const notes = table("notes", { binary: ["bytes"], returnsIds: true });
const byName = notes.by("name");
const byShelf = notes.by("shelf");
const moveAll = keep("notes", (tx, { shelf }) => tx.db.updateTable("notes").set({ shelf }));

const withoutIds = (rows) => rows.map(({ id, ...row }) => row).sort((a, b) => a.name.localeCompare(b.name));
const stored = async (reader) => withoutIds(await reader.db.selectFrom("notes").selectAll().execute());
const note = (name, more = {}) => ({ name, shelf: 0, words: null, bytes: null, ...more });

const name = fc.constantFrom("a", "b", "c", "d");
const shelf = fc.integer({ min: 0, max: 2 });
const words = fc.option(fc.string({ unit: "binary", maxLength: 8 }).filter((text) => !text.includes("\0")));
const bytes = fc.option(fc.uint8Array({ maxLength: 4 }).map((array) => Buffer.from(array)));
const step = fc.oneof(
  fc.record({ insert: fc.record({ name, shelf, words, bytes }, { noNullPrototype: true }) }),
  fc.record({ name, update: fc.oneof(fc.record({ words }), fc.record({ shelf }), fc.record({ bytes })) }),
  fc.record({ remove: name }),
  fc.record({ ahead: fc.array(fc.oneof(name, shelf), { maxLength: 5 }) }),
  fc.record({ read: fc.oneof(name, shelf) }),
  fc.record({ read: fc.oneof(name, shelf) }),
  fc.record({ lock: name }),
  fc.constant({ scan: true }),
);
const lookup = (key) => (typeof key === "string" ? [byName, { name: key }] : [byShelf, { shelf: key }]);

describe.each(DIALECTS)("a transaction on %s", (dialect) => {
  const open = () => openTestStore(dialect, MIGRATIONS);

  it("reads what it would have, had every write been sent at once and nothing been remembered", async () => {
    const store = await open();
    const model = new Map();
    async function take(tx, move) {
      if (move.insert && !model.has(move.insert.name)) {
        notes.insert(tx, move.insert);
        model.set(move.insert.name, move.insert);
      }
      if (move.update && model.has(move.name)) {
        notes.update(tx, { name: move.name }, move.update);
        model.set(move.name, { ...model.get(move.name), ...move.update });
      }
      if (move.remove) {
        await tx.db.deleteFrom("notes").where("name", "=", move.remove).execute();
        model.delete(move.remove);
      }
      if (move.lock) await tx.lock(move.lock);
      if (move.ahead)
        await readAhead(
          tx,
          move.ahead.map(lookup).map(([read, values]) => read.of(values)),
        );
      if (move.scan) expect(await stored(tx)).toEqual(withoutIds([...model.values()]));
      if (move.read === undefined) return;
      const [read, values] = lookup(move.read);
      const expected = [...model.values()].filter((row) => row.name === move.read || row.shelf === move.read);
      expect(withoutIds(await read(tx, values))).toEqual(withoutIds(expected));
    }
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 50 }), async (moves) => {
        await store.transaction(async (tx) => {
          for (const move of moves) await take(tx, move);
        });
        expect(await stored(store)).toEqual(withoutIds([...model.values()]));
      }),
      { seed: 17, numRuns: dialect === "sqlite" ? 100 : 25 },
    );
  });

  it("gives each new row its own id by the time it tells of it", async () => {
    const store = await open();
    const told = [];
    store.subscribe("notes", (payload) => told.push(payload));
    await store.transaction(async (tx) => {
      for (let count = 0; count < 45; count++) {
        const made = notes.insert(tx, note(`n${count}`));
        tx.notify("notes", () => `${made.id} n${count}`);
      }
    });
    const rows = await store.db.selectFrom("notes").selectAll().orderBy("id").execute();
    expect(told).toEqual(rows.map((row) => `${row.id} ${row.name}`));
    expect(told).toHaveLength(45);
  });

  it.each([
    ["a duplicate", note("a"), /unique/i],
    ["a NUL character", note("b", { words: "\0" }), /NUL/],
  ])("commits nothing after a kept write fails for %s, even if the work catches that", async (_, bad, error) => {
    const store = await open();
    let effects = 0;
    const work = (catches) => async (tx) => {
      notes.insert(tx, note("a"));
      await stored(tx);
      notes.insert(tx, bad);
      tx.afterCommit(() => effects++);
      if (catches) await stored(tx).catch(() => {});
    };
    await expect(store.transaction(work(false))).rejects.toThrow(error);
    await expect(store.transaction(work(true))).rejects.toThrow(error);
    expect([await stored(store), effects]).toEqual([[], 0]);
  });

  it("saves a draft once, or sooner for a statement that could notice", async () => {
    const store = await open();
    const saved = [];
    const shelves = drafts((tx, draft) => {
      saved.push(draft.shelf);
      moveAll(tx, { shelf: draft.shelf });
    });
    await store.transaction(async (tx) => {
      const draft = shelves.hold(tx, "all", { shelf: 0 });
      const move = () => {
        draft.shelf += 1;
        shelves.changed(tx, draft, ["notes"]);
      };
      move();
      notes.insert(tx, note("a"));
      move();
      expect(await byName(tx, { name: "a" })).toMatchObject([{ shelf: 2 }]);
      move();
      move();
      expect(shelves.get(tx, "all")).toBe(draft);
      await sql`update notes set words = 'x'`.execute(tx.db);
      expect(shelves.get(tx, "all")).toBeUndefined();
    });
    expect(saved).toEqual([2, 4]);
    expect(await stored(store)).toEqual([note("a", { shelf: 4, words: "x" })]);
  });

  it("gives what was read ahead outside a transaction once, and then reads again", async () => {
    const store = await open();
    const reader = await readAhead(store, [byName.of({ name: "a" }), byShelf.of({ shelf: 0 })]);
    await store.transaction(async (tx) => void notes.insert(tx, note("a")));
    expect(await byName(reader, { name: "a" })).toEqual([]);
    expect(await byName(reader, { name: "a" })).toHaveLength(1);
  });

  describe("that is shared", () => {
    async function runTogether(works) {
      const store = await open();
      const sizes = [];
      const batches = createBatches(store, {
        most: 4,
        async open(tx, items) {
          sizes.push(items.length);
          await tx.lock("notes");
        },
        work: async (tx, work) => work(tx),
      });
      const results = await Promise.allSettled(works.map((work) => batches.run("notes", work)));
      const names = (await stored(store)).map((row) => row.name).join("");
      return { sizes, names, answers: results.map((result) => result.reason?.message ?? result.value) };
    }
    const add = (name) => async (tx) => {
      notes.insert(tx, note(name));
      return (await byShelf(tx, { shelf: 0 })).length;
    };
    const refuse = () => Promise.reject(new Error("refused"));

    it("runs the work in order, each seeing the last, and leaves a refusal to its own", async () => {
      expect(await runTogether([add("a"), refuse, add("b"), add("c"), add("d")])).toEqual({
        sizes: [4, 1],
        names: "abcd",
        answers: [1, "refused", 2, 3, 4],
      });
    });

    it("undoes the whole of a work that fails after writing, and none of the others", async () => {
      const { names, answers } = await runTogether([add("a"), (tx) => add("b")(tx).then(refuse), add("c")]);
      expect({ names, answers }).toEqual({ names: "ac", answers: [1, "refused", 2] });
    });

    it("runs no effect of a work that failed", async () => {
      const effects = [];
      const tell = (word) => async (tx) => tx.afterCommit(() => effects.push(word));
      await runTogether([tell("first"), (tx) => tell("failed")(tx).then(refuse), tell("last")]);
      expect(effects).toEqual(["first", "last"]);
    });

    it("lays a kept write's failure at its own door", async () => {
      const quietly = (name) => (tx) => void notes.insert(tx, note(name));
      const { names, answers } = await runTogether([quietly("a"), quietly("a"), quietly("b")]);
      expect({ names, answers }).toEqual({
        names: "ab",
        answers: [undefined, expect.stringMatching(/unique/i), undefined],
      });
    });
  });
});

it("on PostgreSQL reads again after taking a lock, whose last holder may have written", async () => {
  const store = await openTestStore("postgres", MIGRATIONS);
  await store.transaction(async (tx) => {
    await tx.lock("first");
    expect(await byName(tx, { name: "a" })).toEqual([]);
    await store.transaction(async (other) => void notes.insert(other, note("a")));
    expect(await byName(tx, { name: "a" })).toEqual([]);
    await tx.lock("second");
    expect(await byName(tx, { name: "a" })).toHaveLength(1);
  });
});

it("on SQLite reads ahead in one statement, and still shows a value of the wrong type", async () => {
  const store = await openTestStore("sqlite", MIGRATIONS);
  const reads = [byName.of({ name: "a" }), byShelf.of({ shelf: 0 })];
  await store.transaction(async (tx) => void notes.insert(tx, note("a")));
  const statements = watchStatements();
  const reader = await readAhead(store, reads);
  expect([await byName(reader, { name: "a" }), await byShelf(reader, { shelf: 0 })]).toMatchObject([
    [note("a")],
    [note("a")],
  ]);
  expect(statements).toHaveLength(1);

  const edited = Buffer.from("ffff", "hex");
  await store.transaction((tx) => tx.db.updateTable("notes").set({ words: edited }).execute());
  expect(await byName(await readAhead(store, reads), { name: "a" })).toMatchObject([{ words: edited }]);
});
