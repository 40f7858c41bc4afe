import { buildTransaction } from "@clavion/preflight";
import { catalogue } from "@clavion/types/tools";
import { parseGwei, serializeTransaction } from "viem";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { approvalCard } from "../../apps/core/dist/cli/approvals/card.js";
import { outcomeCard, requestCard } from "../../packages/adapter-telegram/src/cards.js";
import { auditOf, giveGrant, unattended, usdcTo, weiTo } from "../support/granting.js";
import { registerSkill, runFile, runSkill } from "../support/skills.js";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, randomAddress, sharedWorld, type World } from "../support/world.js";

const [DOLLAR, ETHER, DAY] = [10n ** 6n, 10n ** 18n, 86_400_000];
const PLENTY = [{ amount: "100000" }];
const erc20 = (address) => ({ kind: "erc20", address });

function scene(world: World) {
  const tool = (name: string, args: unknown) =>
    catalogue()
      .find((each) => each.name === `clavion_${name}`)
      .run(world.client, args);
  const rpc = async (method: string, ...params: unknown[]) =>
    (await world.http("POST", `/rpc/${world.chainId}`, { body: { jsonrpc: "2.0", id: 1, method, params } })).body;

  /** A token worth $1, in a pool of so many dollars a side, that a new grant may buy. */
  async function market(dollars: bigint, { ticks = undefined, ...terms } = {}) {
    const token = await world.devnet.deployToken();
    await world.devnet.openPool({
      reserves: [
        [world.usdc.address, dollars * DOLLAR],
        [token, dollars * ETHER],
      ],
      ticks,
    });
    await world.devnet.setAllowance(world.usdc.address, world.wallet, world.devnet.router, 2n ** 256n - 1n);
    const grant = await giveGrant(world, {
      actions: ["swap"],
      assetsOut: [token],
      limits: PLENTY,
      maxSlippageBps: 10_000,
      ...terms,
    });
    const pair = { router: world.devnet.router, assetIn: world.usdc, assetOut: erc20(token) };
    const swap = (fields) => world.intent({ ...pair, ...fields }, { slippageBps: 10_000 });
    return {
      token,
      grant,
      sell: (usdc: bigint, least = 1n) =>
        swap({ type: "swap_exact_in", amountIn: `${usdc * DOLLAR}`, minAmountOut: `${least}` }),
      buy: (whole: bigint, usdc: bigint) =>
        swap({ type: "swap_exact_out", amountOut: `${whole * ETHER}`, maxAmountIn: `${usdc * DOLLAR}` }),
    };
  }

  async function heldToken(options = {}) {
    const address = await world.devnet.deployToken({ decimals: 0, ...options });
    await world.devnet.mint(address, world.wallet, 1000n);
    const grant = await giveGrant(world, {
      asset: address,
      actions: ["transfer", "approve"],
      spenders: [world.devnet.router],
      limits: PLENTY,
    });
    return { address, grant };
  }

  /** Has the intents sent, lets `meanwhile` happen, and only then starts timed blocks. Gives their final views. */
  async function minedAfter(intents, meanwhile = async () => {}) {
    await world.devnet.rpc("evm_setAutomine", [false]);
    onTestFinished(async () => {
      await world.devnet.rpc("evm_setIntervalMining", [0]);
      await world.devnet.rpc("evm_setAutomine", [true]);
    });
    for (const intent of intents) expect(await world.client.submitIntent(intent)).toMatchObject({ state: "broadcast" });
    await meanwhile();
    await world.devnet.rpc("evm_setIntervalMining", [1]);
    return Promise.all(intents.map(({ id }) => finalView(id)));
  }

  async function finalView(id: string) {
    await expect
      .poll(async () => (await world.client.getIntent(id, { wait: 30 })).final, { timeout: 60_000 })
      .toBe(true);
    return world.client.getIntent(id);
  }

  const used = async ({ id }) =>
    (await world.http("GET", "/v1/budgets")).body.grants.find((grant) => grant.id === id).meters[0].used;
  return { tool, rpc, market, heldToken, minedAfter, finalView, used };
}

describe.each([
  ["sqlite", "eth_simulateV1"],
  [DIALECTS.at(-1), "eth_call"],
])("losses on %s, simulated with %s", (dialect, simulation) => {
  const world = sharedWorld({ dialect });
  const { tool, rpc, market, heldToken, minedAfter, finalView, used } = scene(world);
  beforeAll(async () => {
    if (simulation === "eth_call") world.proxy.hidden.add("eth_simulateV1");
    const files = runFile("const { id } = await clavion.submit(input.order); return clavion.wait(id, input.wait);");
    await registerSkill(world, { name: "trader", files, permissions: { txActions: ["swap_exact_in", "transfer"] } });
  });

  async function unsigned(intent) {
    const { to, data } = buildTransaction(intent, { feeTier: 3000 }).txRequest;
    const nonce = Number(await world.devnet.rpc("eth_getTransactionCount", [world.wallet, "pending"]));
    const fees = { gas: 1_000_000n, maxFeePerGas: parseGwei("3"), maxPriorityFeePerGas: 1n };
    return serializeTransaction({ chainId: world.chainId, nonce, to, data, ...fees });
  }

  /** Each way to ask for one thing. */
  function entrances(intent: () => ReturnType<World["intent"]>, order: object) {
    const { to, data } = buildTransaction(intent(), { feeTier: 3000 }).txRequest;
    return [
      () => world.http("POST", "/v1/tx/approve-request", { body: intent() }),
      () => world.http("POST", "/v1/intents", { body: intent() }),
      () => world.http("POST", "/v1/orders", { body: order }),
      () => rpc("eth_sendTransaction", { from: world.wallet, to, data }),
      async () =>
        world.http("POST", "/v1/evm/sign", { body: { wallet: world.wallet, transaction: await unsigned(intent()) } }),
      () => runSkill(world, "trader", { input: { order, wait: 0 } }),
    ];
  }

  async function requestsFrom(asks) {
    const requests = [];
    for (const ask of asks) requests.push((await Promise.all([world.answer(false), ask()]))[0]);
    return requests;
  }

  test("1,000 USDC into a pool of $100 asks a person at every entrance, and every card says why", async () => {
    const { token, sell } = await market(50n);
    const order = { amount: "1000", asset: "USDC", buy: token };
    const requests = await requestsFrom(entrances(() => sell(1000n, 475n * (ETHER / 10n)), { type: "swap", ...order }));
    for (const { summary } of requests) {
      expect(summary).toMatchObject({ priceImpactBps: 9523, simulation });
      expect(summary.riskScore).toBeGreaterThanOrEqual(50);
      expect(summary.reasons).toContain("The price impact is 95.23%, above the policy's limit of 3%");
    }
    expect(approvalCard(requests[0].summary, 1)).toMatch(/Price impact +95.23%/);
    expect(requestCard(requests[0]).text).toContain("Price impact: 95.23%");
    expect((await tool("preview", order)).text).toContain("Price impact: 95.23%");
    expect((await world.http("POST", "/v1/tx/preflight", { body: sell(1000n) })).body.priceImpactBps).toBe(9523);
    expect(await world.devnet.balanceOf(token, world.wallet)).toBe(0n);
  });

  test("a pool that would run dry is refused at every entrance", async () => {
    const { token, sell } = await market(1000n, { ticks: 1200 });
    const order = { type: "swap", amount: "1000", asset: "USDC", buy: token };
    for (const ask of entrances(() => sell(1000n, 58n * ETHER), order)) {
      expect(JSON.stringify(await ask())).toMatch(/Refused as a partial fill: the pool runs dry after 6\d/);
    }
    expect(await world.devnet.balanceOf(token, world.wallet)).toBe(0n);
  });

  test("a token, pool or router as the recipient asks a person at every entrance, under any grant", async () => {
    const token = await world.devnet.deployToken();
    await giveGrant(world, { recipients: [world.weth.address, token, world.devnet.router] });
    await giveGrant(world, { asset: "ETH" });
    const order = { type: "pay", to: token, amount: "5", asset: "USDC" };
    for (const { summary } of await requestsFrom(entrances(() => usdcTo(world, token, 5), order))) {
      expect(summary.reasons).toEqual(["The recipient is a token's contract: what is sent there is usually lost"]);
    }
    for (const to of [world.weth.address, world.devnet.router]) {
      for (const intent of [usdcTo(world, to, 5), weiTo(world, to, 0)]) {
        const { policyDecision } = (await world.http("POST", "/v1/tx/preflight", { body: intent })).body;
        expect(policyDecision).toMatchObject({
          decision: "require_approval",
          reasons: [expect.stringContaining("usually lost")],
        });
      }
    }
  });

  test("a swap reports what was paid and received, and is charged no more", async () => {
    const { token, grant, buy } = await market(100_000n);
    const held = () =>
      Promise.all([world.usdc.address, token].map((asset) => world.devnet.balanceOf(asset, world.wallet)));
    const [before] = await held();
    const intent = buy(100n, 150n);
    expect((await unattended(world, intent)).outcome).toBe("confirmed");
    const [after, bought] = await held();
    const view = await finalView(intent.id);
    const moved = {
      paid: { symbol: "USDC", amount: `${before - after}` },
      received: { asset: token, amount: `${bought}` },
    };
    expect(view.receipt).toMatchObject(moved);
    expect((await auditOf(world, "tx_confirmed")).find(({ intentId }) => intentId === intent.id).data).toMatchObject(
      moved,
    );
    expect(await used(grant)).toBe("100.401305");
    expect(outcomeCard(view, undefined).text).toMatch(
      /Swapped ≈100.402 USDC for 100 TEST.*\nUnrounded: 100.401305 USDC/,
    );
    expect(await tool("status", { id: intent.id })).toMatchObject({
      text: expect.stringMatching(/^Confirmed: Swapped 100.401305 USDC for 100 TEST/),
      data: { paid: { amount: "100.401305" }, received: { amount: "100" } },
    });
    const order = { type: "swap", amount: "7", asset: "USDC", buy: token };
    const { output } = (await runSkill(world, "trader", { input: { order, wait: 30 } })).body;
    expect(output).toMatchObject({ state: "confirmed", paid: { amount: "7" } });
    expect(Number(output.received.amount)).toBeCloseTo(Number((await held())[1] - bought) / 1e18, 9);
  });

  test("a pool that runs dry between signing and mining is reported as partly filled", async () => {
    const { grant, sell } = await market(10_000n, { ticks: 300 });
    let signed: { intentId: string };
    // Running dry takes much gas, so under Clavion's own gas limit the second swap would revert.
    const [first] = await minedAfter([sell(65n)], async () => {
      const body = { wallet: world.wallet, transaction: await unsigned(sell(100n, 96n * ETHER)) };
      signed = (await world.http("POST", "/v1/evm/sign", { body })).body;
    });
    const second = await finalView(signed.intentId);
    expect(first.receipt.description).toMatch(/^Swapped 65 USDC for 64\./);
    expect(second.receipt.description).toMatch(
      /^Partly filled, .* of the 100 USDC ordered, swapped only 98\.\d+ USDC for 96\./,
    );
    expect(Number(await used(grant))).toBeCloseTo(65 + Number(second.receipt.paid.amount) / 1e6, 6);
  });

  test("a fee-taking token's transfer says what arrived", async () => {
    const { address } = await heldToken({ quirk: "feeOnTransfer" });
    const to = randomAddress();
    const { receipt } = await world.pay(world.intent({ type: "transfer", asset: erc20(address), to, amount: "200" }));
    expect(receipt).toMatchObject({
      paid: { amount: "200" },
      received: { amount: `${await world.devnet.balanceOf(address, to)}` },
      description: `Paid 200 TEST (the unlisted token ${address}), of which 198 reached ${to}`,
    });
  });

  test("a call that is mined but that the token ignores is no success, wherever it is read", async () => {
    const quirks = ["returnsFalse", "movesNothing"];
    const tokens = [await heldToken(), await heldToken()];
    const intents = [
      ...tokens.map(({ address }) =>
        world.intent({ type: "transfer", asset: erc20(address), to: randomAddress(), amount: "5" }),
      ),
      world.intent({ type: "approve", asset: erc20(tokens[0].address), spender: world.devnet.router, amount: "5" }),
    ];
    const views = await minedAfter(intents, async () => {
      // Slot 3 holds the token's decimals, and above them its quirk.
      for (const [at, { address }] of tokens.entries()) {
        const quirk = { returnsFalse: "0200", movesNothing: "0500" }[quirks[at]];
        await world.devnet.rpc("anvil_setStorageAt", [address, "0x3", `0x${quirk.padStart(64, "0")}`]);
      }
    });
    for (const { state, reasons, txHash } of views) {
      expect((await world.devnet.rpc("eth_getTransactionReceipt", [txHash])).status).toBe("0x1");
      expect([state, reasons]).toEqual([
        "reverted",
        [expect.stringContaining("it returned false, or ignored the call")],
      ]);
      expect((await world.http("GET", `/v1/tx/${txHash}`)).body.status).toBe("reverted");
      expect((await rpc("eth_getTransactionReceipt", txHash)).result.status).toBe("0x0");
    }
    expect(await Promise.all(tokens.map(({ grant }) => used(grant)))).toEqual(["0", "0"]);
  });
});

test.each(DIALECTS)("a payment under a wrong clock holds each budget for just its window, on %s", async (dialect) => {
  const world = await ownWorld({ dialect, policy: { maxTxPerHour: 1 } });
  const pay = async (whole: number) => (await unattended(world, usdcTo(world, randomAddress(), whole))).outcome;
  await giveGrant(world);
  world.advanceClock(20 * DAY);
  expect([await pay(200), await pay(1)]).toEqual(["confirmed", "hourly_rate,grant_limit"]);
  world.advanceClock(-20 * DAY);
  expect(await pay(1)).toBe("hourly_rate,grant_limit");
  world.advanceClock(DAY / 12);
  expect(await pay(1)).toBe("grant_limit");
  world.advanceClock(DAY);
  expect(await pay(200)).toBe("confirmed");
});

test("a clock that is set back is noticed on an idle wallet, before it catches up with the false date", async () => {
  const world = await ownWorld();
  const pay = async (whole: number) => (await unattended(world, usdcTo(world, randomAddress(), whole))).outcome;
  const dates = async () => (await world.daemon.store.db.selectFrom("doubtful_dates").selectAll().execute()).length;
  await giveGrant(world);
  world.advanceClock(20 * DAY);
  expect(await pay(200)).toBe("confirmed");
  await expect.poll(dates, { timeout: 30_000 }).toBe(1);
  world.advanceClock(-20 * DAY);
  await expect.poll(dates, { timeout: 30_000 }).toBe(0);
  world.advanceClock(20 * DAY);
  expect(await pay(200)).toBe("confirmed");
});

test("a grant's own limit on price impact is set by a flag, and asks though the grant would deny", async () => {
  const world = await ownWorld();
  const flags = "--client agent --wallet main --chain base --asset USDC --limit 9000 --buy WETH --max-price-impact-bps";
  const added = await world.cli(["grant", "add", ...flags.split(" "), "2"]);
  expect(added.stdout).toContain("at a price impact of up to 0.02%");
  await world.devnet.setAllowance(world.usdc.address, world.wallet, world.devnet.router, 9000n * DOLLAR);
  const preview = async (amount) => (await scene(world).tool("preview", { amount, asset: "USDC", buy: "WETH" })).data;
  expect(await preview("10")).toMatchObject({ decision: "allow", priceImpactBps: 1 });
  expect(await preview("200")).toMatchObject({
    decision: "require_approval",
    reasons: ["The price impact is 0.08%, above the grant's limit of 0.02%"],
  });
});
