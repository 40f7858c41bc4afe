import { prepared, tables } from "@clavion/store";
import { sql } from "kysely";
import { expect, it } from "vitest";
import { DIALECTS, openTestStore } from "../../../tests/support/stores.js";

const notes = {
  name: "test/001-notes",
  up: (tx) => sql`create table notes (id integer, body text default 'empty', kind text)`.execute(tx.db),
};
const add = prepared((tx, note) =>
  tables(tx)
    .insertInto("notes")
    .values({ ...note, kind: "fixed" }),
);
const find = prepared((reader, { id }) =>
  tables(reader).selectFrom("notes").select(["body", "kind"]).where("id", "=", id),
);

it.each(DIALECTS)("on %s a prepared query takes each call's own values and keys", async (dialect) => {
  const store = await openTestStore(dialect, [notes]);
  const rows = [
    { id: 1, body: "it's" },
    { id: 2, body: null },
    { id: 3, body: undefined },
    { body: "last", id: 4 },
  ];
  for (const row of rows) await store.transaction((tx) => add(tx, row));
  const found = await Promise.all(rows.map(({ id }) => find(store, { id })));
  expect(found).toEqual(["it's", null, "empty", "last"].map((body) => [{ body, kind: "fixed" }]));
});
