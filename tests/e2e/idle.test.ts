import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { giveGrant, weiTo } from "../support/granting.js";
import { askToBuy } from "../support/purchases.js";
import { startMarket } from "../support/sellers.js";
import { watchStatements } from "../support/statements.js";
import { randomAddress, startWorld } from "../support/world.js";

const POLLED = /from "(outbox|plans|authorizations|intents|callers|signing_freeze)"/;

test("once its payments are final, a daemon stops reading the tables that hold work", async () => {
  const world = await startWorld();
  onTestFinished(world.stop);
  await giveGrant(world, { asset: "ETH", limits: [{ amount: "1" }] });
  const statements = watchStatements();
  const reads = () => statements.map(({ sql }) => sql).filter((sql) => POLLED.test(sql));
  const { id } = await world.client.submitIntent(weiTo(world, randomAddress(), 1000));
  await expect.poll(() => world.client.getIntent(id), { timeout: 30_000 }).toMatchObject({ final: true });
  // Each kind of work looks once after the start, the slowest after 2 s.
  await sleep(3000);
  expect(reads()).not.toEqual([]);

  statements.length = 0;
  await sleep(3000);
  expect(reads()).toEqual([]);
});

test("a purchase wakes an idle daemon, which does not wait for its sweep", async () => {
  const world = await startWorld();
  onTestFinished(world.stop);
  const market = await startMarket(world.devnet);
  onTestFinished(market.close);
  const seller = await market.seller();
  await giveGrant(world, { actions: ["x402"] });
  // Past the look that follows the start.
  await sleep(1000);
  const { id, paymentHeaders } = await askToBuy(world, seller);
  expect((await fetch(seller.url, { headers: paymentHeaders })).status).toBe(200);
  await expect.poll(() => world.client.getIntent(id), { timeout: 20_000 }).toMatchObject({ final: true });
});
