import { expect, test } from "vitest";
import { asOperator } from "../support/granting.js";
import { arbitrumSequencer } from "../support/profiles/arbitrum-sequencer.js";
import { byHand, DONE, traderIn } from "../support/trading.js";
import { ownWorld } from "../support/world.js";

const DEEP = { CLAVION_CONFIRMATIONS_8453: "4" };
const leftOf = async (trader) => [await trader.usdc(), await trader.allowance(), (await trader.used())[0]];

/** Mines a block for each look at the plan. */
async function minedUntil({ devnet }, trader, id, expected) {
  const look = () => devnet.rpc("evm_mine", []).then(() => trader.view(id));
  await expect.poll(look, { interval: 500 }).toMatchObject(expected);
}

test("two nodes sign each step once, though the first is reorged after the second is signed", async () => {
  const world = await ownWorld({ dialect: "postgres", chainId: 8453, env: DEEP });
  await world.addNode();
  const trader = await traderIn(world);
  const { rpc } = world.devnet;
  await rpc("evm_setAutomine", [false]);
  const { id } = await trader.swap();
  await rpc("evm_mine", []);
  await trader.until(id, { steps: [{ state: "confirmed" }, { state: "broadcast" }] });
  await rpc("anvil_reorg", [1, []]);
  expect(await trader.allowance()).toBe(0n);
  await minedUntil(world, trader, id, DONE);
  expect([...(await leftOf(trader)), await trader.nonce()]).toEqual([900, 0n, "100", 2]);
});

test("a take-back that is reorged is sent again", async () => {
  const world = await ownWorld({ chainId: 8453, env: DEEP });
  const trader = await traderIn(world);
  const { rpc } = world.devnet;
  await rpc("evm_setAutomine", [false]);
  const { id } = await trader.swap();
  await asOperator(world, "DELETE", `/v1/grants/${trader.grant.id}`);
  await rpc("evm_mine", []);
  await trader.until(id, { steps: [{}, { state: "unsigned" }, { state: "broadcast" }] });
  await rpc("evm_mine", []);
  await trader.until(id, { state: "reverted", final: false });
  await rpc("anvil_reorg", [1, []]);
  expect(await trader.allowance()).toBe(100_000_000n);
  await minedUntil(world, trader, id, { state: "reverted", final: true });
  expect([await trader.usdc(), await trader.allowance(), await trader.nonce()]).toEqual([1000, 0n, 2]);
});

test("plans take turns at Arbitrum's sequencer", async () => {
  const world = await ownWorld({ chainId: 42161, profiles: [arbitrumSequencer({ l1Gas: 30_000n })] });
  const trader = await traderIn(world, { assetsOut: ["ETH"] });
  const placed = await Promise.all(["10", "20"].map((amount) => trader.swap({ amount, buy: "ETH" })));
  for (const { id } of placed) await trader.until(id, DONE);
  expect(await leftOf(trader)).toEqual([970, 0n, "30"]);
});

test("a plan waits out a sealed vault, and one whose token stops answering ends with its amount charged", async () => {
  const world = await ownWorld();
  const trader = await traderIn(world);
  const resume = await byHand(world);
  const { id } = await trader.swap();
  await world.restart({ CLAVION_PASSPHRASE_FILE: undefined });
  await resume();
  await expect.poll(trader.allowance).toBe(100_000_000n);
  await world.devnet.rpc("anvil_setCode", [world.usdc.address, "0x60006000fd"]);
  world.advanceClock(2 * 3_600_000);
  await world.restart();
  const { reasons } = await trader.until(id, { state: "reverted", final: true });
  expect(reasons).toEqual([expect.stringContaining("deadline"), expect.stringContaining("still stands")]);
  expect([await trader.nonce(), (await trader.used())[0]]).toEqual([1, "100"]);
});

test("plans stored in the form that has no calls go on, or are taken back", async () => {
  const world = await ownWorld();
  const traders = [await traderIn(world), await traderIn(world)];
  const resume = await byHand(world);
  const placed = await Promise.all(traders.map((trader) => trader.swap()));
  const { store, vault } = world.daemon;
  await store.transaction(async ({ db }) => {
    const rows = await db.selectFrom("plans").selectAll().execute();
    expect(rows).toHaveLength(2);
    for (const { ref, terms } of rows) {
      const { binding, maxFeeWei, accepted, signed, charges, claim } = JSON.parse(terms);
      const { takes, heldThrough, ...purse } = claim;
      const former = JSON.stringify({
        ref,
        binding,
        grantId: charges[0].grantId,
        maxFeeWei,
        accepted,
        allowances: 1,
        signed,
        claim: { ...purse, ...takes[0], nonce: heldThrough },
      });
      const columns = { terms: former, tag: vault.rowKey.tag("plans", [ref, former]) };
      await db.updateTable("plans").set(columns).where("ref", "=", ref).execute();
    }
  });
  await asOperator(world, "DELETE", `/v1/grants/${traders[1].grant.id}`);
  await resume();
  await traders[0].until(placed[0].id, DONE);
  expect(await leftOf(traders[0])).toEqual([900, 0n, "100"]);
  await traders[1].until(placed[1].id, { state: "reverted", final: true });
  expect([await traders[1].usdc(), await traders[1].allowance(), await traders[1].nonce()]).toEqual([1000, 0n, 2]);
});
