import { expect, it } from "vitest";
import { BUFFERS, storedBytes, TARGETS } from "../bench/bytes.js";

// Enough for two blocks of audit events. A page more or less in one table is then about 10 bytes each.
it.concurrent.each([
  ["payment", 360],
  ["purchase", 410],
])("one more %s stays within its bytes, beside two bounded buffers", async (kind, count) => {
  const { each, audit, byTable, buffers } = await storedBytes(kind, count);
  expect(audit).toBeLessThanOrEqual(450);
  for (const { table, rows, bytesWhenFull } of buffers) {
    // The admin chain's head stays a row too.
    expect(rows, table).toBeLessThanOrEqual(BUFFERS[table].rows + 1);
    expect(bytesWhenFull, table).toBeLessThan(2_000_000);
  }
  expect(each, JSON.stringify(byTable)).toBeLessThanOrEqual(TARGETS[kind]);
});
