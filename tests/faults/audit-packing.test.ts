import { setImmediate as nextTurn } from "node:timers/promises";
import { appendAudit } from "@clavion/audit";
import { openSqlite, sqliteFile } from "@clavion/store";
import { ISCLClient } from "@clavion/types/client";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { packBacklog } from "../../apps/core/dist/services/audit/packing.js";
import { etherIntent, grantBoth } from "../bench/rig.js";
import { spawnDaemon } from "../support/processes.js";
import { ownWorld } from "../support/world.js";

const BACKLOG = 30_000;

test("a long log is packed while sealed, through a kill, and between payments", async () => {
  const world = await ownWorld();
  await grantBoth(world);
  const entry = { chain: world.wallet, event: "tx_built", actor: "daemon", at: Date.now() };
  const entries = Array.from({ length: BACKLOG }, (_, n) => ({ ...entry, data: { n } }));
  await world.daemon.store.transaction((tx) => appendAudit(tx, entries));
  await world.stopDaemon();
  const store = openSqlite(sqliteFile(world.env.CLAVION_HOME));
  onTestFinished(() => store.close());
  const plain = async () => (await sql`select count(*) as rows from audit_events`.execute(store.db)).rows[0].rows;
  async function start(env) {
    const daemon = await spawnDaemon({ ...world.env, ...env });
    onTestFinished(async () => void (await daemon.stop()));
    await expect.poll(plain, { interval: 5 }).toBeLessThan((await plain()) - 500);
    return daemon;
  }

  const sealed = await start({ CLAVION_PASSPHRASE_FILE: undefined });
  await sealed.stop("SIGKILL");

  const daemon = await start({});
  const client = new ISCLClient({ baseUrl: daemon.url, token: world.tokens.client });
  expect((await client.submitIntent(etherIntent(world.wallet))).txHash).toMatch(/^0x/);
  expect(await plain()).toBeGreaterThan(2000);
  await expect.poll(plain).toBeLessThan(1515);
  await daemon.stop();

  const { json } = await world.cli(["audit", "verify", "--json"]);
  expect(json).toMatchObject({ ok: true, signaturesChecked: true });
  expect(json.signedEvents).toBeGreaterThan(BACKLOG);
});

test("a thread that is busy packs only what is past 30,000 events, and the rest once it has time", async () => {
  const world = await ownWorld();
  const entry = { chain: world.wallet, event: "tx_built", actor: "daemon", at: Date.now() };
  const entries = Array.from({ length: BACKLOG + 1500 }, (_, n) => ({ ...entry, data: { n } }));
  await world.stopDaemon();
  const store = openSqlite(sqliteFile(world.env.CLAVION_HOME));
  onTestFinished(() => store.close());
  await store.transaction((tx) => appendAudit(tx, entries));
  const background = { stopping: new AbortController().signal };
  async function plainAfterPacking() {
    await packBacklog({ background, store });
    return (await sql`select count(*) as rows from audit_events`.execute(store.db)).rows[0].rows;
  }

  let plain = 0;
  void plainAfterPacking().then((rows) => (plain = rows));
  while (plain === 0) await nextTurn();
  expect(plain).toBeGreaterThanOrEqual(BACKLOG);
  expect(plain).toBeLessThan(BACKLOG + 515);
  await expect.poll(plainAfterPacking, { timeout: 60_000 }).toBeLessThan(1515);
});
