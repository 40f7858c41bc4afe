import { generateKeyPairSync, sign } from "node:crypto";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { tables } from "@clavion/store";
import { toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { DIALECTS, freshLocation, openTestStoreAt } from "../../../tests/support/stores.js";
import { decodeBlock, encodeBlock } from "./block.js";
import { GENESIS, hashEvent, readHeads } from "./chain.js";
import {
  appendAudit,
  auditState,
  createCheckpointer,
  exportEvents,
  intentEvents,
  migrations,
  packEvents,
  recentIntentEvents,
  searchEvents,
  verifyAudit,
} from "./index.js";

const [WALLET, OTHER] = ["ab", "cd"].map((byte) => toAddress(`0x${byte.repeat(20)}`));
const TABLES = ["events", "checkpoints", "blocks", "block_refs", "block_chains"].map((name) => `audit_${name}`);
const entry = (n, more) => ({ chain: WALLET, event: "tx_built", actor: "daemon", data: { n }, at: 1000 + n, ...more });
const entries = (count, more = () => {}) => Array.from({ length: count }, (_, at) => entry(at + 1, more(at + 1)));
const ids = (events) => events.map((event) => Number(event.id));
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);

async function emptyLog(dialect) {
  const location = await freshLocation(dialect);
  const store = await openTestStoreAt(location, migrations);
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const key = {
    publicKey: () => Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url").toString("hex"),
    sign: (message) => sign(null, message, privateKey).toString("hex"),
  };
  const change = (work) => store.transaction((tx) => work(tables(tx)));
  return {
    location,
    store,
    change,
    append: (...all) => store.transaction((tx) => appendAudit(tx, ...all)),
    checkpoint: () => store.transaction((tx) => createCheckpointer({ key, clock: () => 1 }).sign(tx)),
    verify: (reader = store) => verifyAudit(reader, { publicKey: key.publicKey() }),
    plainIds: async () => ids(await tables(store).selectFrom("audit_events").select("id").orderBy("id").execute()),
    async pack(options) {
      while (await packEvents(store, options));
    },
    clear: () =>
      change(async (db) => {
        for (const table of TABLES) await db.deleteFrom(table).execute();
      }),
  };
}

async function allPages(read) {
  const pages = [await read(undefined)];
  while (pages.at(-1).nextCursor) pages.push(await read(pages.at(-1).nextCursor));
  return pages;
}

const exportAll = async (reader, limit = 7) =>
  (await allPages((cursor) => exportEvents(reader, { cursor, limit }))).flatMap((page) => page.events);

/** Each way of reading a log. */
function readings(log, limit) {
  const filters = [
    {},
    { search: "RENT" },
    { search: '"' },
    { event: "b", chain: WALLET },
    { intentRef: "r1", event: "a" },
  ];
  return [
    (reader) => allPages((cursor) => exportEvents(reader, { cursor, limit })),
    ...filters.map((filter) => (reader) => allPages((cursor) => searchEvents(reader, { ...filter, cursor, limit }))),
    (reader) => intentEvents(reader, "r2"),
    (reader) => recentIntentEvents(reader, limit),
    (reader) => Promise.all([auditState(reader), readHeads(reader)]),
    (reader) => log.verify(reader),
  ];
}

/** A reader that lets `between` happen after each of its statements. */
function interrupted(store, between) {
  const plugin = { transformQuery: ({ node }) => node, transformResult: ({ result }) => between().then(() => result) };
  return { dialect: store.dialect, db: store.db.withPlugin(plugin) };
}

const anyEntry = fc.record({
  chain: fc.constantFrom(WALLET, WALLET, OTHER, "admin"),
  event: fc.constantFrom("a", "b"),
  actor: fc.oneof(fc.constant("daemon"), fc.string({ unit: "binary", maxLength: 4 })),
  intentId: fc.constantFrom(undefined, "", "i", 'é\n"😀'),
  intentRef: fc.constantFrom(undefined, "r1", "r2", "r3"),
  data: fc.record({ value: fc.oneof(fc.constant("Rent"), fc.jsonValue({ stringUnit: "binary", maxDepth: 2 })) }),
  at: fc.integer({ min: 0, max: 2 ** 45 }),
});
const anyPacking = fc.record({ kept: fc.integer({ min: 0, max: 4 }), size: fc.integer({ min: 1, max: 9 }) });

test("a block of the first stored form is read", async () => {
  const actor = '{"id":null,"name":"daemon","role":"system"}';
  const first = { id: 3, chain: "admin", seq: 1, at: 50, event: "a", actor, intent_id: null, intent_ref: null };
  const rows = [{ ...first, data: "{}", prev: GENESIS }];
  rows.push({
    ...first,
    id: 5,
    seq: 2,
    at: 49,
    intent_id: "i",
    intent_ref: "r",
    data: '{"n":1}',
    prev: hashEvent(rows[0]),
  });
  const [one, two] = rows.map((row) => hashEvent(row).slice(0, 8));
  const text = `["${one}",50,3,1,"${GENESIS}","admin",null,null,"a"]\n${actor}\n{}\n["${two}",-1,2,1,null,"admin","i","r","a"]\n${actor}\n{"n":1}\n`;
  expect(await decodeBlock({ first_id: 3, last_id: 5, body: brotliCompressSync(text) })).toEqual(
    rows.map((row) => ({ ...row, hash: hashEvent(row) })),
  );
});

describe.each(DIALECTS)("on %s", (dialect) => {
  test("any log, sound or tampered with, reads the same packed as plain, and while it is being packed", async () => {
    const log = await emptyLog(dialect);
    const edits = [
      { data: "{" },
      { data: "{\n}" },
      { at: 7 },
      { hash: "x" },
      { prev: GENESIS },
      { seq: 900 },
      "removed",
    ];
    const anyLog = fc.record({
      batches: fc.array(fc.array(anyEntry, { minLength: 5, maxLength: 12 }), { minLength: 3, maxLength: 4 }),
      packing: anyPacking,
      limit: fc.integer({ min: 2, max: 12 }),
      edit: fc.option(fc.record({ at: fc.nat(14), change: fc.constantFrom(...edits) }), { freq: 2 }),
      racer: fc.nat(9),
      pace: fc.integer({ min: 1, max: 3 }),
    });
    const property = fc.asyncProperty(anyLog, async ({ batches, packing, limit, edit, racer, pace }) => {
      await log.clear();
      for (const batch of batches) await log.append(batch).then(log.checkpoint);
      const written = await log.plainIds();
      if (edit) {
        await log.change((db) => {
          const query =
            edit.change === "removed" ? db.deleteFrom("audit_events") : db.updateTable("audit_events").set(edit.change);
          return query.where("id", "=", written[edit.at]).execute();
        });
      }
      const reads = readings(log, limit);
      const plain = await Promise.all(reads.map((read) => read(log.store)));
      if (!edit) expect(plain.at(-1)).toMatchObject({ ok: true, signedEvents: written.length });

      let statements = 0;
      const racing = interrupted(log.store, async () => ++statements % pace === 0 && packEvents(log.store, packing));
      expect(await reads[racer](racing)).toEqual(plain[racer]);
      await log.pack(packing);
      expect(await tables(log.store).selectFrom("audit_blocks").select("last_id").execute()).not.toEqual([]);
      expect(await Promise.all(reads.map((read) => read(log.store)))).toEqual(plain);
    });
    await fc.assert(property, { seed: 17, numRuns: dialect === "sqlite" ? 80 : 20, endOnFailure: true });
  });

  test("a chain's head stays a row until the event after it is packed", async () => {
    const { append, pack, plainIds, verify, store } = await emptyLog(dialect);
    await append(entries(2));
    await append(entries(4, () => ({ chain: "admin" })));
    await pack({ kept: 0, size: 3 });
    expect(await plainIds()).toEqual([2, 6]);
    await append(entries(3));
    await pack({ kept: 0, size: 3 });
    expect(await plainIds()).toEqual([6, 9]);
    expect(ids(await exportAll(store))).toEqual(range(1, 9));
    expect(await verify()).toMatchObject({ ok: true, events: 9 });
  });

  test("large events make small blocks, and one that is too large stays a row", async () => {
    const { append, pack, plainIds, verify, store } = await emptyLog(dialect);
    await append(entries(8, (n) => ({ data: { text: "é".repeat(n === 2 ? 1_100_000 : n < 5 ? 600_000 : 1) } })));
    const plain = await exportAll(store);
    await pack({ kept: 0, size: 5 });
    expect(await plainIds()).toEqual([2, 8]);
    expect(await exportAll(store)).toEqual(plain);
    expect((await verify()).ok).toBe(true);
  });

  test("a packing that fails at its last step leaves everything plain", async () => {
    const { append, store, plainIds, pack } = await emptyLog(dialect);
    await append(entries(4));
    const failing = (work) => store.transaction((tx) => work(tx).then(() => Promise.reject(new Error("killed"))));
    const options = { kept: 0, size: 4 };
    await expect(packEvents({ dialect, db: store.db, transaction: failing }, options)).rejects.toThrow("killed");
    expect(await plainIds()).toEqual(range(1, 4));
    await pack(options);
    expect(await plainIds()).toEqual([4]);
  });

  describe("with events 1 to 12 in three blocks", () => {
    async function packedLog() {
      const log = await emptyLog(dialect);
      await log.append(entries(6, (n) => ({ intentId: "i", intentRef: `r${n % 2}` }))).then(log.checkpoint);
      await log.append(entries(6)).then(log.checkpoint);
      await log.pack({ kept: 0, size: 4 });
      return log;
    }
    const blockAt = (db, id) => db.selectFrom("audit_blocks").selectAll().where("last_id", "=", id).executeTakeFirst();
    const setBlock = (db, id, change) => db.updateTable("audit_blocks").set(change).where("last_id", "=", id).execute();
    const editText = (edit) => async (db) =>
      setBlock(db, 8, { body: brotliCompressSync(edit(brotliDecompressSync((await blockAt(db, 8)).body).toString())) });
    const editRows = (id, edit) => async (db) =>
      setBlock(db, id, { body: await encodeBlock(edit(await decodeBlock(await blockAt(db, id)))) });
    const rehashed = (row) => ({ ...row, hash: hashEvent(row) });
    const remove = (table, column, value) => (db) => db.deleteFrom(table).where(column, "=", value).execute();

    test.each([
      ["an edit", editText((text) => text.replace('{"n":6}', '{"n":0}')), { kind: "edited", seq: 6, eventId: "6" }],
      ["removed lines", editText((text) => text.split("\n").toSpliced(3, 3).join("\n")), { seq: 6, eventId: "6" }],
      [
        "an edit with its hash mended",
        editRows(8, (rows) => rows.with(1, rehashed({ ...rows[1], at: 1 }))),
        { kind: "edited", eventId: "6" },
      ],
      ["a removed event", editRows(8, (rows) => rows.toSpliced(2, 1)), { kind: "removed", seq: 7 }],
      ["a removed block", remove("audit_blocks", "last_id", 8), { kind: "removed", seq: 5 }],
      ["a removed head", remove("audit_events", "id", 12), { kind: "cut_off", chain: WALLET }],
      [
        "a cut-off tail",
        async (db) => {
          const head = (await decodeBlock(await blockAt(db, 8))).at(-1);
          await remove("audit_blocks", "last_id", 12)(db);
          await db.updateTable("audit_events").set(head).execute();
        },
        { kind: "cut_off", seq: 9 },
      ],
      ["an edited head", (db) => db.updateTable("audit_events").set({ at: 1 }).execute(), { eventId: "12" }],
      [
        "a head whose packed form was edited and hashed again",
        editRows(12, (rows) => rows.with(3, rehashed({ ...rows[3], at: 1 }))),
        { kind: "edited", eventId: "12" },
      ],
      ["blocks that overlap", (db) => setBlock(db, 8, { first_id: 4 }), { kind: "edited", eventId: "5" }],
      ["a hidden trail", remove("audit_block_refs", "block", 8), { message: expect.stringContaining("5 to 8") }],
      ["a lost position", remove("audit_block_chains", "last_id", 8), { kind: "edited", seq: 6 }],
    ])("verify names %s", async (_name, tamper, fault) => {
      const { change, verify } = await packedLog();
      await change(tamper);
      expect(await verify()).toMatchObject({ ok: false, fault });
    });

    test("a history that was written again is found, even with rows planted for the checkpoints", async () => {
      const { change, verify, store, append, pack, checkpoint } = await emptyLog(dialect);
      await append(entries(2)).then(checkpoint);
      const signed = await tables(store).selectFrom("audit_events").selectAll().where("id", "=", 2).executeTakeFirst();
      await change((db) => db.deleteFrom("audit_events").execute());
      await append(entries(4, () => ({ event: "forged" })));
      await pack({ kept: 0, size: 4 });
      expect((await verify()).fault).toMatchObject({ kind: "rewritten", seq: 1 });
      for (const id of ["2", "-4611686018427387904", "4611686018427387904"]) {
        await change((db) =>
          db
            .insertInto("audit_events")
            .values({ ...signed, id: sql.raw(id) })
            .execute(),
        );
        expect((await verify()).ok).toBe(false);
        await change(remove("audit_events", "seq", 2));
      }
    });

    test("a damaged or oversized block is reported, and hides nothing else", async () => {
      const { change, verify, store } = await packedLog();
      const { body } = await blockAt(tables(store), 8);
      const quickly = { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } };
      const bodies = [
        body.subarray(0, -9),
        Buffer.alloc(0),
        Buffer.alloc(17 * 2 ** 20),
        brotliCompressSync(Buffer.alloc(2 ** 27, "a"), quickly),
        brotliCompressSync(Buffer.alloc(2 ** 22, "\n"), quickly),
        brotliCompressSync("[]\n{}\n{}\n"),
        (await blockAt(tables(store), 4)).body,
      ];
      for (const damaged of bodies) {
        await change((db) => setBlock(db, 8, { body: damaged }));
        expect((await verify()).fault.message).toBe("The block of packed events 5 to 8 is damaged, and can't be read.");
        const exported = await exportAll(store, 5);
        expect(ids(exported)).toEqual([1, 2, 3, 4, 5, 9, 10, 11, 12]);
        expect(exported[4]).toMatchObject({ event: "events_unreadable", data: { firstId: "5", lastId: "8" } });
        const found = await allPages((cursor) => searchEvents(store, { search: "absent", cursor, limit: 1 }));
        expect(ids(found.flatMap((page) => page.events))).toEqual([5]);
        expect((await searchEvents(store, { limit: 20 })).events).toEqual(exported.toReversed());
        expect(ids(await intentEvents(store, "r1"))).toEqual([1, 3, 5]);
        expect(ids(await recentIntentEvents(store, 2))).toEqual([4, 3]);
      }
    });
  });
});

test("SQLite fills the pages that packing frees", async () => {
  const { append, pack, store } = await emptyLog("sqlite");
  const sizes = [];
  for (let round = 0; round < 12; round++) {
    await append(entries(512, (n) => ({ intentRef: `${n >> 3} of ${round}`, data: { text: "x".repeat(400) } })));
    await pack();
    sizes.push((await sql`select page_count from pragma_page_count`.execute(store.db)).rows[0].page_count * 4096);
  }
  expect(sizes[1] - sizes[0]).toBeGreaterThan(512 * 600);
  expect(sizes[11] - sizes[3]).toBeLessThan(8 * 512 * 40);
});

describe("on several PostgreSQL nodes", () => {
  test("an event that commits after its neighbours were packed keeps its place", async () => {
    const { location, store, append, pack, verify, checkpoint } = await emptyLog("postgres");
    const other = await openTestStoreAt(location, migrations);
    await append(entry(1, { chain: OTHER }), entry(2));
    const gate = {};
    const inserted = new Promise((resolve) => Object.assign(gate, { reached: resolve }));
    const late = other.transaction(async (tx) => {
      await appendAudit(tx, entry(3, { chain: OTHER, intentRef: "late" }));
      expect(await intentEvents(tx, "late")).toHaveLength(1);
      await new Promise((resolve) => gate.reached(resolve));
    });
    const commit = await inserted;
    await append(entries(2));
    // It commits between the reading of the rows and their removal.
    const transaction = (work) => Promise.resolve(commit()).then(() => late.then(() => store.transaction(work)));
    expect(await packEvents({ dialect: "postgres", db: store.db, transaction }, { kept: 0, size: 4 })).toBe(true);
    await checkpoint();
    await append(entries(4, () => ({ chain: OTHER })));
    await pack({ kept: 0, size: 4 });
    expect(ids(await exportAll(store))).toEqual(range(1, 9));
    expect(ids(await intentEvents(store, "late"))).toEqual([3]);
    expect(await verify()).toMatchObject({ ok: true, events: 9, signedEvents: 5 });
  });

  test("writers, packers and verifications can race", async () => {
    const log = await emptyLog("postgres");
    const nodes = [log.store, await openTestStoreAt(log.location, migrations)];
    const work = [WALLET, OTHER, "admin", WALLET].map(async (chain, index) => {
      const node = nodes[index % 2];
      for (let round = 0; round < 15; round++) {
        await node.transaction((tx) =>
          appendAudit(
            tx,
            entries(3, () => ({ chain })),
          ),
        );
        await packEvents(node, { kept: 0, size: 4 });
        if (round % 5 === index)
          expect(await log.checkpoint().then(() => log.verify(node))).toMatchObject({ ok: true });
      }
    });
    await Promise.all(work);
    await log.pack({ kept: 0, size: 4 });
    expect(new Set(ids(await exportAll(log.store, 50))).size).toBe(180);
    expect((await log.plainIds()).length).toBeLessThan(90);
    expect(await log.verify()).toMatchObject({ ok: true, events: 180 });
  });
});
