import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { giveGrant, weiTo } from "../support/granting.js";
import { watchPostgresStatements, watchStatements } from "../support/statements.js";
import { DIALECTS, freshDatabaseUrl } from "../support/stores.js";
import { randomAddress, startWorld } from "../support/world.js";

/** What a node does by the clock, however many payments there are. */
const CHORES = /audit_checkpoints|audit_blocks|with recursive|outbox_leases|"presence"/;

async function start(dialect, options = {}) {
  const database = dialect === "postgres" ? { CLAVION_DATABASE_URL: await freshDatabaseUrl() } : {};
  const env = { ...database, CLAVION_RATE_LIMIT: "100000", ...options.env };
  const world = await startWorld({ ...options, env, policy: { maxTxPerHour: 1000 } });
  onTestFinished(world.stop);
  const limits = [
    { amount: "1", window: "24h" },
    { amount: "10", window: "30d" },
  ];
  await giveGrant(world, { asset: "ETH", limits, feeLimit: { amount: "1", window: "24h" } });
  const payee = randomAddress();
  const statements = dialect === "sqlite" ? watchStatements() : watchPostgresStatements();

  /** The statements from the first call until all are final. Nobody asks, so that asking isn't counted. */
  async function pay(payments) {
    const final = new Set();
    const stop = world.daemon.events.on((notice) => notice?.event.final && final.add(notice.event.intentRef));
    const before = await world.devnet.balanceOf("ETH", payee);
    statements.length = 0;
    await Promise.all(Array.from({ length: payments }, () => world.client.submitIntent(weiTo(world, payee, 1))));
    await expect.poll(() => final.size, { timeout: 60_000 }).toBe(payments);
    await sleep(200);
    stop();
    expect((await world.devnet.balanceOf("ETH", payee)) - before).toBe(BigInt(payments));
    return statements.map(({ sql }) => sql).filter((sql) => !CHORES.test(sql));
  }

  /** A sweep, or a second look for the receipt, may fall in any one try. */
  async function fewestOf(tries, payments) {
    const runs = [];
    for (let count = 0; count < tries; count++) runs.push(await pay(payments));
    const [fewest] = runs.sort((a, b) => a.length - b.length);
    return { each: fewest.length / payments, listing: fewest.map((sql) => sql.slice(0, 60)).join("\n") };
  }

  // The first payment to an address is remembered, and the first of a wallet has no totals to read.
  await pay(1);
  return fewestOf;
}

describe.each(DIALECTS)("SQL statements to finality, on %s", (dialect) => {
  test("a payment alone takes 30 at most on a chain that mines at once, and 20 as one of 64", async () => {
    const fewestOf = await start(dialect);
    const alone = await fewestOf(5, 1);
    expect(alone.each, alone.listing).toBeGreaterThan(20);
    expect(alone.each, alone.listing).toBeLessThanOrEqual(30);
    expect((await fewestOf(2, 64)).each).toBeLessThanOrEqual(20);
  });

  test("where it is mined before it is final, it takes 40 alone, and 30 as one of 8", async () => {
    const fewestOf = await start(dialect, { blockTime: 2, env: { CLAVION_CONFIRMATIONS_8453: "2" } });
    const alone = await fewestOf(3, 1);
    expect(alone.each, alone.listing).toBeLessThanOrEqual(40);
    expect((await fewestOf(2, 8)).each).toBeLessThanOrEqual(30);
  });
});
