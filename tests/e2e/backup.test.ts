import { join } from "node:path";
import { describe, expect, it } from "vitest";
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
