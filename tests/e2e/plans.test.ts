import { createGrant, findGrant } from "@clavion/policy";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { asOperator, auditOf } from "../support/granting.js";
import { storePlainly } from "../support/plain-rows.js";
import { spawnDaemon } from "../support/processes.js";
import { byHand, DONE, traderIn } from "../support/trading.js";
import { ownWorld, sharedWorld } from "../support/world.js";

const statesOf = ({ steps }) => steps.map(({ state }) => state);

describe("a swap that lacks its allowance", () => {
  const world = sharedWorld();

  test("is one card, one approval and two transactions, and leaves no allowance", async () => {
    const trader = await traderIn(world, null);
    const coinBefore = await world.devnet.balanceOf("ETH", trader.wallet);
    const { id } = await trader.swap();
    const { summary } = await world.answer(true, id);
    expect(summary.steps).toEqual([`Allow ${world.devnet.router} to spend up to 100 USDC`, summary.expectedOutcome]);
    expect(summary.balanceDiffs.map(({ symbol }) => symbol)).toEqual(["USDC", "WETH"]);
    const view = await trader.until(id, DONE);
    expect([await trader.usdc(), await trader.allowance(), await trader.nonce()]).toEqual([900, 0n, 2]);
    expect(view).toMatchObject({ txHash: view.steps[1].txHash, receipt: { paid: { amount: "100000000" } } });
    expect(BigInt(view.receipt.received.amount)).toBe(await world.devnet.balanceOf(world.weth.address, trader.wallet));
    expect(BigInt(view.receipt.feeWei)).toBe(coinBefore - (await world.devnet.balanceOf("ETH", trader.wallet)));
    expect(Number(view.receipt.feeWei) / 1e18).toBeLessThan(Number(summary.maxFeeEth));
    expect((await asOperator(world, "GET", `/v1/tx/${view.txHash}`)).body.transactionHash).toBe(view.txHash);
  });

  test("is charged once under the swap's own grant, and a retry is the same plan", async () => {
    const trader = await traderIn(world, { rate: { count: 5, window: "1h" } });
    const { id } = await trader.swap();
    expect(await trader.swap()).toMatchObject({ id, repeat: true });
    const { receipt } = await trader.until(id, DONE);
    const [amount, count, fee] = await trader.used();
    expect([amount, count, await trader.usdc()]).toEqual(["100", "1", 900]);
    expect(Number(fee)).toBeCloseTo(Number(receipt.feeWei) / 1e18, 15);
  });

  test("asks a person under a grant as 0.1.0 stored it", async () => {
    const trader = await traderIn(world);
    const { store, vault } = world.daemon;
    await store.transaction(async (tx) => {
      const { terms, ...grant } = await findGrant(tx, vault.rowKey, trader.grant.id);
      const { givesAllowances: _, ...oldTerms } = terms;
      await createGrant(tx, vault.rowKey, {
        clientId: grant.clientId,
        wallet: grant.wallet,
        terms: oldTerms,
        now: world.now(),
      });
    });
    await asOperator(world, "DELETE", `/v1/grants/${trader.grant.id}`);
    const { id, summary } = await trader.swap();
    expect(summary.violations).toMatchObject([{ code: "grant_steps" }]);
    await world.answer(true, id);
    await trader.until(id, DONE);
    expect((await trader.used())[0]).toBe("100");
  });

  test("takes its turn among others that need the same allowance", async () => {
    const trader = await traderIn(world);
    const placed = await Promise.all(["10", "20", "30"].map((amount) => trader.swap({ amount })));
    for (const { id } of placed) await trader.until(id, DONE);
    expect([await trader.usdc(), await trader.allowance(), (await trader.used())[0]]).toEqual([940, 0n, "60"]);
  });

  test("leaves alone an allowance that is enough, or that is on its way", async () => {
    const trader = await traderIn(world, {
      actions: ["swap", "approve"],
      spenders: [world.devnet.router],
      limits: [{ amount: "900" }],
    });
    const resume = await byHand(world);
    const allowing = await trader.order({ type: "allow", spender: "router", asset: "USDC", amount: "500" });
    expect(await trader.swap()).toMatchObject({ state: "denied", allowanceNeeded: { amount: "100" } });
    await resume();
    await trader.until(allowing.id, DONE);
    expect(await trader.until((await trader.swap()).id, DONE)).not.toHaveProperty("steps");
    expect(await trader.allowance()).toBe(400_000_000n);
  });

  test("first sets to 0 an allowance that a token like USDT won't change", async () => {
    const { devnet } = world;
    const tether = await devnet.deployToken({ symbol: "TETHER", decimals: 6, quirk: "returnsNothing" });
    await devnet.openPool({
      reserves: [
        [tether, 10n ** 13n],
        [world.usdc.address, 10n ** 13n],
      ],
    });
    const trader = await traderIn(world, { asset: tether, assetsOut: ["USDC"] });
    await devnet.mint(tether, trader.wallet, 100_000_000n);
    await devnet.setAllowance(tether, trader.wallet, devnet.router, 1n);
    const view = await trader.until((await trader.swap({ asset: tether, buy: "USDC" })).id, DONE);
    expect(view.steps.map(({ description }) => description.split(" ")[0])).toEqual(["Revoke", "Allow", "Swap"]);
    expect([await devnet.balanceOf(tether, trader.wallet), await trader.allowance(tether)]).toEqual([0n, 0n]);
  });

  test("asks a person, and says so, where the provider can't simulate the steps together", async () => {
    const trader = await traderIn(world, { limits: [{ amount: "5000" }] });
    world.proxy.hidden.add("eth_simulateV1");
    onTestFinished(() => world.proxy.reset());
    expect((await trader.swap({ amount: "1001" })).reasons).toEqual([expect.stringContaining("Insufficient balance")]);
    const { id, reasons } = await trader.swap();
    expect(reasons).toEqual([expect.stringContaining("can't simulate these steps together")]);
    await world.answer(true, id);
    await trader.until(id, DONE);
    expect(await trader.usdc()).toBe(900);
  });

  test.each([
    [
      "its grant is revoked",
      (trader) => asOperator(world, "DELETE", `/v1/grants/${trader.grant.id}`),
      "its grant was revoked",
    ],
    [
      "its funds are gone",
      (trader) => world.devnet.rpc("anvil_dealERC20", [trader.wallet, world.usdc.address, "0x0"]),
      "Insufficient balance",
    ],
  ])("stops between its steps when %s, and takes the allowance back", async (_what, change, cause) => {
    const trader = await traderIn(world);
    const resume = await byHand(world);
    const { id } = await trader.swap();
    await change(trader);
    await resume();
    const view = await trader.until(id, { state: "reverted", final: true });
    expect(view.reasons.join(" ")).toMatch(new RegExp(`^Step 2 of 2 was not sent: .*${cause}.*was taken back\\.$`));
    expect(statesOf(view)).toEqual(["confirmed", "unsigned", "confirmed"]);
    expect([await trader.allowance(), await trader.nonce()]).toEqual([0n, 2]);
  });

  test("signs nothing more in a freeze, and takes the allowance back once that is lifted", async () => {
    const trader = await traderIn(world);
    const resume = await byHand(world);
    const { id } = await trader.swap();
    await asOperator(world, "POST", "/v1/freeze", {});
    await resume();
    await trader.until(id, {
      reasons: [expect.stringContaining("frozen"), expect.stringContaining("being taken back")],
    });
    expect(await trader.nonce()).toBe(1);
    await asOperator(world, "POST", "/v1/unfreeze", {});
    await trader.until(id, { state: "reverted", final: true });
    expect([await trader.allowance(), await trader.usdc(), (await trader.used())[0]]).toEqual([0n, 1000, "0"]);
  });

  test.each([
    [
      "reverts",
      "reverted",
      (trader) => world.devnet.rpc("anvil_dealERC20", [trader.wallet, world.usdc.address, "0x0"]),
    ],
    [
      "is cancelled by an operator",
      "replaced",
      (_trader, ref) => asOperator(world, "POST", `/v1/outbox/${ref}/cancel`, {}),
    ],
  ])("whose second step %s says so, takes the allowance back and frees the budget", async (_what, state, change) => {
    const trader = await traderIn(world);
    const resume = await byHand(world);
    const { id, ref } = await trader.swap();
    await world.devnet.rpc("evm_mine", []);
    await trader.until(id, { steps: [{ state: "confirmed" }, { state: "broadcast" }] });
    await change(trader, ref);
    await resume();
    const view = await trader.until(id, { state, final: true });
    expect(view.reasons[0]).toContain("It stopped at step 2 of 2.");
    expect(view.receipt).not.toHaveProperty("paid");
    expect([await trader.allowance(), (await trader.used())[0]]).toEqual([0n, "0"]);
  });

  test("goes no further once its stored intent was edited", async () => {
    const trader = await traderIn(world);
    const resume = await byHand(world);
    const { ref } = await trader.swap();
    await storePlainly(world.daemon.store, ref);
    await world.daemon.store.transaction((tx) =>
      sql`update intents set content = replace(content, '"100000000"', '"900000000"') where ref = ${ref}`.execute(
        tx.db,
      ),
    );
    await resume();
    await expect.poll(async () => JSON.stringify(await auditOf(world, "integrity_failure"))).toContain(ref);
    expect(await trader.nonce()).toBe(1);
  });
});

test("the policy's cap on allowances holds for a step", async () => {
  const trader = await traderIn(await ownWorld({ policy: { maxApprovalAmount: "50000000" } }));
  expect(await trader.swap()).toMatchObject({ state: "denied", violations: [{ code: "max_approval" }] });
});

test.each(["sqlite", "postgres"])(
  "a plan survives a kill before, between and after its steps on %s",
  async (dialect) => {
    const world = await ownWorld({ dialect, blockTime: 1 });
    world.proxy.delayMs = 50;
    const trader = await traderIn(world);
    await world.stopDaemon();
    let daemon = await spawnDaemon(world.env);
    onTestFinished(() => daemon.stop());
    const { id } = await trader.swap();
    for (const sent of [1, 2]) {
      await expect.poll(trader.nonce, { interval: 10 }).toBeGreaterThanOrEqual(sent);
      await daemon.stop("SIGKILL");
      daemon = await spawnDaemon(world.env);
    }
    await trader.until(id, DONE);
    expect([await trader.usdc(), await trader.allowance(), await trader.nonce()]).toEqual([900, 0n, 2]);
    expect((await trader.used())[0]).toBe("100");
  },
);
