import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { storePlainly } from "../support/plain-rows.js";
import { DIALECTS } from "../support/stores.js";
import { randomAddress, sharedWorld } from "../support/world.js";

describe.each(DIALECTS)("a waiting intent edited in the database, on %s", (dialect) => {
  const world = sharedWorld({ dialect });
  const thief = randomAddress();

  const EDITS = {
    "its approval marked as granted": ({ requestId, intentRef }) => [
      sql`update approvals set state = 'approved' where request_id = ${requestId}`,
      sql`update intents set state = 'approved' where ref = ${intentRef}`,
    ],
    "its own state marked as approved": ({ intentRef }) => [
      sql`update intents set state = 'approved' where ref = ${intentRef}`,
    ],
    "its approval removed": ({ requestId, intentRef }) => [
      sql`delete from approvals where request_id = ${requestId}`,
      sql`update intents set state = 'approved', request_id = null where ref = ${intentRef}`,
    ],
    "its recipient changed": ({ intentRef, summary }) => [
      sql`update intents set content = replace(content, ${summary.recipient}, ${thief}) where ref = ${intentRef}`,
    ],
  };

  async function submitAndEdit(edit) {
    const to = randomAddress();
    const intent = world.intent({ type: "transfer_native", to, amount: "1000" });
    await world.client.submitIntent(intent);
    const request = await world.pending(intent.id);
    await storePlainly(world.daemon.store, request.intentRef);
    await world.daemon.store.transaction(async (tx) => {
      for (const statement of edit(request)) await statement.execute(tx.db);
    });
    return { to, ...request };
  }

  async function expectRecorded(...rows) {
    const recorded = async () => {
      const found = await sql`select data from audit_events where event = 'integrity_failure'`.execute(
        world.daemon.store.db,
      );
      return found.rows.some(({ data }) => rows.includes(JSON.parse(data).row));
    };
    await expect.poll(recorded).toBe(true);
  }

  test.each(Object.keys(EDITS))("with %s, pays nobody and is recorded", async (name) => {
    const { to, requestId, intentRef } = await submitAndEdit(EDITS[name]);
    if (name === "its recipient changed") await world.approver.submitDecision(requestId, true);
    world.advanceClock(3000);
    await expectRecorded(requestId, intentRef);
    expect([await world.devnet.balanceOf("ETH", to), await world.devnet.balanceOf("ETH", thief)]).toEqual([0n, 0n]);
  });

  test("with what the person would see changed, is neither shown nor approvable, and hides no other request", async () => {
    const { requestId } = await submitAndEdit((request) => [
      sql`update approvals set summary = replace(summary, 'Send', 'Receive') where request_id = ${request.requestId}`,
    ]);
    const honest = world.intent({ type: "transfer_native", to: randomAddress(), amount: "1" });
    await world.client.submitIntent(honest);
    const { pending } = await world.approver.pendingApprovals();
    expect(pending.map((request) => request.requestId)).not.toContain(requestId);
    expect(pending.map(({ summary }) => summary.intentId)).toContain(honest.id);
    await expect(world.approver.submitDecision(requestId, true)).rejects.toMatchObject({
      body: { error: "integrity_failure" },
    });
    await expectRecorded(requestId);
  });
});
