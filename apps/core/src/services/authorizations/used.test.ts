import { createHash } from "node:crypto";
import { CompiledQuery } from "kysely";
import { describe, expect, test } from "vitest";
import { watchStatements } from "../../../../../tests/support/statements.js";
import { DIALECTS, openTestStore } from "../../../../../tests/support/stores.js";
import { MIGRATIONS } from "../migrations.js";
import { addAuthorization, authorizedSum, getAuthorization, isNonceSigned, refSettledBy } from "./rows.js";
import { retireAuthorizations } from "./used.js";

const hex = (byte, length) => `0x${byte.repeat(length)}`;
const purse = { chainId: 8453, wallet: hex("Aa", 20), token: hex("bB", 20) };
const [nonce, txHash, payee] = [hex("01", 32), hex("02", 32), hex("Cc", 20)];
const rowKey = {
  available: () => true,
  tag: (table, fields) =>
    createHash("sha256")
      .update(JSON.stringify([table, fields]))
      .digest("base64url"),
  verify: (table, fields, tag) => rowKey.tag(table, fields) === tag,
};

/** A purchase of 5 that was used in block 20, a payment of 7 used in block 30 with no event, and an unused one of 11. */
async function history(dialect) {
  const store = await openTestStore(dialect, MIGRATIONS);
  const run = (query) => store.transaction(({ db }) => query(db).execute());
  async function sign(ref, amount, ownNonce) {
    const { chainId, wallet, token } = purse;
    const terms = { chain_id: chainId, wallet, token, payee, amount, nonce: ownNonce, valid_before: 99, from_block: 9 };
    const signed = { ...terms, ref, client_id: "client", signature: hex("03", 65), signed_at: 8 };
    await store.transaction((tx) => addAuthorization(tx, rowKey, signed));
    return getAuthorization(store, rowKey, ref);
  }
  const used = [
    { row: { ...(await sign("bought", "5", nonce)), used_block: 20, tx_hash: txHash, open: 0 }, payee },
    { row: { ...(await sign("paid", "7", hex("04", 32))), used_block: 30, open: 0 }, payee: "" },
  ];
  await sign("unused", "11", hex("05", 32));
  const texts = { client_name: "", wallet_id: "", content: "", description: "", outcome: "", state: "confirmed" };
  const numbers = { daemon_sends: 1, final: 1, created_at: 1, updated_at: 1 };
  for (const { row, payee } of used) {
    const own = { ref: row.ref, intent_key: row.ref, client_id: row.client_id, tx_hash: row.tx_hash, payee };
    await run((db) => db.insertInto("intents").values({ ...texts, ...numbers, ...own }));
  }
  await store.transaction((tx) => retireAuthorizations(tx, used));
  return { store, run, rows: used.map(({ row }) => row) };
}

describe.each(DIALECTS)("a used authorization, on %s", (dialect) => {
  test("answers every question as it did before it was moved", async () => {
    const { store, rows } = await history(dialect);
    expect(await store.db.selectFrom("authorizations").select("ref").execute()).toEqual([{ ref: "unused" }]);
    for (const row of rows) expect(await getAuthorization(store, rowKey, row.ref)).toEqual(row);
    expect([await refSettledBy(store, txHash), await refSettledBy(store, nonce)]).toEqual(["bought", undefined]);

    const sums = await Promise.all([19, 20, 30, undefined].map((block) => authorizedSum(store, purse, block)));
    expect(sums).toEqual([23n, 18n, 11n, 11n]);
    const taken = await Promise.all([nonce, hex("05", 32), txHash].map((one) => isNonceSigned(store, purse, one)));
    expect(taken).toEqual([true, true, false]);
    for (const other of [{ chainId: 1 }, { wallet: payee }, { token: payee }]) {
      expect(await isNonceSigned(store, { ...purse, ...other }, nonce)).toBe(false);
      expect(await authorizedSum(store, { ...purse, ...other }, 0)).toBe(0n);
    }
  });

  test.each([
    ["used_authorizations", { amount: "6" }],
    ["used_authorizations", { body: Buffer.from("damaged") }],
    ["intents", { payee: purse.wallet }],
  ])("is refused after an edit of %s: %o", async (table, columns) => {
    const { store, run } = await history(dialect);
    await run((db) => db.updateTable(table).set(columns));
    await expect(getAuthorization(store, rowKey, "bought")).rejects.toMatchObject({ code: "integrity_failure" });
  });
});

test("its stored form is still read", async () => {
  const { store, run, rows } = await history("sqlite");
  const pinned = {
    purse_key: 5457559537582,
    nonce_key: Buffer.from("15a5da89fb78ae58c5ef1dfec7fc06d3", "hex"),
    hash_key: -1998889906,
    body: Buffer.from(
      "WKQ1H0AAi4Y43aAiyYk4qARS7JhIHFTSAXuAEazJwJAyCDHEeKChkg44Gi0NsyqyTON9PSINU/LNfc3M/PMDDDwcE40qnYoDQlPTPQMtDUvyS3ycDUyUdCwtdSx0LGMBTMhVSA==",
      "base64",
    ),
  };
  await run((db) => db.updateTable("used_authorizations").set(pinned).where("used_block", "=", 20));
  expect(await getAuthorization(store, rowKey, "bought")).toEqual(rows[0]);
  expect(await isNonceSigned(store, purse, nonce)).toBe(true);
  expect(await refSettledBy(store, txHash)).toBe("bought");
  expect(await authorizedSum(store, purse, 19)).toBe(23n);
});

test.each([
  ["isNonceSigned", (store) => isNonceSigned(store, purse, nonce), /\(nonce_key=\?\)/],
  ["authorizedSum", (store) => authorizedSum(store, purse, 5), /purse_key=\? AND used_block>\?/],
  ["refSettledBy", (store) => refSettledBy(store, txHash), /\(hash_key=\?\)/],
  ["getAuthorization", (store) => getAuthorization(store, rowKey, "paid"), /used_authorizations USING INTEGER PRIMARY/],
])("%s walks no history", async (_, query, index) => {
  const { store } = await history("sqlite");
  const executed = watchStatements();
  await query(store);
  const { sql, parameters } = executed.at(-1);
  const { rows } = await store.db.executeQuery(CompiledQuery.raw(`explain query plan ${sql}`, [...parameters]));
  const plan = rows.map(({ detail }) => detail).join("; ");
  expect(plan).toMatch(index);
  expect(plan).not.toMatch(/SCAN/);
});
