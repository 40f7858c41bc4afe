import { createHash } from "node:crypto";
import { actionTypeSchema } from "@clavion/types/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { storePlainly } from "../../../../../tests/support/plain-rows.js";
import { DIALECTS, openTestStore } from "../../../../../tests/support/stores.js";
import { assertRoomToWait } from "../../pipeline/unpaid.js";
import { DICTIONARY } from "../coding/dictionary.js";
import { compress } from "../coding/text.js";
import { MIGRATIONS } from "../migrations.js";
import { packOutcome, packTexts, readBody, textsOf } from "./body.js";
import { searchIntents } from "./search.js";
import { findByKey, findIntent, moveIntent, saveIntent } from "./storage.js";

const PAYEE = "0xf07EEc9E36941e806904f6E08378Bd8D73714ca1";
const TOKEN = "0x4200000000000000000000000000000000000006";
const ids = { intent_key: "the-key", client_id: "the-client", wallet_id: "the-wallet", payee: PAYEE };
const rowKey = {
  available: () => true,
  tag: (table, fields) =>
    createHash("sha256")
      .update(JSON.stringify([table, fields]))
      .digest("hex"),
  verify: (table, fields, tag) => rowKey.tag(table, fields) === tag,
};

const pieces = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.integer({ min: 0, max: 31 }).map((code) => String.fromCharCode(code)),
  fc.constantFrom(...Object.values(ids), TOKEN, "\ud83d", "\udc00", "\\", '"', "$&", "\u2028", '","feeWei":"'),
);
const oddText = fc.array(pieces, { maxLength: 6 }).map((parts) => parts.join(""));

function recordOf({ id = crypto.randomUUID(), type = "transfer_native", text = "plain" } = {}) {
  const asset = { kind: "erc20", address: TOKEN, symbol: text };
  const offer = {
    asset: TOKEN,
    payTo: PAYEE,
    chainId: 8453,
    amount: "1",
    description: text,
    echo: JSON.stringify(text),
  };
  // The fields of every type at once.
  const amounts = { amount: "1", amountIn: "1", maxAmountIn: "1", amountOut: "1", minAmountOut: "1", value: "1" };
  const parties = { to: PAYEE, spender: PAYEE, router: PAYEE, token: TOKEN };
  const calls = [{ to: PAYEE, value: "0", data: "0x12345678" }];
  const domain = type === "sign_in" ? text : { verifyingContract: TOKEN };
  const action = { type, ...amounts, ...parties, asset, assetIn: asset, assetOut: asset, offer, calls, domain };
  return {
    ref: crypto.randomUUID(),
    client: { id: ids.client_id, role: "client", name: "agent" },
    walletId: ids.wallet_id,
    intent: { id, chain: { chainId: 8453 }, wallet: { address: TOKEN }, action, metadata: { note: text } },
    built: { txRequestHash: "0x12" },
    daemonSends: true,
    state: "approved",
    final: false,
    // A plain column could hold neither a NUL nor half a character.
    description: `Pay ${JSON.stringify(text).slice(1, -1)}`,
    summary: { intentId: id, asset: { asset: TOKEN }, note: text },
    reasons: [text],
    expiresAt: 9,
    createdAt: 1,
    updatedAt: 1,
  };
}

test("any texts unpack to the same characters, whatever the row's ids are", () => {
  const anyIds = fc.record({ intent_key: oddText, client_id: oddText, wallet_id: oddText, payee: oddText });
  const json = fc.oneof(oddText, fc.jsonValue()).map((value) => JSON.stringify(value));
  const anyTexts = fc.record({ content: json, summary: fc.option(json), description: oddText });
  const cases = fc.sample(fc.tuple(anyTexts, fc.oneof(anyIds, fc.constant(ids))), { seed: 17, numRuns: 1500 });
  // All are packed before any is read, so that most are no longer remembered.
  const rows = cases.map(([texts, own]) => ({ ...own, ...packTexts(texts, own) }));
  expect(rows.map(textsOf)).toEqual(cases.map(([texts]) => ({ ...texts })));
});

describe("the stored form", () => {
  const paid = (asset, symbol, decimals) => ({ asset, symbol, decimals, listed: true, amount: "1" });
  const purchase = { action: { type: "x402", offer: { asset: TOKEN } } };
  const row = {
    ...ids,
    ref: "the-ref",
    content: "",
    summary: null,
    description: "",
    outcome: "{}",
    body: Buffer.from("WKQ1H0AAI6JVRGw+Y1GqBScsDB/UYgmHWgLxVcsFSVOG4BT1aM5kJQDd5jXb", "base64"),
  };

  test("has the same dictionary for ever", () => {
    expect(createHash("sha256").update(DICTIONARY).digest("hex")).toBe(
      "a26fc20f6cecbf59c5792e3ae7e8761a4c966085aaa4147f3879d0a1b0dafe88",
    );
  });

  test("of a body is still read", () => {
    expect(readBody(row)).toEqual({
      content: { intent: { version: "1", id: "the-key", action: { type: "transfer_native", to: PAYEE } } },
      summary: { client: { id: "the-client" }, wallet: { id: "the-wallet" }, riskReasons: [], warnings: [] },
      description: "Send 1 ETH ✓",
      outcome: {},
    });
  });

  test.each([
    [
      { blockNumber: "7", gasUsed: "2", feeWei: "3", paid: paid("ETH", "ETH", 18), received: paid("ETH", "ETH", 18) },
      '\x027\x042\x053\x06\x081\x07\x081"}}\x0b9}',
    ],
    [{ blockNumber: "7", gasUsed: "0", feeWei: "0", paid: paid(TOKEN, "USDC", 6) }, '\x027\x03\x06\x01\x091"}}\x0b9}'],
    [undefined, "\x0c]\x0b9}"],
  ])("of outcome %# is still written and read", (receipt, stored) => {
    const outcome = { reasons: [], receipt, validUntil: 9 };
    expect(packOutcome(outcome, purchase)).toBe(stored);
    expect(readBody({ ...row, content: JSON.stringify({ intent: purchase }), outcome: stored }).outcome).toEqual(
      outcome,
    );
  });

  test("gives an integrity error wherever it is cut or damaged", () => {
    const damaged = [...row.body.keys()].flatMap((at) => [
      { body: row.body.subarray(0, at) },
      { body: Buffer.from(row.body.map((byte, index) => (index === at ? byte ^ 0xff : byte))) },
    ]);
    damaged.push({ body: null }, { body: "text" }, { body: 5 }, { body: compress("{}") }, { outcome: "\x02" });
    for (const damage of damaged) {
      const failure = expect.objectContaining({ code: "integrity_failure", row: "the-ref" });
      expect(() => readBody({ ...row, ...damage })).toThrow(failure);
    }
  });
});

describe.each(DIALECTS)("on %s", (dialect) => {
  async function stored(...records) {
    const store = await openTestStore(dialect, MIGRATIONS);
    await store.transaction(async (tx) => {
      for (const record of records) await saveIntent(tx, rowKey, record, true);
    });
    const edit = (ref, columns) =>
      store.transaction(({ db }) => db.updateTable("intents").set(columns).where("ref", "=", ref).execute());
    const byKey = ({ client, intent }) => findByKey(store, rowKey, client.id, intent.id);
    async function search(text) {
      const caller = { id: "operator", signal: new AbortController().signal };
      return (await searchIntents(store, { search: text, limit: 10 }, caller)).records.map(({ ref }) => ref);
    }
    return { store, edit, byKey, search };
  }

  test("a record of every action reads back equal under its tag, packed or plain, and after a change", async () => {
    const cases = fc.sample(fc.tuple(oddText, fc.uuid(), fc.boolean()), {
      seed: 17,
      numRuns: 10 * actionTypeSchema.options.length,
    });
    const records = cases.map(([text, id, upper], at) => {
      const type = actionTypeSchema.options[at % actionTypeSchema.options.length];
      return recordOf({ id: upper ? id.toUpperCase() : id, type, text });
    });
    const { store, byKey } = await stored(...records);
    for (const record of records) expect(await byKey(record)).toEqual(record);
    await storePlainly(store);
    for (const [at, record] of records.entries()) {
      expect(await byKey(record)).toEqual(record);
      const again = { ...record, description: `Again ${record.description}`, summary: undefined };
      if (at % 2 === 1) await store.transaction((tx) => saveIntent(tx, rowKey, again, false));
      const change = { state: "expired", reasons: [record.description] };
      const moved = await store.transaction((tx) => moveIntent(tx, at % 2 === 1 ? again : record, change, 2));
      expect(await findIntent(store, record.ref)).toEqual(moved);
    }
  });

  test("an open intent is refused once its body, or a column that the body draws on, is edited", async () => {
    const [swapped, redirected] = [recordOf(), recordOf({ type: "x402" })];
    const { edit, byKey } = await stored(swapped, redirected);
    const content = JSON.stringify({ intent: { ...swapped.intent, metadata: {} }, built: swapped.built });
    await edit(swapped.ref, packTexts({ content, summary: null, description: "" }, { ...ids, payee: "" }));
    await edit(redirected.ref, { payee: TOKEN });
    for (const record of [swapped, redirected]) {
      await expect(byKey(record)).rejects.toMatchObject({ code: "integrity_failure", row: record.ref });
    }
  });

  test("a search looks in packed and plain rows alike, and past a damaged one", async () => {
    const records = ["Élan 50%", "Élan 5_", "Élan"].map((text) => recordOf({ text }));
    const [plain, packed, damaged] = records.map(({ ref }) => ref);
    const { store, edit, search } = await stored(...records);
    await storePlainly(store, plain);
    await edit(damaged, { body: Buffer.from("damaged") });
    expect(await search("pay ÉLAN")).toEqual([packed, plain]);
    expect(await search(PAYEE.toLowerCase())).toEqual([packed, plain]);
    expect(await search('"note":"Élan 5_')).toEqual([packed]);
    expect(await search("%")).toEqual([plain]);
    expect(await search(records[1].intent.id.slice(4))).toEqual([packed]);
  });

  test("what a client leaves unsent counts by its length, however well it packs", async () => {
    const [first, second] = [1, 2].map(() => recordOf({ text: "x".repeat(60_000) }));
    const { store } = await stored(first);
    await assertRoomToWait(store, ids.client_id, 2);
    await storePlainly(store);
    await store.transaction((tx) => saveIntent(tx, rowKey, second, true));
    await expect(assertRoomToWait(store, ids.client_id, 2)).rejects.toMatchObject({ code: "rate_limited" });
  });
});
