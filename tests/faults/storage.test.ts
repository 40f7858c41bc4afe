import { execFileSync } from "node:child_process";
import { join } from "node:path";
import BetterSqlite from "better-sqlite3";
import { sql } from "kysely";
import { expect, it, onTestFinished } from "vitest";
import { queryPostgres, sharedServerUrl } from "../support/postgres.js";
import { spawnDaemon } from "../support/processes.js";
import { ownWorld, randomAddress, type World } from "../support/world.js";

/** A payment that a person has approved, and that only lacks its signature. */
async function approvedPayment(world: World) {
  const to = randomAddress();
  const intent = world.intent({ type: "transfer_native", to, amount: "1000" });
  const [{ approvalTokenId }] = await Promise.all([
    world.client.txApproveRequest(intent),
    world.answer(true, intent.id),
  ]);
  const send = () => world.http("POST", "/v1/tx/sign-and-send", { body: { intent, approvalTokenId } });
  return {
    async expectRefusal(cause: RegExp) {
      const { status, body, text } = await send();
      expect([status, body.error]).toEqual([503, "storage_unavailable"]);
      expect(body.message).toMatch(cause);
      expect(text).not.toContain("0x02");
      expect(world.proxy.count("eth_sendRawTransaction")).toBe(0);
    },
    async expectPaidOnce() {
      expect((await send()).status).toBe(200);
      await expect.poll(() => world.devnet.balanceOf("ETH", to)).toBe(1000n);
      expect(await world.devnet.rpc("eth_getTransactionCount", [world.wallet, "pending"])).toBe("0x1");
    },
  };
}

async function ownProcess(world: World) {
  await world.stopDaemon();
  const daemon = await spawnDaemon(world.env);
  onTestFinished(async () => void (await daemon.stop("SIGKILL")));
  return daemon;
}

it("signs nothing while another program has the database locked", async () => {
  const world = await ownWorld();
  const payment = await approvedPayment(world);
  const other = new BetterSqlite(join(world.env.CLAVION_HOME, "clavion.db")).exec("BEGIN IMMEDIATE");
  await payment.expectRefusal(/locked by another program/).finally(() => other.close());
  await payment.expectPaidOnce();
});

it("signs nothing while the database can't grow", async () => {
  const world = await ownWorld();
  if (process.platform === "linux") {
    // The kernel refuses the daemon's writes, as on a full disk.
    const { child } = await ownProcess(world);
    const limit = (bytes) => execFileSync("prlimit", ["--pid", String(child.pid), `--fsize=${bytes}:`]);
    const payment = await approvedPayment(world);
    limit(0);
    await payment.expectRefusal(/Check its disk for space/);
    limit("unlimited");
    return payment.expectPaidOnce();
  }
  // Other systems can't limit a running process. There SQLite's own limit is met, by a trigger that needs new pages.
  const run = (statement) => world.daemon.store.transaction((tx) => sql.raw(statement).execute(tx.db));
  const payment = await approvedPayment(world);
  await run("create table ballast (bytes)");
  await run("create trigger fill after insert on outbox begin insert into ballast values (zeroblob(9999999)); end");
  await run("pragma max_page_count = 1000");
  await payment.expectRefusal(/disk is full/);
  await run("drop trigger fill");
  await payment.expectPaidOnce();
});

it("signs nothing, and is not ready, while PostgreSQL is away", async () => {
  const world = await ownWorld({ dialect: "postgres" });
  const payment = await approvedPayment(world);
  const name = new URL(world.env.CLAVION_DATABASE_URL).pathname.slice(1);
  const admin = async (statement) => queryPostgres(await sharedServerUrl(), statement);
  await admin(`alter database ${name} allow_connections false`);
  await admin(`select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = '${name}'`);
  await payment.expectRefusal(/PostgreSQL can't be reached/);
  expect(await world.http("GET", "/v1/health/ready")).toMatchObject({
    status: 503,
    body: { reason: "storage_unavailable" },
  });
  await admin(`alter database ${name} allow_connections true`);
  await payment.expectPaidOnce();
  expect((await world.http("GET", "/v1/health/ready")).status).toBe(200);
});

it("refuses a second daemon on the folder, and needs no cleaning up after kill -9", async () => {
  const world = await ownWorld();
  const first = await ownProcess(world);
  await expect(spawnDaemon({ ...world.env, ISCL_PORT: "0" })).rejects.toThrow("Another Clavion is already running");
  await first.stop("SIGKILL");
  await world.restart();
  await (await approvedPayment(world)).expectPaidOnce();
});
