import { payTool, statusTool } from "@clavion/types/tools";
import { hexToNumber, slice } from "viem";
import { describe, expect, test } from "vitest";
import { asOperator, giveGrant, usdcTo } from "../support/granting.js";
import { DIALECTS } from "../support/stores.js";
import { byHand, DONE, traderIn } from "../support/trading.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const POLICY = { approvalWindow: "12h", maxPendingApprovals: 3 };

const payment = (fields = {}) => ({ type: "pay", to: randomAddress(), amount: "5", asset: "USDC", ...fields });
const lengthOf = ({ createdAt, expiresAt }) => expiresAt - createdAt;

/** On the daemon's clock and the chain's. */
async function later(world, ms) {
  world.advanceClock(ms);
  await world.devnet.rpc("evm_increaseTime", [ms / 1000]);
  await world.devnet.rpc("evm_mine", []);
}

describe.each(DIALECTS)("an equal order, on %s", (dialect) => {
  const world = sharedWorld({ dialect });

  test("is a repeat while the first waits, and for as long again once that was answered late", async () => {
    const agent = await traderIn(world, null);
    const order = payment({ waitFor: "8h" });
    const { id } = await agent.order(order);
    await later(world, 3 * HOUR);
    expect(await agent.order(order)).toMatchObject({ id, repeat: true, state: "awaiting_approval" });
    await world.answer(true, id);
    await agent.until(id, DONE);
    await later(world, 7 * HOUR);
    expect(await agent.order(order)).toMatchObject({ id, repeat: true, state: "confirmed" });
    await later(world, 2 * HOUR);
    const second = await agent.order(order);
    expect(second.repeat).toBe(false);

    await world.answer(true, second.id);
    await agent.until(second.id, DONE);
    await later(world, 6 * MINUTE);
    expect((await agent.order(order)).repeat).toBe(false);
    expect(await agent.usdc()).toBe(990);
  });

  test.each([
    ["7d", undefined, 995],
    ["1h", "7d", 990],
  ])("is held by the first one's wait of %s, though its own is %s", async (waitFor, own, left) => {
    const agent = await traderIn(world, null);
    const order = payment();
    const first = await agent.order({ ...order, waitFor });
    await later(world, 30 * MINUTE);
    await world.answer(true, first.id);
    await agent.until(first.id, DONE);
    await later(world, 24 * HOUR);
    await giveGrant(world, { client: first.client.name, wallet: agent.wallet });
    const again = await agent.order({ ...order, waitFor: own });
    await agent.until(again.id, DONE);
    expect(await agent.order(order)).toMatchObject({ id: again.id, repeat: true });
    expect(await agent.usdc()).toBe(left);
  });

  test("waits five minutes where nothing says otherwise", async () => {
    const agent = await traderIn(world, null);
    expect(lengthOf(await world.pending((await agent.order(payment())).id))).toBe(5 * MINUTE);
  });
});

describe("an order that waits for hours", () => {
  const world = sharedWorld({ policy: POLICY });

  test("takes its own wait or the policy's, while an ISCL intent keeps 300 s", async () => {
    const agent = await traderIn(world, null);
    const [own, usual] = [await agent.order(payment({ waitFor: "7d" })), await agent.order(payment())];
    const iscl = await world.client.submitIntent(usdcTo(world, randomAddress(), 1));
    const cards = await Promise.all([own, usual, iscl].map(({ id }) => world.pending(id)));
    expect(cards.map(lengthOf)).toEqual([168 * HOUR, 12 * HOUR, 300_000]);
    expect((await agent.order(payment({ waitFor: "8d" }))).message).toContain('from "30s" to "7d"');
    expect((await world.cli(["approvals", "list"])).stdout).toMatch(/Time left\W+(6 days 23 hours|7 days)/);

    await agent.order(payment());
    expect(await agent.order(payment())).toMatchObject({ error: "too_many_pending" });
    await later(world, 12 * HOUR + 1000);
    await agent.until(usual.id, { state: "expired", reasons: ["Nobody answered within 12 hours"] });
    expect((await agent.order(payment())).state).toBe("awaiting_approval");
    expect((await agent.view(own.id)).state).toBe("awaiting_approval");
  });

  test("outlasts a restart, and the agent's tool finds the outcome later", async () => {
    const to = randomAddress();
    const args = { to, amount: "5", asset: "USDC", waitFor: "8h" };
    const { data, text } = await payTool.run(world.client, args, { waitSeconds: 0 });
    expect(Date.parse(data.expiresAt) - world.now()).toBeGreaterThan(8 * HOUR - MINUTE);
    expect(text).toContain(`Waits until: ${data.expiresAt}`);
    await later(world, 8 * HOUR - 2 * MINUTE);
    await world.restart();
    await world.answer(true, data.id);
    await world.client.getIntent(data.id, { wait: 30 });
    await later(world, 48 * HOUR);
    expect((await statusTool.run(world.client, { id: data.id })).data.status).toBe("confirmed");
    expect(await world.devnet.balanceOf(world.usdc.address, to)).toBe(5_000_000n);
  });

  test("is still a good swap with its allowance after six days", async () => {
    const trader = await traderIn(world, null);
    const { id } = await trader.swap({ waitFor: "7d" });
    await later(world, 6 * 24 * HOUR);
    await world.answer(true, id);
    await trader.until(id, DONE);
    expect([await trader.usdc(), await trader.allowance()]).toEqual([900, 0n]);
  });

  test.each([
    ["a payment", payment()],
    ["a plan", { type: "swap", amount: "100", asset: "USDC", buy: "WETH" }],
  ])("%s has ten minutes to be mined, however long it might have waited", async (_, order) => {
    const agent = await traderIn(world, null);
    const resume = await byHand(world);
    const { id, ref } = await agent.order({ ...order, waitFor: "7d" });
    await world.answer(true, id);
    await agent.until(id, { state: "broadcast" });
    const { deadline } = (await asOperator(world, "GET", `/v1/outbox/${ref}`)).body;
    expect((deadline * 1000 - world.now()) / MINUTE).toBeCloseTo(10, 0);
    await resume();
    await agent.until(id, DONE);
  });

  test.each([
    ["a grant", "USDC", "WETH"],
    ["a grant", "ETH", "USDC"],
    ["a person", "USDC", "WETH"],
    ["a person", "ETH", "USDC"],
  ])("that %s lets swap %s can be mined for ten minutes, by its own bytes", async (who, asset, buy) => {
    const terms = { asset, assetsOut: [buy], limits: [{ amount: "1" }] };
    const trader = await traderIn(world, who === "a grant" ? terms : null);
    const { id } = await trader.swap({ amount: "0.1", asset, buy, waitFor: "7d" });
    if (who === "a person") {
      await later(world, HOUR);
      await world.answer(true, id);
    }
    const { txHash } = await trader.until(id, DONE);
    const { input } = await world.devnet.rpc("eth_getTransactionByHash", [txHash]);
    const deadline = hexToNumber(slice(input, 4, 36));
    expect((deadline * 1000 - world.now()) / MINUTE).toBeCloseTo(10, 0);
  });

  test("is still a good wrap, which has no deadline of its own", async () => {
    const trader = await traderIn(world, { asset: "ETH", limits: [{ amount: "1" }] });
    await trader.until((await trader.swap({ amount: "0.1", asset: "ETH" })).id, DONE);
    expect(await world.devnet.balanceOf(world.weth.address, trader.wallet)).toBe(10n ** 17n);
  });

  test("is asked about again for a new reason, within its deadline", async () => {
    const agent = await traderIn(world, null);
    const { id, expiresAt, client } = await agent.order(payment({ waitFor: "1h" }));
    await later(world, 50 * MINUTE);
    const limits = [{ amount: "1", window: "24h" }];
    await giveGrant(world, { client: client.name, wallet: agent.wallet, limits, onExceed: "ask" });
    const first = await world.answer(true, id);
    await expect.poll(async () => (await world.pending(id)).requestId).not.toBe(first.requestId);
    expect(((await world.pending(id)).expiresAt - expiresAt) / MINUTE).toBeCloseTo(5, 0);
    await world.answer(true, id);
    await agent.until(id, DONE);
  });

  test("says so when the price has moved either way, and signs nothing", async () => {
    const [buyer, seller, whale] = await Promise.all([1, 2, 3].map(() => traderIn(world, null)));
    // Large enough to take the deep pool, as the whale does.
    await world.devnet.fund(buyer.wallet, { usdc: "50000" });
    await world.devnet.fund(seller.wallet, { eth: "20" });
    await world.devnet.fund(whale.wallet, { usdc: "1000000" });
    const buying = await buyer.swap({ amount: "50000" });
    const selling = await seller.swap({ amount: "20", asset: "ETH", buy: "USDC" });
    const { id } = await whale.swap({ amount: "1000000" });
    await world.answer(true, id);
    await whale.until(id, DONE);
    await later(world, 5 * HOUR);
    await world.answer(true, buying.id);
    await world.answer(true, selling.id);
    expect((await buyer.until(buying.id, { state: "denied" })).reasons[0]).toMatch(
      /^The price moved while it waited: it would now buy [\d.]+ WETH, less than the [\d.]+ WETH approved/,
    );
    expect((await seller.until(selling.id, { state: "denied" })).reasons[0]).toMatch(/^The price moved.*too much away/);
    expect([await buyer.nonce(), await seller.nonce()]).toEqual([0, 0]);
  });

  test("says so when fees have outgrown the card, or what a whole balance kept back", async () => {
    const [payer, emptier] = [await traderIn(world, null), await traderIn(world, null)];
    const paying = await payer.order(payment());
    const emptying = await emptier.order(payment({ asset: "ETH", amount: "max" }));
    await world.devnet.rpc("anvil_setNextBlockBaseFeePerGas", [`0x${(40e9).toString(16)}`]);
    await later(world, 5 * HOUR);
    await world.answer(true, paying.id);
    await world.answer(true, emptying.id);
    expect((await payer.until(paying.id, { state: "denied" })).reasons[0]).toMatch(/The fee could now be .* approved/);
    expect((await emptier.until(emptying.id, { state: "denied" })).reasons[0]).toMatch(/^Fees rose while it waited/);
    expect([await payer.nonce(), await emptier.nonce()]).toEqual([0, 0]);
  });
});
