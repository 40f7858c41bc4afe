import { ZERO_ADDRESS } from "@clavion/types/internal";
import { CompiledQuery } from "kysely";
import { expect, it } from "vitest";
import { watchStatements } from "../../../../tests/support/statements.js";
import { openTestStore } from "../../../../tests/support/stores.js";
import { lanesWithWork, readLaneView } from "./lane-view.js";
import { dueEntries, highestRow, openEntries, promised } from "./queries.js";
import { migrations } from "./tables.js";

const lane = { chainId: 1, wallet: ZERO_ADDRESS };

it.each([
  ["readLaneView", (reader) => readLaneView(reader, lane, true), /outbox_unsettled.*outbox_unsettled/],
  ["dueEntries", (reader) => dueEntries(reader, lane, { unsealed: true, mined: 1, deepBlock: 1 }), /outbox_unsettled/],
  ["lanesWithWork", (reader) => lanesWithWork(reader, true), /outbox_unsettled/],
  ["openEntries", (reader) => openEntries(reader, 10), /outbox_unsettled/],
  ["promised", (reader) => promised(reader, { ...lane, minedNonce: 1 }), /outbox_nonces .*nonce>/],
  ["highestRow", (reader) => highestRow(reader, lane), /^SEARCH .* outbox_nonces [^;]*$/],
])("%s does not walk a wallet's history", async (_, query, index) => {
  const store = await openTestStore("sqlite", migrations);
  const executed = watchStatements();
  await query(store);
  const compiled = executed.at(-1);
  const plan = await store.db.executeQuery(
    CompiledQuery.raw(`explain query plan ${compiled.sql}`, [...compiled.parameters]),
  );
  expect(plan.rows.map(({ detail }) => detail).join("; ")).toMatch(index);
});
