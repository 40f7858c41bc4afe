import { builtInFeeds } from "@clavion/chain";
import { startDevnet } from "@clavion/devnet";
import { walletsTool } from "@clavion/types/tools";
import { sql } from "kysely";
import { encodeFunctionData, erc20Abi } from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { approvalCard } from "../../apps/core/dist/cli/approvals/card.js";
import { requestCard } from "../../packages/adapter-telegram/src/cards.js";
import { DOLLAR, placeChainlink, placeFeed } from "../support/chainlink.js";
import { asOperator, giveGrant } from "../support/granting.js";
import { usdcAuthorization, usdcPermit, walletThrough } from "../support/messages.js";
import { askToBuy, collect } from "../support/purchases.js";
import { startMarket } from "../support/sellers.js";
import { DONE } from "../support/trading.js";
import { randomAddress, startWorld, type World } from "../support/world.js";

const [BASE, ARBITRUM] = [8453, 42161];
const IN_DOLLARS = {
  asset: "USD",
  assets: ["ETH", "USDC"],
  chainId: undefined,
  chainIds: [BASE, ARBITRUM],
  limits: [{ amount: "20", window: "24h" }],
};

let world: World;
const devnets = {};
const feeds = {};

beforeAll(async () => {
  devnets[ARBITRUM] = await startDevnet({ chainId: ARBITRUM });
  const env = { ISCL_RPC_URL_42161: devnets[ARBITRUM].rpcUrl, CLAVION_CONFIRMATIONS_42161: "1" };
  world = await startWorld({ dialect: "postgres", env, policy: { messages: true, contractCalls: true } });
  devnets[BASE] = world.devnet;
  for (const chainId of [BASE, ARBITRUM]) feeds[chainId] = await placeChainlink(devnets[chainId]);
});
afterAll(async () => {
  await world?.stop();
  await devnets[ARBITRUM]?.stop();
});

/** A restart spares the wait for the daemon's last answers to age. */
async function withFeeds(change, env = {}) {
  await change();
  await world.restart(env);
  onTestFinished(async () => {
    await Promise.all(Object.values(feeds).map(({ reset }) => reset()));
    await world.restart();
  });
}

/** A client of its own, funded on both chains, with $20 a day unless `terms` is null. */
async function spender(terms = {}) {
  const wallet = await world.addWallet({ eth: "1", usdc: "1000" });
  await devnets[ARBITRUM].fund(wallet.address, { eth: "1", usdc: "1000" });
  const { name, token, client } = await world.addClient(undefined, [wallet.id]);
  const give = (fields) => giveGrant(world, { client: name, wallet: wallet.address, ...fields });
  const order = async (body) =>
    (await world.http("POST", "/v1/orders", { token, body: { chain: BASE, ...body } })).body;
  const to = randomAddress();
  return {
    name,
    token,
    client,
    to,
    give,
    order,
    wallet: wallet.address,
    grant: terms && (await give({ ...IN_DOLLARS, ...terms })),
    pay: (amount, asset, chain = BASE) => order({ type: "pay", to, amount, asset, chain }),
    done: ({ id }) => expect.poll(() => client.getIntent(id), { interval: 50 }).toMatchObject(DONE),
    async used() {
      const { grants } = (await world.http("GET", "/v1/budgets", { token })).body;
      return grants.find(({ covers }) => covers).meters[0].used;
    },
  };
}

const codesOf = (view) => (view.violations ?? view.summary.violations).map(({ code }) => code);

describe("values in dollars", () => {
  test("are on every card, for no call of their own", async () => {
    const agent = await spender(null);
    await world.restart();
    world.proxy.reset();
    const { id } = await agent.pay("0.01", "ETH");
    const methods = world.proxy.calls.map(({ method }) => method);
    expect(methods).not.toContain("eth_call");
    expect(methods.filter((method) => method === "eth_simulateV1")).toHaveLength(1);

    const request = await world.answer(false, id);
    const { usd, gasEstimateEth } = request.summary;
    expect(usd.amount).toBe("25");
    expect(Number(usd.fee) / (2500 * Number(gasEstimateEth))).toBeCloseTo(1, 1);
    for (const card of [approvalCard(request.summary, 60), requestCard(request).text]) {
      expect(card).toMatch(/Worth:? +≈\$25\.00/);
      expect(card).toMatch(/about [\d.]+ ETH \([≈<]\$[\d.]+\), at most/);
    }
  });

  test.each([true, false])("come without eth_simulateV1 too, state overrides being %s", async (hasOverrides) => {
    const agent = await spender(null);
    await world.restart();
    world.proxy.hidden.add("eth_simulateV1");
    const refusal = { error: { code: -32602, message: "too many arguments" } };
    world.proxy.fault = ({ method, params }) =>
      !hasOverrides && method === "eth_call" && params[2] ? refusal : undefined;
    onTestFinished(world.proxy.reset);
    const { usd, findings } = (await world.answer(false, (await agent.pay("0.01", "ETH")).id)).summary;
    expect([usd.amount, findings.some(({ code }) => code === "effects_inferred")]).toEqual(["25", !hasOverrides]);
  });

  test("are beside balances, for the operator and for the agent", async () => {
    const agent = await spender();
    expect((await world.cli(["key", "balances", agent.wallet])).stdout).toMatch(
      /Arbitrum One +ETH +1 \(≈\$2,500\.00\)/,
    );
    const { text, data } = await walletsTool.run(agent.client, {});
    expect(text).toContain("Base (8453): 1 ETH (≈$2,500.00), 1000 USDC (≈$1,000.00), 0 WETH");
    expect(text).toContain("Left: 20 of 20 USD per 24h");
    expect(data.wallets[0].budgets).toMatchObject([
      { asset: "USD", covers: [{ chainId: BASE }, { chainId: ARBITRUM }] },
    ]);
  });

  test("show a swap in a deep pool that is far from the market", async () => {
    const agent = await spender(null);
    const swap = async (amount) => {
      const { id } = await agent.order({ type: "swap", amount, asset: "ETH", buy: "USDC" });
      return (await world.answer(false, id)).summary;
    };
    expect((await swap("0.01")).findings).toEqual([]);
    await withFeeds(() => feeds[BASE].eth.set(5000n * DOLLAR));
    const summary = await swap("0.02");
    expect(summary.priceImpactBps).toBeLessThan(10);
    expect(summary.findings).toMatchObject([{ code: "swap_loses_value" }]);
    expect(summary.warnings[0]).toMatch(/^This swap sells ≈\$100\.00 and buys ≈\$49\.9\d: about 51% of its worth/);
  });
});

describe("a grant in dollars", () => {
  test("is made with flags, and read as any other grant is", async () => {
    const agent = await spender(null);
    const single = await agent.give({});
    const flags = `--wallet ${agent.wallet} --asset usd --in ETH,USDC --chain base --chain arbitrum --limit 20/24h`;
    const { stdout } = await world.cli(["grant", "add", "--client", agent.name, ...flags.split(" ")]);
    expect(stdout).toContain(
      `may send ETH or USDC to anyone from ${agent.wallet} on Base or Arbitrum One without asking: up to 20 USD in any 24h. That is one budget`,
    );
    expect(stdout).toContain(`Grant ${single.id.slice(0, 8)} covers some of the same payments`);
    const [view] = (await asOperator(world, "GET", `/v1/grants?client=${agent.name}`)).body.grants;
    expect(view).toMatchObject({ chainId: BASE, asset: { symbol: "USD", decimals: 6 }, available: "20" });
    expect(view.asset.asset).toMatch(/^0x[0-9a-f]{40}$/);
  });

  test.each([
    [{ assets: undefined }, "needs assets"],
    [{ chainIds: undefined }, "needs chainIds"],
    [{ chainId: BASE }, "chainId or chainIds, not both"],
    [{ asset: "USDC" }, 'Only a grant whose asset is "USD"'],
    [{ assets: ["DAI"] }, 'Unknown asset "DAI" on the grant\'s chains'],
    [{ assets: ["DAI"], chainIds: [1, BASE] }, "None of the grant's assets is known on Base"],
    [{ assets: [`0x${"12".repeat(20)}`] }, "with its chain"],
    [{ assets: [`optimism:0x${"12".repeat(20)}`] }, "not among the grant's chains"],
    [{ chainIds: [BASE, 137] }, "Base pays in ETH, and Polygon in POL"],
    [{ recipients: [`base:0x${"12".repeat(20)}`] }, "is given for Base, but this is on Arbitrum One"],
    [{ actions: ["x402"], assets: ["ETH"] }, "must name a token"],
    [{ actions: ["sign_in"] }, 'can\'t hold "sign_in"'],
    [{ actions: ["call"] }, 'can\'t hold "call"'],
    [{ limits: [{ amount: "0.0000001" }] }, "has 7 decimal places"],
  ])("refuses %j", async (fields, message) => {
    const body = { client: "agent", wallet: "main", ...IN_DOLLARS, ...fields };
    const reply = await asOperator(world, "POST", "/v1/grants/preview", body);
    expect([reply.status, reply.body.message]).toEqual([400, expect.stringContaining(message)]);
  });

  test("covers only its own assets, and says when it frees up", async () => {
    const agent = await spender({ assets: ["ETH", `arbitrum:${devnets[ARBITRUM].tokens.USDC}`] });
    expect(agent.grant.sentence).toContain("may send ETH or USDC (only on Arbitrum One) to anyone");
    const uncovered = await agent.pay("1", "USDC");
    expect(codesOf(uncovered)).toContain("no_grant");
    await world.answer(false, uncovered.id);
    await agent.done(await agent.pay("15", "USDC", ARBITRUM));
    expect((await agent.pay("0.003", "ETH")).violations).toMatchObject([
      { code: "grant_limit", unit: "USD", used: "15", asked: "7.5", freesAt: expect.any(Number) },
    ]);
  });

  test.each([
    ["a stale price", ({ eth }) => eth.set(2000n * DOLLAR, 1500), "grant_stale_price", "updated 25 min ago", "2"],
    ["a sequencer that is down", ({ sequencer }) => sequencer.set(1n), "grant_stale_price", "is down", "2.5"],
    ["a sequencer just back", ({ sequencer }) => sequencer.set(0n, 0, 3000), "grant_stale_price", "an hour", "2.5"],
    ["a negative price", ({ eth }) => eth.set(-DOLLAR), "grant_no_price", "does not count against", "0"],
  ])("asks a person at %s, and charges what the card said", async (_, change, code, words, used) => {
    const agent = await spender();
    await withFeeds(() => change(feeds[BASE]));
    const asked = await agent.pay("0.001", "ETH");
    expect(asked.state).toBe("awaiting_approval");
    expect(asked.summary.violations).toMatchObject([{ code, message: expect.stringContaining(words) }]);
    expect(asked.summary.usd).toBeUndefined();
    expect(await world.devnet.balanceOf("ETH", agent.to)).toBe(0n);
    await world.answer(true, asked.id);
    await agent.done(asked);
    expect([await world.devnet.balanceOf("ETH", agent.to), await agent.used()]).toEqual([10n ** 15n, used]);
    await agent.done(await agent.pay("0.001", "ETH", ARBITRUM));
  });

  test("notices within seconds that the sequencer went down", async () => {
    const agent = await spender();
    await withFeeds(() => undefined);
    await agent.done(await agent.pay("1", "USDC"));
    await feeds[BASE].sequencer.set(1n);
    const intent = () =>
      world.intent({ type: "transfer", asset: world.usdc, to: agent.to, amount: "1" }, { walletAddress: agent.wallet });
    const decision = async () => (await agent.client.txPreflight(intent())).policyDecision.decision;
    await expect.poll(decision, { interval: 500 }).toBe("require_approval");
  });

  test("keeps its price when another client's dry run stands in the feed's place", async () => {
    const agent = await spender();
    await world.restart();
    // The simulation then puts its own code at the address of the wallet.
    world.proxy.hidden.add("eth_simulateV1");
    onTestFinished(world.proxy.reset);
    const walletAddress = builtInFeeds(BASE).prices.get("ETH").address;
    await world.client.txPreflight(
      world.intent({ type: "transfer_native", to: agent.to, amount: "1" }, { walletAddress }),
    );
    const paid = await agent.pay("0.001", "ETH");
    expect(paid.state).not.toBe("awaiting_approval");
    await agent.done(paid);
  });

  test("asks about an allowance of any size at a stale price", async () => {
    const allowed = randomAddress();
    const agent = await spender({ actions: ["approve"], spenders: [allowed] });
    await withFeeds(() => feeds[BASE].usdc.set(DOLLAR + 1n, 90_000));
    const action = { type: "approve", asset: world.usdc, spender: allowed, amount: String(2n ** 256n - 1n) };
    const asked = await agent.order({ type: "iscl", action });
    expect(asked).toMatchObject({ state: "awaiting_approval" });
    expect(codesOf(asked)).toEqual(expect.arrayContaining(["grant_stale_price", "grant_limit"]));
    await world.answer(true, asked.id);
    await agent.done(asked);
    expect(Number(await agent.used())).toBeGreaterThan(1e70);
    expect((await world.cli(["grant", "list"])).stdout).toContain(agent.name);
  });

  test("takes the operator's own feed, whatever its decimals, and heartbeat", async () => {
    const [token, address] = [await world.devnet.deployToken({ decimals: 2 }), randomAddress()];
    const agent = await spender({ assets: ["ETH", token], chainIds: [BASE] });
    expect(agent.grant.warnings).toEqual([expect.stringContaining("has no price feed on Base")]);
    await world.devnet.mint(token, agent.wallet, 10_000n);
    const feed = await placeFeed(world.devnet, address, 18);
    await feed.set(3n * 10n ** 18n);
    await withFeeds(() => feeds[BASE].eth.set(2500n * DOLLAR, 1500), {
      CLAVION_PRICE_FEEDS_8453: `ETH=1h, ${token}=${address}/24h`,
    });
    await agent.done(await agent.pay("1.5", token));
    await agent.done(await agent.pay("0.001", "ETH"));
    expect(await agent.used()).toBe("7");
  });

  test("counts swaps and allowances, and releases what a swap left at the price it was charged", async () => {
    const { router } = world.devnet;
    const agent = await spender({ actions: ["swap", "approve"], assetsOut: ["WETH"], spenders: [router] });
    await withFeeds(() => feeds[BASE].usdc.set(DOLLAR / 2n));
    await agent.done(await agent.order({ type: "swap", amount: "4", asset: "USDC", buy: "WETH" }));
    await agent.done(await agent.order({ type: "allow", amount: "6", asset: "USDC", spender: "router" }));
    expect(await agent.used()).toBe("5");

    await world.restart({ CLAVION_CONFIRMATIONS_8453: "3" });
    const action = { type: "swap_exact_out", router, assetIn: world.usdc, assetOut: world.weth };
    const swap = await agent.order({
      type: "iscl",
      action: { ...action, amountOut: String(2n * 10n ** 15n), maxAmountIn: "5040000" },
    });
    expect(await agent.used()).toBe("7.52");
    await feeds[BASE].usdc.set(3n * DOLLAR);
    await world.devnet.rpc("anvil_mine", ["0x3"]);
    await agent.done(swap);
    const sold = 996_000_000n - (await world.devnet.balanceOf(world.usdc.address, agent.wallet));
    expect(sold).toBeLessThan(5_040_000n);
    await expect.poll(agent.used).toBe(String(Number(5_000_000n + (sold + 1n) / 2n) / 1e6));
  });

  test("counts purchases, permits and signed payments", async () => {
    const allowed = randomAddress();
    const agent = await spender({ actions: ["x402", "permit", "eip3009"], spenders: [allowed] });
    await withFeeds(() => feeds[BASE].usdc.set(2n * DOLLAR));
    const viem = walletThrough(world.url, agent.token, agent.wallet);
    const permit = (value) => usdcPermit(world.usdc.address, { owner: agent.wallet, spender: allowed, value });
    await viem.signTypedData(permit(3_000_000n));
    await viem.signTypedData(
      usdcAuthorization(world.usdc.address, { from: agent.wallet, to: agent.to, value: 1_000_000n }),
    );
    expect(await agent.used()).toBe("8");
    await expect(viem.signTypedData(permit(6_000_001n))).rejects.toThrow("8 of 20 USD used, 12.000002 asked");

    const market = await startMarket(world.devnet);
    onTestFinished(market.close);
    const seller = await market.seller();
    const { receipt } = await collect(
      world,
      seller,
      await askToBuy(world, seller, { token: agent.token }),
      agent.client,
    );
    expect(Number(await agent.used())).toBe(8 + (2 * Number(receipt.paid.amount)) / 1e6);
  });

  test("counts the payments in an order of calls together, each at its own price", async () => {
    const agent = await spender({ onExceed: "ask" });
    await withFeeds(() => feeds[BASE].usdc.set(2n * DOLLAR));
    const both = (usdc, functionName = "transfer") => {
      const data = encodeFunctionData({ abi: erc20Abi, functionName, args: [agent.to, usdc] });
      const coin = { to: agent.to, data: "0x", value: String(2n * 10n ** 15n) };
      return agent.order({ type: "call", calls: [coin, { to: world.usdc.address, data }] });
    };
    const { summary } = await world.answer(false, (await both(8_000_000n)).id);
    expect(summary.violations).toMatchObject([{ code: "grant_limit", used: "5", asked: "16" }]);
    expect(summary.usd.amount).toBe("21");
    const allowing = await world.answer(false, (await both(8_000_000n, "approve")).id);
    expect(Object.keys(allowing.summary.usd)).toEqual(["fee", "maxFee"]);

    await agent.done(await both(7_000_000n));
    expect([await world.devnet.balanceOf(world.usdc.address, agent.to), await agent.used()]).toEqual([
      7_000_000n,
      "19",
    ]);
  });

  test("refuses a spend whose stored price was edited", async () => {
    const agent = await spender();
    await agent.done(await agent.pay("1", "USDC"));
    await sql`update spends set usd_price = '1e-14' where wallet = ${agent.wallet}`.execute(world.daemon.store.db);
    expect(await agent.pay("2", "USDC")).toMatchObject({ error: "integrity_failure" });
  });

  test("is exact when raced in two assets, on two chains and two nodes", { timeout: 180_000 }, async () => {
    const agent = await spender({ limits: [{ amount: "20.999999", window: "24h" }] });
    await withFeeds(() => feeds[ARBITRUM].eth.set(2000n * DOLLAR));
    const clients = [agent.client, world.as(agent.token, (await world.addNode()).url)];
    const weiPerDollar = { [BASE]: 10n ** 18n / 2500n, [ARBITRUM]: 10n ** 18n / 2000n };

    async function payADollar(n) {
      const chainId = n % 2 ? BASE : ARBITRUM;
      const asset = { kind: "erc20", address: devnets[chainId].tokens.USDC };
      const action =
        (n >> 1) % 2
          ? { type: "transfer", asset, to: agent.to, amount: "1000000" }
          : { type: "transfer_native", to: agent.to, amount: String(weiPerDollar[chainId]) };
      const intent = world.intent(action, { chainId, walletAddress: agent.wallet });
      const client = clients[(n >> 2) % 2];
      // On a starved machine the queue for the wallet can outlast a simulation, and the daemon says to try again.
      const submit = () =>
        client.submitIntent(intent).catch((error) => (error.status === 503 ? submit() : Promise.reject(error)));
      await submit();
      return (await client.getIntent(intent.id, { wait: 60 })).state;
    }
    const states = await Promise.all(Array.from({ length: 64 }, (_, n) => payADollar(n)));
    expect(["confirmed", "denied"].map((state) => states.filter((each) => each === state).length)).toEqual([20, 44]);

    const dollarsOn = async (chainId) =>
      (await devnets[chainId].balanceOf("ETH", agent.to)) / weiPerDollar[chainId] +
      (await devnets[chainId].balanceOf(devnets[chainId].tokens.USDC, agent.to)) / 1_000_000n;
    expect((await dollarsOn(BASE)) + (await dollarsOn(ARBITRUM))).toBe(20n);
    expect(await agent.used()).toBe("20");
  });
});
