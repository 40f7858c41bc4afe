import { intentEvents } from "@clavion/audit";
import { describe, expect, it } from "vitest";
import { startRpcProxy } from "../support/rpc-proxy.js";
import { DIALECTS } from "../support/stores.js";
import { AMOUNT, operate, PATIENT, setScene, whenSending } from "./scene.js";

const CONFIRMED = { state: "confirmed", final: true };

describe.each(DIALECTS)("on %s", (dialect) => {
  it("queues what it can't send, says so, and sends it by itself", async () => {
    const { world, pay } = await setScene({ dialect, automine: true });
    world.proxy.fault = whenSending("drop_request");
    const payment = await pay();
    expect(payment.sent).toMatchObject({
      broadcast: false,
      broadcastError: expect.stringMatching(/^Signed and queued/),
    });
    world.proxy.reset();
    await payment.reaches(CONFIRMED);
    expect(await payment.received()).toBe(AMOUNT);
    expect(await payment.events()).toEqual(
      expect.arrayContaining(["broadcast_failed", "tx_broadcast", "tx_confirmed"]),
    );
  });

  it("sends after a restart while sealed, and settles the budget once unsealed", async () => {
    const { world, pay, used } = await setScene({ dialect, automine: true });
    world.proxy.fault = whenSending({ status: 503 });
    const payment = await pay();
    const reserved = (await used()).fee;
    await world.restart({ CLAVION_PASSPHRASE_FILE: undefined });
    world.proxy.reset();
    await payment.reaches(CONFIRMED);
    expect(await payment.received()).toBe(AMOUNT);

    await world.restart();
    const paid = Number((await payment.view()).receipt.feeWei) / 1e18;
    expect(paid).toBeLessThan(Number(reserved));
    await expect.poll(async () => Number((await used()).fee), PATIENT).toBe(paid);
  });
});

it("takes a lost reply for what it is, and pays once", async () => {
  const { world, pay } = await setScene({ automine: true });
  world.proxy.fault = (call) => (world.proxy.count(call.method) === 1 ? whenSending("drop_reply")(call) : undefined);
  const payment = await pay();
  expect(world.proxy.count("eth_sendRawTransaction")).toBeGreaterThan(1);
  await payment.reaches(CONFIRMED);
  expect(await payment.received()).toBe(AMOUNT);
});

it("audits the broadcast of what is mined with no word that a node took it, and of nothing else", async () => {
  const { world, wallet, pay, rpc } = await setScene({ automine: true });
  world.proxy.fault = whenSending("drop_reply");
  const mined = await pay();
  await mined.reaches(CONFIRMED);
  const sending = (await intentEvents(world.daemon.store, mined.ref)).filter(({ event }) => /^tx_(br|co)/.test(event));
  expect(sending).toMatchObject([
    { event: "tx_broadcast", data: { txHash: mined.sent.txHash, nonce: 0, foundMined: true } },
    { event: "tx_confirmed" },
  ]);

  world.proxy.fault = whenSending("drop_request");
  const unsent = await pay();
  const fees = { gas: 21_000n, maxFeePerGas: 10n ** 10n, maxPriorityFeePerGas: 1n };
  const rival = await wallet.account.signTransaction({ chainId: world.chainId, nonce: 1, to: wallet.address, ...fees });
  await rpc("eth_sendRawTransaction", [rival]);
  await unsent.reaches({ state: "replaced" });
  expect(await unsent.events()).not.toContain("tx_broadcast");
});

async function broadcastsOf(world, { ref }) {
  const events = await intentEvents(world.daemon.store, ref);
  return events.filter(({ event }) => event === "tx_broadcast").map(({ data }) => data.txHash);
}

it.each(["speed-up", "cancel"])("audits the broadcast of a %s that is mined with its reply lost", async (order) => {
  const { world, pay, mine } = await setScene();
  const payment = await pay();
  world.proxy.fault = whenSending("drop_reply");
  await operate(world, "POST", `/v1/outbox/${payment.ref}/${order}`);
  const second = await payment.pooled(2);
  await mine();
  await payment.reaches({ final: true });
  expect(await broadcastsOf(world, payment)).toEqual([payment.sent.txHash, second.hash]);
});

it("audits no broadcast where another program made the same call with the nonce", async () => {
  const { world, wallet, pay, rpc } = await setScene({ automine: true });
  world.proxy.fault = whenSending("drop_request");
  const unsent = await pay();
  const call = { chainId: world.chainId, nonce: 0, to: unsent.intent.action.to, value: AMOUNT };
  const fees = { gas: 21_000n, maxFeePerGas: 10n ** 10n, maxPriorityFeePerGas: 1n };
  await rpc("eth_sendRawTransaction", [await wallet.account.signTransaction({ ...call, ...fees })]);
  await unsent.reaches(CONFIRMED);
  expect(await broadcastsOf(world, unsent)).toEqual([]);
});

it("audits each broadcast once where the first reply comes after a speed-up was sent", async () => {
  const { world, pay, mine } = await setScene();
  const slow = whenSending({ lateMs: 6000 });
  world.proxy.fault = (call) => (world.proxy.count(call.method) === 1 ? slow(call) : undefined);
  const paying = pay();
  const first = async () => (await operate(world, "GET", "/v1/outbox")).entries[0];
  await expect.poll(first, PATIENT).toMatchObject({ state: "broadcast" });
  await operate(world, "POST", `/v1/outbox/${(await first()).ref}/speed-up`);
  const payment = await paying;
  const hashes = (await payment.entry()).attempts.map(({ hash }) => hash);
  await mine();
  await payment.reaches(CONFIRMED);
  expect(hashes).toHaveLength(2);
  expect(await broadcastsOf(world, payment)).toEqual(hashes);
});

it("sends again what the node has evicted", async () => {
  const { pay, rpc, mine } = await setScene();
  const payments = [await pay(), await pay(), await pay()];
  await rpc("anvil_dropAllTransactions");
  for (const payment of payments) await payment.pooled();
  await mine();
  for (const payment of payments) await payment.reaches(CONFIRMED);
  expect(await Promise.all(payments.map((payment) => payment.received()))).toEqual([AMOUNT, AMOUNT, AMOUNT]);
});

it("holds a payment back while frozen, and sends it once the freeze is lifted", async () => {
  const { world, pay, rpc, mine, passes } = await setScene();
  const payment = await pay();
  await operate(world, "POST", "/v1/freeze", {});
  await payment.reaches({ reasons: [expect.stringContaining("frozen")] });
  await rpc("anvil_dropAllTransactions");
  world.proxy.reset();
  await passes(3);
  expect(world.proxy.count("eth_sendRawTransaction")).toBe(0);
  await operate(world, "POST", "/v1/unfreeze");
  await payment.pooled();
  await mine();
  await payment.reaches(CONFIRMED);
});

it("names a wallet that is short of gas money, and goes on once it is topped up", async () => {
  const { world, pay, rpc, wallet } = await setScene({ automine: true });
  world.proxy.fault = whenSending("drop_request");
  const payment = await pay();
  await rpc("anvil_setBalance", [wallet.address, "0x1"]);
  world.proxy.reset();
  await payment.reaches({
    state: "signed",
    reasons: [expect.stringContaining(`Send ETH to ${wallet.address} on Base`)],
  });
  await world.devnet.fund(wallet.address, { eth: "2" });
  await payment.reaches(CONFIRMED);
  expect(await payment.received()).toBe(AMOUNT);
});

it("counts funds promised to transactions in flight against the next", async () => {
  const { pay, mine, world, wallet } = await setScene({ grant: { limits: [{ amount: "100" }] } });
  const first = await pay({}, 6n * AMOUNT);
  await expect(pay({}, 6n * AMOUNT)).rejects.toMatchObject({ status: 422 });
  await mine();
  await first.reaches(CONFIRMED);
  const second = await pay({}, 3n * AMOUNT);
  await mine();
  await second.reaches(CONFIRMED);
  expect(await world.devnet.balanceOf("ETH", wallet.address)).toBeLessThan(AMOUNT);
});

it("pays through the second URL while the first is rate limiting", async () => {
  const { world, pay } = await setScene({ automine: true });
  const limited = await startRpcProxy(world.devnet.rpcUrl);
  limited.fault = () => ({ status: 429, headers: { "retry-after": "120" } });
  await world.restart({ ISCL_RPC_URL_8453: `${limited.url},${world.proxy.url}` });
  const payment = await pay();
  await payment.reaches(CONFIRMED);
  const { chains } = await operate(world, "GET", "/v1/chains?probe=true");
  await limited.close();
  expect(chains[0].providers).toMatchObject([
    { position: 1, state: "failing", problem: "is rate limiting (HTTP 429)" },
    { position: 2, state: "healthy", headBlock: expect.any(Number) },
  ]);
  expect(limited.count("eth_sendRawTransaction")).toBe(0);
});
