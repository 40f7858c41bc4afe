import { setTimeout as sleep } from "node:timers/promises";
import { parseAmount } from "@clavion/types";
import { formatUnits, toHex } from "viem";
import { expect, it, onTestFinished } from "vitest";
import { callRpc, transferData } from "../support/rpc-caller.js";
import { startRpcProxy } from "../support/rpc-proxy.js";
import { ownWorld, randomAddress } from "../support/world.js";
import { startNodes, stubbornClient } from "./crowd.js";
import { checkDeposits, drawDeposit, furnishSaver, grantDeposits } from "./deposits.js";
import { checkMessages, drawMessage, grantMessages, isMessage } from "./messages.js";
import { badSellers, checkPurchases, drawPurchase, stubbornBuyer } from "./purchases.js";
import { addSharedKey, operate } from "./scene.js";
import { badChain, badProvider, MAX_REORG, seeded } from "./weather.js";

// docs/delivery.md has the command for a long run. The seed fixes every draw, though not how processes interleave.
const SEED = Number(process.env.FAULT_SEED ?? 1);
const INTENTS = Number(process.env.FAULT_INTENTS ?? 150);
const KILLS = Number(process.env.FAULT_KILLS ?? 4);
const PURCHASES_PER_INTENT = 0.4;
const MESSAGES_PER_INTENT = 0.4;
const DEPOSITS_PER_INTENT = 0.04;
const CLIENTS = 6;
const WALLETS = 3;
const FUNDS = { eth: "1000", usdc: "1000000" };
const DECIMALS = { ETH: 18, USDC: 6 };
/** Payments average 0.005 whole units. The first wallet's budgets run out about half way; the others' never do. */
const limitOf = (wallet: number) => (wallet === 0 ? ((INTENTS * 0.005) / WALLETS / 4).toFixed(4) : "500");
const SIGNED = ["confirmed", "reverted", "replaced"];
const sum = (values: bigint[]) => values.reduce((a, b) => a + b, 0n);

async function furnish(dialect: string) {
  const env = { CLAVION_CONFIRMATIONS_8453: String(MAX_REORG + 4), CLAVION_LOG_LEVEL: "warn" };
  const world = await ownWorld({
    dialect,
    env,
    policy: { contractCalls: true, messages: true, maxFeePerDayWei: String(100n * 10n ** 18n) },
  });
  const wallets = [];
  while (wallets.length < WALLETS) wallets.push(await addSharedKey(world, FUNDS));
  const signer = await world.addWallet({ usdc: "100" });
  const saver = await furnishSaver(world);
  const { name, token } = await world.addClient(
    "crowd",
    [...wallets, signer, saver].map(({ id }) => id),
  );
  await grantDeposits(world, name, saver);
  await grantMessages(world, name, signer.address, INTENTS * MESSAGES_PER_INTENT);
  for (const [index, { address }] of wallets.entries()) {
    for (const asset of Object.keys(DECIMALS)) {
      const budgets = {
        actions: asset === "USDC" ? ["transfer", "x402"] : ["transfer"],
        limits: [{ amount: limitOf(index), window: "24h" }],
        feeLimit: { amount: "50", window: "24h" },
      };
      await operate(world, "POST", "/v1/grants", { client: name, wallet: address, chainId: 8453, asset, ...budgets });
    }
  }
  await world.stopDaemon();
  return { world, wallets, token, saver, signer: signer.address };
}

function drawPayment(world, wallets, random) {
  const [symbol, wallet, to] = [random.pick(["ETH", "USDC"]), random.pick(wallets).address, randomAddress()];
  const amount = BigInt(random.between(1, 9999)) * 10n ** BigInt(DECIMALS[symbol] - 6);
  const action = symbol === "ETH" ? { type: "transfer_native" } : { type: "transfer", asset: world.usdc };
  const deadline = Math.floor(Date.now() / 1000) + (random.chance(0.3) ? random.between(2, 8) : 600);
  const intent = world.intent({ ...action, to, amount: String(amount) }, { walletAddress: wallet, deadline });
  const call =
    symbol === "ETH" ? { to, value: toHex(amount) } : { to: world.usdc.address, data: transferData(to, amount) };
  return {
    ...{ intent, symbol, wallet, to, amount },
    asset: symbol === "ETH" ? "ETH" : world.usdc.address,
    entrance: random.pick(["iscl", "intent", "order", "call"]),
    order: { type: "pay", wallet, to, asset: symbol, amount: formatUnits(amount, DECIMALS[symbol]) },
    transaction: { from: wallet, ...call },
  };
}

async function readLedger(world) {
  const intents = [];
  for (let cursor = ""; cursor !== undefined; ) {
    const page = await operate(world, "GET", `/v1/intents?limit=200${cursor && `&cursor=${cursor}`}`);
    intents.push(...page.intents);
    cursor = page.nextCursor;
  }
  return intents;
}

/** Every mined transaction by hash, with its fee, straight from the node. */
async function readChain({ rpc }) {
  const mined = new Map();
  for (let number = Number(await rpc("eth_blockNumber")); number > 0; number--) {
    const { transactions } = await rpc("eth_getBlockByNumber", [toHex(number), true]);
    const receipts = transactions.length > 0 ? await rpc("eth_getBlockReceipts", [toHex(number)]) : [];
    for (const [index, { gasUsed, effectiveGasPrice }] of receipts.entries()) {
      mined.set(transactions[index].hash, { ...transactions[index], fee: BigInt(gasUsed) * BigInt(effectiveGasPrice) });
    }
  }
  return mined;
}

/** Whether the caller would now conclude from its replies that it has paid. */
async function believesPaid({ entrance, intent, replies }, views, receiptOf) {
  if (entrance === "call") {
    const { result, error } = replies[0].body;
    const hash = result ?? error.data.txHash;
    return hash !== undefined && (await receiptOf(hash))?.status === "0x1";
  }
  const ids = entrance === "order" ? replies.map(({ body }) => body.id) : [intent.id];
  return views.some(({ id, state }) => ids.includes(id) && state === "confirmed");
}

async function checkBooks(world, { wallets, token }, { payments, bought }, ledger) {
  const { balanceOf } = world.devnet;
  const viewsOf = ({ to }) => ledger.filter(({ description }) => description.includes(to));
  const isPaid = (payment) => viewsOf(payment).some(({ state }) => state === "confirmed");
  const receiptOf = async (hash) => (await callRpc(world, "eth_getTransactionReceipt", [hash], { token })).result;
  for (const payment of payments) {
    const views = viewsOf(payment);
    const story = JSON.stringify({ replies: payment.replies, views });
    expect(await believesPaid(payment, views, receiptOf), story).toBe(isPaid(payment));
    // Each payment has a recipient of its own, so a second payment can't hide.
    expect(await balanceOf(payment.asset, payment.to), story).toBe(isPaid(payment) ? payment.amount : 0n);
    expect(
      payment.replies.filter(({ status }) => status >= 500),
      story,
    ).toEqual([]);
    const signatures = new Set(payment.replies.map(({ body }) => body.signedTx).filter(Boolean));
    expect(signatures.size, story).toBeLessThanOrEqual(views.filter(({ state }) => SIGNED.includes(state)).length);
  }

  const chain = await readChain(world.devnet);
  const { grants } = await operate(world, "GET", "/v1/grants");
  for (const [index, { address }] of wallets.entries()) {
    const booked = ledger.filter(({ wallet, receipt }) => wallet === address && receipt);
    const hashes = new Set(booked.map(({ txHash }) => txHash));
    // What belongs to no intent fills a gap or is the rival's, and must move nothing.
    const rest = [...chain.values()].filter(({ from, hash }) => from === address.toLowerCase() && !hashes.has(hash));
    expect(rest.filter(({ from, to, value, input }) => to !== from || value !== "0x0" || input !== "0x")).toEqual([]);
    const fees = sum(booked.map(({ receipt }) => BigInt(receipt.feeWei)));
    let feesCharged = 0n;
    for (const [symbol, decimals] of Object.entries(DECIMALS)) {
      const isOwn = (payment) => payment.wallet === address && payment.symbol === symbol;
      const own = payments.filter(isOwn);
      const paid = sum([...own.filter(isPaid), ...bought.filter(isOwn)].map(({ amount }) => amount));
      const spent = symbol === "ETH" ? paid + fees + sum(rest.map(({ fee }) => fee)) : paid;
      expect(await balanceOf(own[0].asset, address)).toBe(parseAmount(FUNDS[symbol.toLowerCase()], decimals) - spent);
      const { meters } = grants.find((grant) => grant.wallet.address === address && grant.asset.symbol === symbol);
      expect(parseAmount(meters[0].used, decimals)).toBe(paid);
      expect(paid).toBeLessThanOrEqual(parseAmount(limitOf(index), decimals));
      feesCharged += parseAmount(meters.at(-1).used, 18);
    }
    expect(feesCharged).toBe(fees);
  }
}

it.each([
  ["SQLite", "sqlite", 1],
  ["three PostgreSQL nodes", "postgres", 3],
])(
  "pays each intent at most once, and ends them all, under every fault at once on %s",
  async (_, dialect, nodeCount) => {
    const figures: Record<string, number> = {};
    const tally = (what: string) => {
      figures[what] = (figures[what] ?? 0) + 1;
    };
    const { world, wallets, token, saver, signer } = await furnish(dialect);
    const providers = await Promise.all([1, 2].map(() => startRpcProxy(world.devnet.rpcUrl, { record: false })));
    for (const [index, provider] of providers.entries())
      provider.fault = badProvider(seeded(SEED + 100 + index), tally);
    const market = await badSellers(world, { random: seeded(SEED + 500), tally });
    const rivals = wallets.map(({ account }) => account);
    const chain = badChain(world.devnet, { random: seeded(SEED + 200), tally, rivals });
    const nodes = await startNodes(
      { ...world.env, ISCL_RPC_URL_8453: providers.map(({ url }) => url).join() },
      nodeCount,
    );
    const ending = new AbortController();
    onTestFinished(async () => {
      ending.abort();
      await market.close();
      await Promise.all([nodes.stop(), chain.stop()]);
      await Promise.all(providers.map((provider) => provider.close()));
    });
    const started = Date.now();

    // Intents are let out in step with the kills, so that each kill falls among payments in flight.
    const payments = [];
    const allowed = () => Math.ceil((INTENTS * ((figures.kills ?? 0) + 1)) / (KILLS + 1));
    const draws = seeded(SEED);
    async function keepPaying(index: number) {
      const random = seeded(SEED + 300 + index);
      const ask = stubbornClient({ urls: nodes.urls, token, random, tally, signal: ending.signal });
      while (payments.length < INTENTS && !ending.signal.aborted) {
        await sleep(random.between(20, 600));
        if (payments.length >= allowed()) continue;
        const payment = drawPayment(world, wallets, draws);
        payments.push(payment);
        payment.replies = await ask(payment);
      }
    }
    const purchases = [];
    async function keepBuying(index: number) {
      const random = seeded(SEED + 600 + index);
      const buy = stubbornBuyer({ urls: nodes.urls, token, random, tally, signal: ending.signal });
      while (purchases.length < INTENTS * PURCHASES_PER_INTENT && !ending.signal.aborted) {
        await sleep(random.between(20, 600));
        if (purchases.length >= allowed() * PURCHASES_PER_INTENT) continue;
        const purchase = drawPurchase(world, random.pick(wallets).address, market.sellers, random);
        purchases.push(purchase);
        purchase.replies = await buy(purchase);
      }
    }
    const messages = [];
    async function keepSigning(index: number) {
      const random = seeded(SEED + 700 + index);
      const ask = stubbornClient({ urls: nodes.urls, token, random, tally, signal: ending.signal });
      while (messages.length < INTENTS * MESSAGES_PER_INTENT && !ending.signal.aborted) {
        await sleep(random.between(20, 1200));
        if (messages.length >= allowed() * MESSAGES_PER_INTENT) continue;
        const message = drawMessage(world, signer, random, { index: messages.length, startedAt: started });
        messages.push(message);
        message.replies = await ask(message);
      }
    }
    const deposits = [];
    async function keepDepositing(index: number) {
      const random = seeded(SEED + 800 + index);
      const ask = stubbornClient({ urls: nodes.urls, token, random, tally, signal: ending.signal });
      while (deposits.length < INTENTS * DEPOSITS_PER_INTENT && !ending.signal.aborted) {
        await sleep(random.between(20, 1200));
        if (deposits.length >= allowed() * DEPOSITS_PER_INTENT) continue;
        const deposit = drawDeposit(world, saver, random, deposits.length);
        deposits.push(deposit);
        deposit.replies = await ask(deposit);
      }
    }
    async function keepKilling() {
      const random = seeded(SEED + 400);
      while ((figures.kills ?? 0) < KILLS && !ending.signal.aborted) {
        const at = allowed() - random.between(1, Math.ceil(INTENTS / (KILLS + 1) / 2));
        while (payments.length < at && !ending.signal.aborted) await sleep(5);
        await sleep(random.between(0, 60));
        tally("kills");
        await nodes.killAndRestart(random.between(0, nodeCount - 1));
      }
    }
    const crowd = Array.from({ length: CLIENTS }, (_, index) => [
      keepPaying(index),
      keepBuying(index),
      keepSigning(index),
      keepDepositing(index),
    ]);
    await Promise.all([keepKilling(), ...crowd.flat()]);

    // The providers stay bad to the end; only the chain calms down.
    chain.calm();
    figures["seconds of paying"] = Math.round((Date.now() - started) / 1000);
    const inFlight = async () => (await operate(world, "GET", "/v1/outbox?limit=5")).entries;
    const unended = async () => (await readLedger(world)).filter(({ final }) => !final).slice(0, 5);
    await expect.poll(inFlight, { timeout: 180_000, interval: 500 }).toEqual([]);
    await expect.poll(unended, { timeout: 60_000, interval: 1000 }).toEqual([]);
    await expect.poll(inFlight, { timeout: 60_000, interval: 500 }).toEqual([]);
    await chain.stop();
    const seconds = Math.round((Date.now() - started) / 1000);

    const ledger = await readLedger(world);
    for (const provider of providers) provider.fault = undefined;
    const bought = await checkPurchases(world, purchases, ledger, tally);
    await checkBooks(world, { wallets, token }, { payments, bought }, ledger);
    await checkDeposits(world, saver, deposits, { ledger, tally });
    await checkMessages(world, signer, messages, { ledger, tally });
    expect(await world.cli(["audit", "verify"])).toMatchObject({ status: 0 });
    expect(nodes.errors()).toEqual([]);

    for (const { state } of ledger.filter((view) => !["x402", "call"].includes(view.action) && !isMessage(view)))
      tally(state);
    for (const line of (await world.cli(["audit", "export"])).stdout.split("\n")) {
      const event = /"(speed_up_signed|cancellation_signed|gap_filler_signed|tx_reorged|authorization_reorged)"/.exec(
        line,
      )?.[1];
      if (event) tally(event);
    }
    console.log(`seed ${SEED}, ${dialect}, ${payments.length} intents, ${seconds} s`, figures);
    expect(figures.confirmed).toBeGreaterThan(INTENTS / 5);
    expect(figures["purchases confirmed"]).toBeGreaterThan(purchases.length / 5);
    expect(figures["purchases expired"]).toBeGreaterThan(0);
    expect(ledger.some(({ reasons }) => /limit/i.test(reasons.join()))).toBe(true);
  },
  420_000 + INTENTS * 500,
);
