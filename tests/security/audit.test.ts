import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { appendAudit } from "@clavion/audit";
import { openStore, tables } from "@clavion/store";
import { auditApi } from "@clavion/types/internal/api/audit";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, randomAddress } from "../support/world.js";

const transfer = (world, to = randomAddress()) => world.intent({ type: "transfer_native", to, amount: "1000" });
const verify = (world, args = [], env = {}) => world.cli(["audit", "verify", "--json", ...args], { env });

/** Changes the database of a stopped daemon. */
async function tamper(world, change) {
  const store = await openStore({ folder: world.env.CLAVION_HOME, databaseUrl: world.env.CLAVION_DATABASE_URL });
  await store.transaction((tx) => change(tables(tx))).finally(() => store.close());
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("the log says who asked and who decided, and `audit verify` names an edit to it", async () => {
    const world = await ownWorld({ dialect });
    const paid = await world.pay(transfer(world));
    const declined = await world.client.submitIntent(transfer(world));
    await world.answer(false);
    const trail = async ({ ref }) =>
      (await call(world.operator, auditApi.events, { query: { intentRef: ref } })).events;
    const events = await trail(paid);
    const granted = events.find(({ event }) => event === "approval_granted");
    expect([events.at(-1).actor.name, granted.actor.name]).toEqual(["agent", "approver"]);
    expect(events.find(({ event }) => event === "signature_created").data.txHash).toBe(paid.txHash);
    expect((await trail(declined))[0]).toMatchObject({ event: "approval_rejected", actor: { name: "approver" } });
    expect(await verify(world)).toMatchObject({ status: 0, json: { ok: true, signaturesChecked: true } });

    await world.daemon.store.transaction((tx) =>
      tables(tx)
        .updateTable("audit_events")
        .set({ actor: '{"name":"nobody"}' })
        .where("id", "=", Number(granted.id))
        .execute(),
    );
    expect(await world.cli(["audit", "verify"])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(
        `Event ${granted.id} (approval_granted, number ${granted.seq} in the chain of wallet ${world.wallet}) was edited.`,
      ),
    });
    expect((await call(world.operator, auditApi.state)).lastVerification.fault.eventId).toBe(granted.id);
  });

  test("shutdown signs the tail, and an exported checkpoint shows it cut off along with its checkpoints", async () => {
    const world = await ownWorld({ dialect });
    await world.pay(transfer(world));
    const file = join(world.folder, "checkpoint.json");
    await world.cli(["audit", "checkpoint", "--out", file]);
    await world.pay(transfer(world));
    await world.stopDaemon();
    const { json: intact } = await verify(world, ["--checkpoint", file]);
    expect(intact).toMatchObject({ ok: true, signedEvents: intact.events });

    await tamper(world, (db) =>
      db.deleteFrom("audit_events").where("chain", "=", world.wallet).where("seq", ">", 1).execute(),
    );
    expect(await verify(world)).toMatchObject({ status: 1, json: { fault: { kind: "cut_off", seq: 2 } } });

    await tamper(world, (db) => db.deleteFrom("audit_checkpoints").where("number", ">", 1).execute());
    expect((await verify(world)).status).toBe(0);
    writeFileSync(file, `\ufeff${readFileSync(file, "utf8").replaceAll("\n", "\r\n")}`, "utf16le");
    expect(await verify(world, ["--checkpoint", file], { CLAVION_PASSPHRASE_FILE: undefined })).toMatchObject({
      status: 1,
      json: { signaturesChecked: true, fault: { kind: "cut_off", chain: world.wallet, seq: 2 } },
    });

    await tamper(world, (db) => db.deleteFrom("audit_checkpoints").execute());
    expect((await verify(world)).json.fault.message).toBe("Every checkpoint was removed.");
  });
});

test("a payment whose signature can't be recorded is not made", async () => {
  const world = await ownWorld({ policy: { requireApprovalAbove: { valueWei: "1000000" } } });
  const trigger = sql`create trigger refuse before insert on audit_events when new.event = 'signature_created'
    begin select raise(abort, 'refused'); end`;
  await world.daemon.store.transaction((tx) => trigger.execute(tx.db));
  const to = randomAddress();
  const send = () => world.http("POST", "/v1/tx/sign-and-send", { body: { intent: transfer(world, to) } });
  expect((await send()).status).toBeGreaterThanOrEqual(500);

  await world.daemon.store.transaction((tx) => sql`drop trigger refuse`.execute(tx.db));
  const { body } = await send();
  await world.client.getIntent(body.intentId, { wait: 60 });
  expect(await world.devnet.balanceOf("ETH", to)).toBe(1000n);
});

test("a seal signs the log, and a sealed daemon says that it can't check signatures", async () => {
  const world = await ownWorld();
  await world.pay(transfer(world));
  await call(world.operator, vaultApi.seal);
  expect((await world.cli(["audit", "verify"])).stdout).toContain("Signatures were NOT checked");
  const { events } = await call(world.operator, auditApi.events, { query: { event: "vault_sealed" } });
  const last = await tables(world.daemon.store)
    .selectFrom("audit_checkpoints")
    .select("heads")
    .orderBy("number", "desc")
    .executeTakeFirst();
  expect(last.heads).toContain(events[0].hash);
});

test("a running daemon signs new events by itself", async () => {
  const world = await ownWorld();
  await world.pay(transfer(world));
  const unsigned = async () => {
    const { events, signedEvents } = await call(world.operator, auditApi.verify, { body: {} });
    return events - signedEvents;
  };
  await expect.poll(unsigned, { timeout: 60_000, interval: 500 }).toBe(0);
});

test("an export is whole, in each format, and hostile text in it stays text", async () => {
  const world = await ownWorld();
  const actor = { id: "x", role: "client", name: "=cmd|' /c calc'!A1" };
  const note = '\u001b[2J\u009b2J\u202e,\n"';
  const entries = Array.from({ length: 4500 }, () => ({
    chain: "admin",
    event: "noted",
    actor,
    data: { note },
    at: 1,
  }));
  await world.daemon.store.transaction((tx) => appendAudit(tx, entries));
  const { events: total } = await call(world.operator, auditApi.state);

  const { stdout } = await world.cli(["audit", "export"]);
  const events = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([events.length, events.at(-1).data.note]).toEqual([total, note]);
  expect(stdout).not.toMatch(/[^\n\P{C}]/u);

  await world.stopDaemon();
  expect((await world.cli(["audit", "export", "--json"])).json).toEqual({ events });
  const file = join(world.folder, "audit.csv");
  const toFile = () => world.cli(["audit", "export", "--format", "csv", "--out", file, "--json"]);
  expect((await toFile()).json).toEqual({ file, events: total });
  expect(await toFile()).toMatchObject({ status: 1, stderr: expect.stringContaining("exists already") });
  const lines = readFileSync(file, "utf8").trimEnd().split("\r\n");
  expect([lines.length, lines.at(-1)]).toEqual([total + 1, expect.stringContaining(`"'=cmd|`)]);
});
