import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { asOperator, auditOf, giveGrant, usdcTo } from "../support/granting.js";
import { type Market, PROTOCOLS, startMarket, YEAR_SECONDS } from "../support/sellers.js";
import { ownWorld, randomAddress, sharedWorld } from "../support/world.js";

/** A client of its own, with a wallet that holds `usdc` and no ETH, and a grant for purchases unless `grant` is null. */
async function buyerIn(world, { usdc = "100", grant = {} } = {}) {
  const wallet = await world.addWallet({ usdc });
  const { name, token, client } = await world.addClient(undefined, [wallet.id]);
  const give = (fields) => giveGrant(world, { client: name, wallet: wallet.address, ...fields });
  const given = grant && (await give({ actions: ["x402"], ...grant }));
  const post = (reply, more = {}) => world.http("POST", "/v1/x402", { token, body: { ...reply, ...more } });
  const view = (id) => client.getIntent(id);
  return {
    ...{ wallet, token, client, give, post, view, grant: given },
    buy: async (seller, more) => (await post(await seller.ask(), more)).body,
    used: async () => (await world.http("GET", "/v1/budgets", { token })).body.grants[0].meters[0].used,
    until: (id, expected) => expect.poll(() => view(id), { interval: 100 }).toMatchObject(expected),
  };
}

const present = async (seller, { paymentHeaders }) => (await fetch(seller.url, { headers: paymentHeaders })).status;
const received = (world, seller) => world.devnet.balanceOf(world.usdc.address, seller.payTo);
const decoded = ({ paymentHeaders }) => JSON.parse(atob(Object.values(paymentHeaders)[0])).payload.authorization;

function followingHead({ method }) {
  const next = (block) => ({
    ...block,
    number: `0x${(Number(block.number) + 1).toString(16)}`,
    parentHash: block.hash,
  });
  return method === "eth_simulateV1" ? { rewrite: (blocks) => blocks.map(next) } : undefined;
}

async function ownMarket(options) {
  const world = await ownWorld(options);
  const market = await startMarket(world.devnet);
  onTestFinished(market.close);
  return { world, market };
}

describe("a purchase", () => {
  const world = sharedWorld({ policy: { maxTxPerHour: 1 } });
  let market: Market;
  beforeAll(async () => {
    market = await startMarket(world.devnet);
  });
  afterAll(() => market.close());

  test.each(PROTOCOLS)("over %s is paid with no ETH, and confirmed by the chain with its hash", async (protocol) => {
    const [buyer, seller] = [await buyerIn(world), await market.seller(protocol)];
    // More than the wallet's hourly limit of transactions.
    for (const paid of [10_000n, 20_000n]) {
      const purchase = await buyer.buy(seller);
      expect(purchase).toMatchObject({ state: "signed", action: "x402", repeat: false });
      expect(await present(seller, purchase)).toBe(200);
      expect(await received(world, seller)).toBe(paid);
      await buyer.until(purchase.id, { state: "confirmed", final: true, receipt: { paid: { amount: "10000" } } });
      const { logs } = await world.devnet.rpc("eth_getTransactionReceipt", [(await buyer.view(purchase.id)).txHash]);
      expect(JSON.stringify(logs)).toContain(seller.paid.at(-1).payment.nonce);
    }
    expect(await buyer.used()).toBe("0.02");
  });

  test("needs a person unless a grant names x402, and is signed only after the answer", async () => {
    const buyer = await buyerIn(world, { grant: { actions: ["transfer"] } });
    const seller = await market.seller("x402-v2", { description: "Tides\u001b[2J", validitySeconds: 50 });
    const reply = { ...(await seller.ask()), url: "https://me:hunter2@shop.example/tide" };
    const asked = (await buyer.post(reply)).body;
    expect(asked.state).toBe("awaiting_approval");
    expect(asked).not.toHaveProperty("paymentHeaders");
    const waiting = buyer.client.getIntent(asked.id, { wait: 50 });
    await new Promise((resolve) => setTimeout(resolve, 1100));
    const answeredAt = world.now();
    const { summary } = await world.answer(true, asked.id);
    expect(summary).toMatchObject({
      expectedOutcome: `Pay 0.01 USDC to ${seller.payTo} for an API call`,
      recipient: seller.payTo,
      maxFeeEth: "0",
      purchase: { url: "https://shop.example/tide", validitySeconds: 50 },
    });
    expect(summary.purchase.description).not.toContain("\u001b");
    const signed = await waiting;
    expect(Number(decoded(signed).validBefore)).toBeGreaterThanOrEqual(Math.floor(answeredAt / 1000) + 50);
    expect(await present(seller, signed)).toBe(200);
    expect((await buyer.client.getIntent(asked.id, { wait: 50 })).state).toBe("confirmed");

    // A wait that begins just after the signature doesn't sit it out.
    const late = (await buyer.post(reply)).body;
    await world.answer(true, late.id);
    await expect.poll(async () => (await world.operator.getIntent(late.ref)).state).toBe("signed");
    const collected = await buyer.client.getIntent(late.id, { wait: 55 });
    expect(await present(seller, collected)).toBe(200);
  });

  test("shares one budget with transfers, and leaves their hourly limit whole", async () => {
    const buyer = await buyerIn(world, { grant: { actions: ["transfer", "x402"], limits: [{ amount: "2" }] } });
    await world.devnet.fund(buyer.wallet.address, { eth: "1" });
    const seller = await market.seller("x402-v2", { price: "0.6" });
    expect((await buyer.buy(seller)).state).toBe("signed");
    const transfer = { ...usdcTo(world, randomAddress(), 1), wallet: { address: buyer.wallet.address } };
    expect((await buyer.client.submitIntent(transfer)).txHash).toBeDefined();
    expect(await buyer.buy(seller)).toMatchObject({ state: "denied", violations: [{ code: "grant_limit" }] });
  });

  test("keeps to a grant's payees, cap and rate", async () => {
    const [named, other] = [await market.seller(), await market.seller()];
    const dear = await market.seller("x402-v2", { price: "0.11", payTo: named.payTo });
    const buyer = await buyerIn(world, {
      grant: { recipients: [named.payTo], perTransaction: "0.10", rate: { count: 1, window: "1h" } },
    });
    const codes = [];
    for (const seller of [other, dear, named, named]) codes.push((await buyer.buy(seller)).violations?.[0].code);
    expect(codes).toEqual(["grant_recipient", "grant_per_transaction", undefined, "grant_rate"]);
  });

  test("to a look-alike of an earlier payee asks a person", async () => {
    const [buyer, seller] = [await buyerIn(world), await market.seller()];
    await buyer.buy(seller);
    const payTo = `${seller.payTo.slice(0, 8)}${"0".repeat(28)}${seller.payTo.slice(-6)}`.toLowerCase();
    const asked = await buyer.buy(await market.seller("x402-v2", { payTo }));
    expect(asked).toMatchObject({ state: "awaiting_approval", reasons: [expect.stringContaining("look-alike")] });
  });

  test("has one signature for one key, which only its client gets, and not in a freeze", async () => {
    const [buyer, seller] = [await buyerIn(world), await market.seller("mpp")];
    const key = { idempotencyKey: "tide-1" };
    const tries = await Promise.all([1, 2, 3, 4].map(() => buyer.buy(seller, key)));
    const [{ id, ref, paymentHeaders }] = tries;
    expect(tries.map((one) => one.paymentHeaders)).toEqual(tries.map(() => paymentHeaders));
    expect(tries.filter(({ repeat }) => !repeat)).toHaveLength(1);
    expect(await buyer.used()).toBe("0.01");
    const dearer = await market.seller("mpp", { price: "0.02", payTo: seller.payTo });
    expect((await buyer.buy(dearer, key)).error).toBe("intent_conflict");

    expect((await buyer.view(id)).paymentHeaders).toEqual(paymentHeaders);
    const neighbour = await world.addClient(undefined, [buyer.wallet.id]);
    expect((await world.http("GET", `/v1/intents/${ref}`, { token: neighbour.token })).status).toBe(404);
    await present(seller, { paymentHeaders });
    const { signature } = seller.paid[0].payment;
    const shown = [`/v1/intents/${ref}`, "/v1/intents", "/v1/audit/events"].map((path) =>
      asOperator(world, "GET", path),
    );
    for (const { text } of await Promise.all(shown))
      expect(text).not.toMatch(new RegExp(`paymentHeaders|${signature}`));
    expect(world.logs.join()).not.toContain(signature);

    await world.cli(["freeze"]);
    onTestFinished(() => world.cli(["unfreeze"]));
    expect(await buyer.buy(seller)).toMatchObject({ state: "denied", violations: [{ code: "frozen" }] });
    expect(await buyer.view(id)).not.toHaveProperty("paymentHeaders");
  });

  test("is signed once for a challenge that fixes its nonce", async () => {
    const buyer = await buyerIn(world);
    const reply = await (await market.seller("mpp")).ask();
    const states = await Promise.all([1, 2, 3].map(async () => (await buyer.post(reply)).body.state));
    expect(states.sort()).toEqual(["denied", "denied", "signed"]);
  });

  test.each([
    [YEAR_SECONDS, 600],
    [5, 30],
  ])("for which the seller asks %i s of validity gets %i", async (validitySeconds, granted) => {
    const [buyer, seller] = [await buyerIn(world), await market.seller("x402-v2", { validitySeconds })];
    const purchase = await buyer.buy(seller);
    expect(Number(decoded(purchase).validBefore)).toBe(Math.floor(purchase.updatedAt / 1000) + granted);
    expect(purchase.validUntil).toBe(decoded(purchase).validBefore * 1000);
    expect(await present(seller, purchase)).toBe(200);
  });

  test.each([
    ["a false domain", { domain: { name: "USDC", version: "2" } }, "is not that of token"],
    ["a token without EIP-3009", { asset: "WETH" }, "doesn't take EIP-3009"],
    ["more than the wallet holds", { price: "101" }, "Insufficient balance"],
  ])("with %s is denied by name", async (_what, options, reason) => {
    const seller = await market.seller("x402-v2", { ...options, asset: world.devnet.tokens[options.asset ?? "USDC"] });
    const denied = await (await buyerIn(world)).buy(seller);
    expect(denied).toMatchObject({ state: "denied", reasons: [expect.stringContaining(reason)] });
    expect(denied).not.toHaveProperty("paymentHeaders");
  });

  test("that can't be paid at all is refused by name", async () => {
    const buyer = await buyerIn(world);
    const offers = (entry) => [entry, { ...entry, network: "eip155:10" }, { ...entry, scheme: "upto" }];
    const { status, body } = await buyer.post(await (await market.seller("x402-v2", { offers })).ask(), {
      maxAmount: "0.009",
    });
    expect(status).toBe(400);
    expect(body.message).toMatch(/0\.01 USDC, above the maxAmount of 0\.009.*no RPC URL.*upto/);
    const chatty = (entry) => Array.from({ length: 20 }, (_, n) => ({ ...entry, scheme: `part ${n} of a speech` }));
    const { message } = await buyer.buy(await market.seller("x402-v1", { offers: chatty }));
    expect([message.match(/of a speech/g).length, message]).toEqual([5, expect.stringContaining("15 more reasons")]);
  });

  test("takes, of several offers, one that the wallet can pay and a grant covers", async () => {
    const covered = randomAddress();
    const buyer = await buyerIn(world, { grant: { recipients: [covered], onExceed: "ask" } });
    const offers = (entry) => [
      { ...entry, amount: "150000000" },
      { ...entry, extra: { name: "Another", version: "1" } },
      { ...entry, payTo: randomAddress() },
      entry,
    ];
    const seller = await market.seller("x402-v2", { payTo: covered, offers });
    expect(await present(seller, await buyer.buy(seller))).toBe(200);
    expect(await received(world, seller)).toBe(10_000n);
  });

  test("holds its amount of the balance while it is open, and no longer", async () => {
    const buyer = await buyerIn(world, { usdc: "1", grant: { actions: ["x402", "transfer"] } });
    await world.devnet.fund(buyer.wallet.address, { eth: "1" });
    const seller = await market.seller("x402-v2", { price: "0.4" });
    expect(await present(seller, await buyer.buy(seller))).toBe(200);
    expect((await buyer.buy(seller)).state).toBe("signed");
    const short = { state: "denied", reasons: [expect.stringContaining("signed purchases may take 0.4 USDC")] };
    expect(await buyer.buy(seller)).toMatchObject(short);
    const order = (amount) =>
      world.http("POST", "/v1/orders", {
        token: buyer.token,
        body: { type: "pay", asset: "USDC", to: randomAddress(), amount },
      });
    expect((await order("0.3")).body).toMatchObject(short);
    expect((await order("max")).body.description).toContain("Send 0.2 USDC");
  });

  test.each([
    ["every method", []],
    ["a simulated block that follows the head, as geth's does", [], followingHead],
    ["no eth_simulateV1", ["eth_simulateV1"]],
    ["no eth_feeHistory either", ["eth_simulateV1", "eth_feeHistory"]],
  ])(
    "that is used while a transfer is examined counts against the older balance, with %s",
    async (_, hidden, fault = undefined) => {
      const buyer = await buyerIn(world, { usdc: "1", grant: { actions: ["x402", "transfer"] } });
      await world.devnet.fund(buyer.wallet.address, { eth: "1" });
      const seller = await market.seller("x402-v2", { price: "0.4" });
      const purchase = await buyer.buy(seller);
      onTestFinished(() => world.proxy.reset());
      for (const method of hidden) world.proxy.hidden.add(method);
      world.proxy.fault = fault;
      const chain = world.daemon.chains.get(world.chainId);
      const { examine } = chain;
      const examining = vi.spyOn(chain, "examine").mockImplementationOnce(async (...given) => {
        const examined = await examine.apply(chain, given);
        expect(await present(seller, purchase)).toBe(200);
        await buyer.until(purchase.id, { state: "confirmed" });
        return examined;
      });
      onTestFinished(() => examining.mockRestore());
      async function order(amount) {
        const body = { type: "pay", asset: "USDC", to: randomAddress(), amount };
        return (await world.http("POST", "/v1/orders", { token: buyer.token, body })).body;
      }
      const short = { state: "denied", reasons: [expect.stringContaining("signed purchases may take 0.4 USDC")] };
      expect(await order("0.8")).toMatchObject(short);
      expect((await order("0.6")).txHash).toMatch(/^0x/);
    },
  );

  test("that is used between a transfer's simulation and its fees counts against the simulated balance", async () => {
    const buyer = await buyerIn(world, { usdc: "1", grant: { actions: ["x402", "transfer"] } });
    await world.devnet.fund(buyer.wallet.address, { eth: "1" });
    const seller = await market.seller("x402-v2", { price: "0.4" });
    const purchase = await buyer.buy(seller);
    const chain = world.daemon.chains.get(world.chainId);
    const { request } = chain;
    let simulated: Promise<unknown> | undefined;
    const asking = vi.spyOn(chain, "request").mockImplementation(async (method, ...rest) => {
      if (method === "eth_feeHistory") {
        await expect.poll(() => simulated !== undefined).toBe(true);
        await simulated;
        asking.mockRestore();
        expect(await present(seller, purchase)).toBe(200);
        await buyer.until(purchase.id, { state: "confirmed" });
      }
      const answer = request.call(chain, method, ...rest);
      if (method === "eth_simulateV1") simulated = answer;
      return answer;
    });
    onTestFinished(() => asking.mockRestore());
    const body = { type: "pay", asset: "USDC", to: randomAddress(), amount: "0.8" };
    expect((await world.http("POST", "/v1/orders", { token: buyer.token, body })).body).toMatchObject({
      state: "denied",
      reasons: [expect.stringContaining("holds 1 USDC, signed purchases may take 0.4 USDC")],
    });
  });

  test("that is out of the balance is not counted again where an earlier payment's fees are slow to come", async () => {
    const funds = { usdc: "1", grant: { actions: ["x402", "transfer"] } };
    const [buyer, other] = [await buyerIn(world, funds), await buyerIn(world, funds)];
    for (const { wallet } of [buyer, other]) await world.devnet.fund(wallet.address, { eth: "1" });
    const seller = await market.seller("x402-v2", { price: "0.4" });
    const purchase = await buyer.buy(seller);
    async function order({ token }, amount) {
      const body = { type: "pay", asset: "USDC", to: randomAddress(), amount };
      return (await world.http("POST", "/v1/orders", { token, body })).body;
    }
    onTestFinished(() => world.proxy.reset());
    let isRead = false;
    function rewrite(history) {
      isRead = true;
      return history;
    }
    world.proxy.fault = ({ method }) => {
      if (isRead) return undefined;
      if (method === "eth_feeHistory") return { rewrite };
      return method === "eth_estimateGas" ? { lateMs: 2000 } : undefined;
    };
    const earlier = order(other, "0.1");
    await expect.poll(() => isRead).toBe(true);
    expect(await present(seller, purchase)).toBe(200);
    const [whole] = await Promise.all([order(buyer, "max"), earlier]);
    expect(whole).toMatchObject({ reasons: [], description: expect.stringContaining("Send 0.6 USDC") });
  });

  test("that open ones leave no room for has the chain asked about those once a block", async () => {
    const [buyer, seller] = [await buyerIn(world, { usdc: "0.01" }), await market.seller()];
    const { nonce } = decoded(await buyer.buy(seller));
    const reply = await seller.ask();
    const startedAt = Date.now();
    world.proxy.reset();
    for (let n = 0; n < 20; n++) expect((await buyer.post(reply)).body.state).toBe("denied");
    const looks = world.proxy.calls.filter(({ params }) => JSON.stringify(params ?? []).includes(nonce.slice(2)));
    // The tracker's own come a second apart at least.
    expect(looks.length).toBeLessThanOrEqual(2 + (Date.now() - startedAt) / 1000);
  });

  test("is denied to a client with a thousand uncollected ones in a day, and to no other", async () => {
    const [buyer, seller] = [await buyerIn(world), await market.seller()];
    const { ref } = await buyer.buy(seller);
    const run = (statement) => world.daemon.store.transaction((tx) => statement.execute(tx.db));
    await run(sql`with recursive copies(n) as (select 1 union all select n + 1 from copies where n < 998)
      insert into authorizations (ref, client_id, chain_id, wallet, token, nonce, payee, amount, valid_before, from_block, signature, signed_at, tag, open)
      select 'copy' || n, client_id, chain_id, wallet, token, 'copy' || n, payee, amount, valid_before, from_block, signature, signed_at, tag, 0
      from authorizations, copies where ref = ${ref}`);
    expect((await buyer.buy(seller)).state).toBe("signed");
    expect(await buyer.buy(seller)).toMatchObject({ state: "denied", reasons: [expect.stringContaining("1000")] });
    expect((await (await buyerIn(world)).buy(seller)).state).toBe("signed");
    // The day is counted from a whole second.
    await run(sql`update authorizations set signed_at = signed_at - 86401000 where ref = 'copy1'`);
    expect((await buyer.buy(seller)).state).toBe("signed");
  });

  test("is no action that an agent can write into an intent of its own", async () => {
    const intent = { ...usdcTo(world, randomAddress(), 1), action: { type: "x402", url: "", offer: {} } };
    expect((await world.http("POST", "/v1/intents", { body: intent })).status).toBe(400);
  });
});

test.each(["sqlite", "postgres"])("200 racers against a budget that fits 37 sign exactly 37 on %s", async (dialect) => {
  const { world, market } = await ownMarket({ dialect, blockTime: 1 });
  const urls = dialect === "postgres" ? [world.url, (await world.addNode()).url] : [world.url];
  const buyer = await buyerIn(world, { grant: { limits: [{ amount: "0.375", window: "24h" }] } });
  const body = JSON.stringify(await (await market.seller()).ask());
  const headers = { authorization: `Bearer ${buyer.token}`, "content-type": "application/json" };
  async function race(index) {
    for (;;) {
      const reply = await fetch(`${urls[index % urls.length]}/v1/x402`, { method: "POST", headers, body });
      if (reply.status !== 503) return reply.json();
    }
  }
  const replies = await Promise.all(Array.from({ length: 200 }, (_, index) => race(index)));
  const signed = replies.filter(({ paymentHeaders }) => paymentHeaders);
  expect(new Set(signed.map((one) => decoded(one).nonce)).size).toBe(37);
  expect(replies.filter(({ state }) => state === "denied")).toHaveLength(163);
  expect(await buyer.used()).toBe("0.37");

  // Each node looks at all 37 with one call for the head and one for their states.
  world.proxy.reset();
  await expect.poll(() => world.proxy.count("eth_getBlockByNumber")).toBeGreaterThanOrEqual(3);
  expect(world.proxy.count()).toBeLessThanOrEqual(2 * world.proxy.count("eth_getBlockByNumber") + urls.length);
});

test("a clock that is set back frees nothing that a purchase has paid", async () => {
  const { world, market } = await ownMarket();
  const buyer = await buyerIn(world, { grant: { limits: [{ amount: "0.01", window: "24h" }] } });
  const seller = await market.seller();
  const purchase = await buyer.buy(seller);
  await present(seller, purchase);
  await buyer.until(purchase.id, { state: "confirmed", final: true });
  world.advanceClock(-120_000);
  expect(await buyer.buy(seller)).toMatchObject({ state: "denied", violations: [{ code: "grant_limit" }] });
});

describe("at a depth of three blocks", () => {
  const deep = { env: { CLAVION_CONFIRMATIONS_8453: "3" } };
  const mine = (world, blocks) => world.devnet.rpc("anvil_mine", [blocks]);

  async function mineAt(world, seconds) {
    await world.devnet.rpc("evm_setNextBlockTimestamp", [seconds]);
    await world.devnet.rpc("evm_mine", []);
  }

  /** Until the daemon has begun two more looks, and so finished one. */
  async function looked(world) {
    const heads = () =>
      world.proxy.calls.filter(({ method, params }) => method === "eth_getBlockByNumber" && params[0] === "latest");
    const before = heads().length;
    await expect.poll(() => heads().length, { interval: 100 }).toBeGreaterThanOrEqual(before + 2);
  }

  test("an unused authorization frees its budget after its expiry by the chain's clock, and not before", async () => {
    const { world, market } = await ownMarket(deep);
    const buyer = await buyerIn(world, { grant: { limits: [{ amount: "0.01" }] } });
    const seller = await market.seller();
    const key = { idempotencyKey: "unused" };
    const purchase = await buyer.buy(seller, key);
    world.advanceClock(3_600_000);
    await mineAt(world, purchase.validUntil / 1000 - 1);
    await mineAt(world, purchase.validUntil / 1000);
    await mineAt(world, purchase.validUntil / 1000 + 1);
    await looked(world);
    expect([(await buyer.view(purchase.id)).state, await buyer.used()]).toEqual(["signed", "0.01"]);
    expect((await buyer.buy(seller)).state).toBe("denied");

    await mine(world, 1);
    await buyer.until(purchase.id, { state: "expired", final: true });
    expect(await buyer.used()).toBe("0");
    expect(await present(seller, purchase)).toBe(402);
    expect(await buyer.buy(seller, key)).toMatchObject({ state: "expired", paymentHeaders: purchase.paymentHeaders });
    expect((await buyer.buy(seller)).state).toBe("signed");
    expect(await auditOf(world, "authorization_expired")).toHaveLength(1);
  });

  test("a reorg takes a use back, and one made while the daemon is down is found in ranges of ten blocks", async () => {
    const { world, market } = await ownMarket(deep);
    const [buyer, seller] = [await buyerIn(world), await market.seller("x402-v2", { validitySeconds: 600 })];
    const purchase = await buyer.buy(seller);
    const before = await world.devnet.rpc("evm_snapshot", []);
    await present(seller, purchase);
    await buyer.until(purchase.id, { state: "confirmed", final: false });
    await world.devnet.rpc("evm_revert", [before]);
    await mine(world, 2);
    await buyer.until(purchase.id, { state: "signed" });
    expect(await buyer.view(purchase.id)).not.toHaveProperty("txHash");

    await world.stopDaemon();
    // Further than one look searches, and for longer than a missing event is waited for.
    await mine(world, 260);
    expect(await present(seller, purchase)).toBe(200);
    await mineAt(world, purchase.validUntil / 1000 + 7200);
    await mine(world, 25);
    const isWide = ({ method, params }) => method === "eth_getLogs" && params[0].toBlock - params[0].fromBlock >= 10;
    world.proxy.fault = (call) =>
      isWide(call) ? { error: { code: -32600, message: "up to a 10 block range" } } : undefined;
    await world.restart();
    await buyer.until(purchase.id, { state: "confirmed", final: true });
    expect((await world.devnet.rpc("eth_getTransactionReceipt", [(await buyer.view(purchase.id)).txHash])).status).toBe(
      "0x1",
    );
    expect(await buyer.used()).toBe("0.01");
  });

  test("neither a provider that leaves events out nor an edited row frees what was paid", async () => {
    const { world, market } = await ownMarket(deep);
    const [buyer, seller] = [await buyerIn(world), await market.seller()];
    const [hidden, edited] = [await buyer.buy(seller), await buyer.buy(seller)];
    // It has no state overrides either.
    world.proxy.fault = ({ method, params }) => {
      if (method === "eth_getLogs") return { result: [] };
      return method === "eth_call" && params[2]
        ? { error: { code: -32602, message: "too many arguments" } }
        : undefined;
    };
    const otherNonce = `0x${"ab".repeat(32)}`;
    await world.daemon.store.transaction((tx) =>
      sql`update authorizations set nonce = ${otherNonce} where ref = ${edited.ref}`.execute(tx.db),
    );
    for (const purchase of [hidden, edited]) await present(seller, purchase);
    await mineAt(world, edited.validUntil / 1000 + 1);
    await mine(world, 3);
    await looked(world);
    expect([(await buyer.view(hidden.id)).state, await buyer.used()]).toEqual(["signed", "0.02"]);
    expect(await auditOf(world, "integrity_failure")).not.toEqual([]);
    const noEvents = world.proxy.fault;
    world.proxy.fault = (call) => (call.method === "eth_getLogs" ? undefined : noEvents(call));
    await buyer.until(hidden.id, { state: "confirmed", final: true });
  });
});
