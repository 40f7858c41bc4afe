import { createHash, generateKeyPairSync, sign } from "node:crypto";
import { tables } from "@clavion/store";
import { canonicalJson, toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DIALECTS, openTestStore } from "../../../tests/support/stores.js";
import { GENESIS, hashEvent } from "./chain.js";
import {
  appendAudit,
  auditState,
  createCheckpointer,
  exportEvents,
  intentEvents,
  migrations,
  recentIntentEvents,
  searchEvents,
  verifyAudit,
} from "./index.js";

const WALLET = toAddress(`0x${"ab".repeat(20)}`);
const ACTOR = { id: "c1", role: "client", name: "Payroll" };
const entry = (n, more) => ({ chain: WALLET, event: "tx_built", actor: ACTOR, data: { n }, at: 1000 + n, ...more });
const entries = (count, more = () => {}) => Array.from({ length: count }, (_, at) => entry(at + 1, more(at + 1)));

function newKey() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  return {
    publicKey: () => Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url").toString("hex"),
    sign: (message) => sign(null, message, privateKey).toString("hex"),
  };
}

describe.each(DIALECTS)("on %s", (dialect) => {
  async function emptyLog() {
    const store = await openTestStore(dialect, migrations);
    const key = newKey();
    const checkpointer = createCheckpointer({ key, clock: () => 5000 });
    return {
      store,
      checkpointer,
      append: (...all) => store.transaction((tx) => appendAudit(tx, ...all)),
      checkpoint: (options) => store.transaction((tx) => checkpointer.sign(tx, options)),
      verify: (options) => verifyAudit(store, { publicKey: key.publicKey(), ...options }),
      tamper: (change) => store.transaction((tx) => change(tables(tx))),
    };
  }

  /** Events 1 to 6 in the wallet's chain and 7 in the admin chain, with checkpoints after 3 and after 7. */
  async function filledLog() {
    const log = await emptyLog();
    await log.append(entries(3));
    await log.checkpoint();
    await log.append(entry(4), entry(5), entry(6), entry(7, { chain: "admin", actor: "daemon" }));
    return { ...log, exported: await log.checkpoint({ whole: true }) };
  }

  const update = (db, id, change) => db.updateTable("audit_events").set(change).where("id", "=", id).execute();
  const remove = (db, ...ids) => db.deleteFrom("audit_events").where("id", "in", ids).execute();
  const row = (db, id) => db.selectFrom("audit_events").selectAll().where("id", "=", id).executeTakeFirst();

  async function swap(db, column, a, b) {
    for (const [from, to] of [
      [a, 99],
      [b, a],
      [99, b],
    ]) {
      await db
        .updateTable("audit_events")
        .set(column, to)
        .where("chain", "=", WALLET)
        .where(column, "=", from)
        .execute();
    }
  }

  async function rehash(db) {
    let head = { seq: 0, hash: GENESIS };
    for (const event of await db
      .selectFrom("audit_events")
      .selectAll()
      .where("chain", "=", WALLET)
      .orderBy("id")
      .execute()) {
      const prev = head.hash;
      head = { seq: head.seq + 1, hash: hashEvent({ ...event, prev }) };
      await update(db, event.id, { ...head, prev });
    }
  }

  test("an untouched log verifies, and says how much of it is signed", async () => {
    const { append, verify, store, exported } = await filledLog();
    await append(entry(8));
    const report = { ok: true, events: 8, chains: 2, checkpoints: 2, signedEvents: 7, signaturesChecked: true };
    expect(await verify()).toEqual(report);
    expect(await verifyAudit(store, { checkpoint: exported })).toEqual(report);
    expect(await verifyAudit(store)).toEqual({ ...report, signedEvents: 0, signaturesChecked: false });
    expect(await auditState(store)).toEqual({ events: 8, chains: 2, lastCheckpoint: { number: 2, at: 5000 } });
  });

  test.each([
    ...[
      { data: "{}" },
      { actor: "{" },
      { at: 1 },
      { event: "x" },
      { intent_id: "x" },
      { intent_ref: "x" },
      { hash: "x" },
    ].map((edit) => [
      `an edit to ${Object.keys(edit)}`,
      (db) => update(db, 4, edit),
      { kind: "edited", seq: 4, eventId: "4" },
    ]),
    ["the first of two edits", (db) => update(db, 7, { at: 1 }).then(() => update(db, 2, { at: 1 })), { eventId: "2" }],
    [
      "an edit with its hash mended",
      async (db) => update(db, 4, { at: 1, hash: hashEvent({ ...(await row(db, 4)), at: 1 }) }),
      { kind: "edited", eventId: "4" },
    ],
    ["a removed first event", (db) => remove(db, 1), { kind: "removed", seq: 1 }],
    ["removed events", (db) => remove(db, 4, 5), { kind: "removed", seq: 4 }],
    ["swapped positions", (db) => swap(db, "seq", 4, 5), { kind: "reordered", eventId: "4" }],
    ["swapped ids", (db) => swap(db, "id", 4, 5), { kind: "reordered", eventId: "4" }],
    ["a cut-off tail", (db) => remove(db, 5, 6), { kind: "cut_off", chain: WALLET, seq: 5 }],
    ["a removed chain", (db) => remove(db, 7), { kind: "cut_off", chain: "admin", seq: 1 }],
    ["a recomputed chain", (db) => update(db, 5, { data: "{}" }).then(() => rehash(db)), { kind: "rewritten", seq: 4 }],
    [
      "a removed checkpoint",
      (db) => db.deleteFrom("audit_checkpoints").where("number", "=", 1).execute(),
      { message: "Checkpoint 1 was removed." },
    ],
    [
      "an emptied checkpoint",
      (db) => db.updateTable("audit_checkpoints").set({ heads: "[]" }).where("number", "=", 2).execute(),
      { message: "Checkpoint 2 was edited or forged: the vault did not sign it." },
    ],
  ])("verify names %s", async (_name, change, fault) => {
    const { tamper, verify } = await filledLog();
    await tamper(change);
    expect(await verify()).toMatchObject({ ok: false, fault });
  });

  test("checkpoints made again with another key are refused", async () => {
    const { store, tamper, verify, exported } = await filledLog();
    await tamper((db) => db.deleteFrom("audit_checkpoints").execute());
    const forged = await store.transaction((tx) => createCheckpointer({ key: newKey(), clock: () => 1 }).sign(tx));
    expect((await verify()).fault.message).toContain("the vault did not sign it");
    expect((await verifyAudit(store, { checkpoint: exported })).ok).toBe(false);
    expect((await verify({ checkpoint: forged })).fault.message).toContain("another vault");
    await expect(verify({ checkpoint: { ...exported, heads: [] } })).rejects.toThrow("its own signature");
  });

  test("a tail cut off with its checkpoints shows against an exported one, or once the daemon signs again", async () => {
    const { tamper, verify, checkpoint, exported } = await filledLog();
    await tamper((db) =>
      remove(db, 6).then(() => db.deleteFrom("audit_checkpoints").where("number", "=", 2).execute()),
    );
    expect((await verify()).ok).toBe(true);
    expect((await verify({ checkpoint: exported })).fault).toMatchObject({ kind: "cut_off", seq: 6 });
    await checkpoint();
    expect((await verify()).fault.message).toBe("Checkpoint 2 was removed.");
  });

  test("a checkpoint is due only when a chain has grown, and holds only that chain", async () => {
    const { store, append, checkpoint, checkpointer } = await filledLog();
    expect(await checkpointer.due(store)).toBe(false);
    await append(entry(8));
    expect(await checkpointer.due(store)).toBe(true);
    expect((await checkpoint()).heads).toMatchObject([{ chain: WALLET, seq: 7 }]);
  });

  test("writers, checkpoints and verifications can race", async () => {
    const { append, checkpoint, verify } = await emptyLog();
    const work = entries(60, (n) => ({ chain: n % 3 ? WALLET : "admin" })).map(async (event, at) => {
      await append(event, event);
      if (at % 10 > 0) return true;
      await checkpoint();
      return (await verify()).ok;
    });
    expect(await Promise.all(work)).not.toContain(false);
    expect(await verify()).toMatchObject({ ok: true, events: 120, checkpoints: 6 });
  });

  test("any data survives, and an export's hashes follow the documented recipe", async () => {
    const { store, append, verify } = await emptyLog();
    const values = fc.sample(fc.jsonValue({ stringUnit: "binary" }), { seed: 7, numRuns: 100 });
    await append(
      [...values, "\u0000\ud800\n"].map((value) => entry(1, { data: { value, wei: 2n ** 70n, gone: undefined } })),
    );
    const { events } = await exportEvents(store, { limit: 200 });
    expect(events.at(-1).data).toEqual({ value: "\u0000\ud800\n", wei: "1180591620717411303424" });
    for (const { prev, chain, timestamp, event, intentId, intentRef, actor, data, hash } of events) {
      const lines = [prev, chain, timestamp, event, intentId, intentRef, actor, data].map((field) =>
        canonicalJson(field),
      );
      expect(createHash("sha256").update(lines.join("\n")).digest("hex")).toBe(hash);
    }
    expect(await verify()).toMatchObject({ ok: true, events: 101 });
  });

  test("a long log is verified, searched and exported in pages", async () => {
    const { store, append, verify } = await emptyLog();
    await append(
      entries(12_000, (n) => n % 3000 === 1 && { data: { note: '100% "Rent"' }, intentId: "i", intentRef: "r" }),
    );
    const progress = [];
    expect((await verify({ onProgress: (done, total) => progress.push([done, total]) })).ok).toBe(true);
    expect([progress[0], progress.at(-1)]).toEqual([
      [1000, 12_000],
      [12_000, 12_000],
    ]);

    const ids = (events) => events.map((event) => Number(event.id));
    const first = await searchEvents(store, { search: '0% "rent', limit: 3 });
    const second = await searchEvents(store, { search: '0% "rent', limit: 3, cursor: first.nextCursor });
    expect([ids(first.events), ids(second.events), second.nextCursor]).toEqual([[9001, 6001, 3001], [1], undefined]);
    for (const filter of [
      { search: "t_R" },
      { search: "1%t" },
      { search: "' or 1=1 --" },
      { chain: "admin" },
      { event: "tx" },
    ]) {
      expect(await searchEvents(store, { ...filter, limit: 3 })).toEqual({ events: [] });
    }
    expect(ids(await intentEvents(store, "r"))).toEqual([1, 3001, 6001, 9001]);
    expect(ids(await recentIntentEvents(store, 2))).toEqual([9001, 6001]);

    const exported = [];
    let cursor: string | undefined;
    do {
      const page = await exportEvents(store, { cursor, limit: 2000 });
      exported.push(...ids(page.events));
      cursor = page.nextCursor;
      await append(entry(0));
    } while (cursor);
    expect(exported).toEqual(Array.from({ length: 12_000 }, (_, at) => at + 1));
  });
});
