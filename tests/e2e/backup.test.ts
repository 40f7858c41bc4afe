import { join } from "node:path";
import { exportEvents, packEvents } from "@clavion/audit";
import { tables } from "@clavion/store";
import { describe, expect, it, onTestFinished } from "vitest";
import { isNonceSigned } from "../../apps/core/dist/services/authorizations/rows.js";
import { giveGrant } from "../support/granting.js";
import { askToBuy, collect } from "../support/purchases.js";
import { startMarket } from "../support/sellers.js";
import { DIALECTS, freshDatabaseUrl } from "../support/stores.js";
import { ownWorld, randomAddress, type World } from "../support/world.js";

const transfer = (world: World, to: string, amount: string) => world.intent({ type: "transfer_native", to, amount });
const asOperator = (world: World, method: string, path: string) =>
  world.http(method, path, { token: world.tokens.operator });

describe.each(DIALECTS)("on %s", (dialect) => {
  it("backs up while running, restores frozen, and pays on from the chain's nonce", async () => {
    const world = await ownWorld({ dialect });
    const to = randomAddress();
    const before = transfer(world, to, "1");
    const { txHash } = await world.pay(before);
    const waiting = transfer(world, to, "10");
    await world.client.submitIntent(waiting);
    const { file } = (await world.cli(["backup", world.folder, "--json"])).json;
    await world.answer(true, waiting.id);
    await world.client.getIntent(waiting.id, { wait: 60 });
    expect(await world.devnet.balanceOf("ETH", to)).toBe(11n);

    expect((await world.cli(["restore", file, "--replace"])).stderr).toContain("running");
    await world.stopDaemon();
    expect((await world.cli(["restore", file])).stderr).toContain("--replace");
    expect(await world.cli(["restore", file, "--replace"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("kept in"),
    });
    await world.restart();

    expect((await asOperator(world, "GET", "/v1/status")).body).toMatchObject({
      frozen: true,
      frozenReason: expect.stringMatching(/Budgets.*intent ids.*unknown/),
    });
    expect((await world.http("POST", "/v1/tx/approve-request", { body: transfer(world, to, "5000") })).status).toBe(
      403,
    );
    expect((await asOperator(world, "POST", "/v1/unfreeze")).status).toBe(200);

    // The one that was waiting at the time of the backup has been paid since, and must not be asked for again.
    expect((await world.approver.pendingApprovals()).pending).toEqual([]);
    expect(await world.client.getIntent(waiting.id)).toMatchObject({ state: "cancelled" });
    expect(await world.pay(before)).toMatchObject({ state: "confirmed", txHash });
    expect(await world.pay(transfer(world, to, "100"))).toMatchObject({ state: "confirmed" });
    expect(await world.devnet.balanceOf("ETH", to)).toBe(111n);
    expect((await world.cli(["audit", "verify"])).status).toBe(0);
  });
});

it("says that it was restored even if the backup was made while frozen", async () => {
  const world = await ownWorld();
  await world.http("POST", "/v1/freeze", { token: world.tokens.operator, body: { reason: "Holidays" } });
  const file = join(world.folder, "frozen.backup");
  await world.cli(["backup", file]);
  const elsewhere = { CLAVION_HOME: join(world.folder, "new machine") };
  expect((await world.cli(["restore", file], { env: elsewhere })).status).toBe(0);
  await world.restart(elsewhere);
  expect((await asOperator(world, "GET", "/v1/status")).body.frozenReason).toContain("Restored from a backup");
});

it("moves to PostgreSQL with its budgets and intent ids, and then starts only there", async () => {
  const postgres = { CLAVION_DATABASE_URL: await freshDatabaseUrl() };
  const world = await ownWorld();
  const to = randomAddress();
  const grant = {
    client: "agent",
    wallet: world.wallet,
    chainId: world.chainId,
    asset: "ETH",
    limits: [{ amount: "3" }],
  };
  await world.http("POST", "/v1/grants", { token: world.tokens.operator, body: grant });
  const ether = (amount: bigint) => transfer(world, to, String(amount * 10n ** 18n));
  const first = ether(2n);
  const { txHash } = await world.pay(first);
  await world.stopDaemon();

  expect((await world.cli(["move-to-postgres"])).stderr).toContain("Set CLAVION_DATABASE_URL");
  expect(await world.cli(["move-to-postgres"], { env: postgres })).toMatchObject({ status: 0 });
  await expect(world.restart()).rejects.toThrow("was moved to PostgreSQL");
  await world.restart(postgres);

  expect(await world.pay(first)).toMatchObject({ state: "confirmed", txHash });
  expect((await world.http("POST", "/v1/tx/approve-request", { body: ether(2n) })).status).toBe(403);
  expect(await world.pay(ether(1n))).toMatchObject({ state: "confirmed" });
  expect(await world.devnet.balanceOf("ETH", to)).toBe(3n * 10n ** 18n);
  expect((await world.cli(["audit", "verify"], { env: postgres })).status).toBe(0);
});

it("keeps packed events, compressed intents and used authorizations through a move and two restores", async () => {
  const world = await ownWorld();
  const market = await startMarket(world.devnet);
  onTestFinished(market.close);
  const seller = await market.seller("x402-v2", { description: "Tides at Étretat" });
  await giveGrant(world, { actions: ["x402"] });
  const payment = transfer(world, randomAddress(), "1");
  await world.pay(payment);
  const purse = { chainId: world.chainId, wallet: world.wallet, token: world.usdc.address };
  const used = await collect(world, seller, await askToBuy(world, seller));
  const open = await askToBuy(world, seller);
  while (await packEvents(world.daemon.store, { kept: 0, size: 4 }));

  const rowsOf = (table) => tables(world.daemon.store).selectFrom(table).selectAll().execute();
  expect((await rowsOf("audit_blocks")).length).toBeGreaterThan(3);
  expect(await rowsOf("intents")).toMatchObject(Array(3).fill({ content: "", body: expect.any(Buffer) }));
  expect([await rowsOf("used_authorizations"), await rowsOf("authorizations")]).toMatchObject([[{}], [{ open: 1 }]]);

  const { events } = await exportEvents(world.daemon.store, { limit: 1000 });
  const found = async (path) => (await asOperator(world, "GET", path)).body;
  const read = async () => ({
    views: await Promise.all([payment, used, open].map(({ id }) => world.client.getIntent(id))),
    byHash: await found(`/v1/intents?search=${used.txHash}`),
    byText: (await found(`/v1/intents?search=${payment.action.to}`)).intents,
    trail: await found(`/v1/audit/events?intentRef=${used.ref}`),
    log: (await exportEvents(world.daemon.store, { limit: events.length })).events,
  });
  const before = await read();
  expect(before).toMatchObject({ byHash: { intents: [{ id: used.id }] }, byText: [{ id: payment.id }] });
  expect(before.trail.events).toContainEqual(expect.objectContaining({ event: "authorization_used" }));

  async function expectWhole(command, env) {
    await world.stopDaemon();
    expect(await world.cli(command, { env })).toMatchObject({ status: 0 });
    await world.restart(env);
    await asOperator(world, "POST", "/v1/unfreeze");
    expect(await read()).toEqual(before);
    expect(await isNonceSigned(world.daemon.store, purse, seller.paid[0].payment.nonce)).toBe(true);
    expect(await world.cli(["audit", "verify"], { env })).toMatchObject({ status: 0 });
  }
  const [fromSqlite, fromPostgres] = ["sqlite.backup", "postgres.backup"].map((name) => join(world.folder, name));
  await world.cli(["backup", fromSqlite]);
  const moved = { CLAVION_DATABASE_URL: await freshDatabaseUrl() };
  await expectWhole(["move-to-postgres"], moved);
  await world.cli(["backup", fromPostgres], { env: moved });
  await expectWhole(["restore", fromSqlite], { CLAVION_DATABASE_URL: await freshDatabaseUrl() });
  await expectWhole(["restore", fromPostgres], { CLAVION_HOME: join(world.folder, "new machine") });

  await collect(world, seller, open);
  expect(await rowsOf("used_authorizations")).toHaveLength(2);
  expect(await world.devnet.balanceOf(world.usdc.address, seller.payTo)).toBe(20_000n);
});
