import { parseGwei } from "viem";
import { describe, expect, it } from "vitest";
import { DIALECTS } from "../support/stores.js";
import { randomAddress } from "../support/world.js";
import { AMOUNT, setScene, whenSending } from "./scene.js";

const DEPTH_3 = { env: { CLAVION_CONFIRMATIONS_8453: "3" } };

function sendElsewhere({ wallet, rpc }, nonce: number) {
  const fees = { gas: 21_000n, maxFeePerGas: parseGwei("50"), maxPriorityFeePerGas: parseGwei("40") };
  return wallet.account
    .signTransaction({ chainId: 8453, nonce, to: randomAddress(), value: 1n, ...fees })
    .then((raw) => rpc("eth_sendRawTransaction", [raw]));
}

describe.each(DIALECTS)("on %s", (dialect) => {
  it("takes a reorged payment back, sends it again, and calls it final only at depth", async () => {
    const { pay, rpc, mine, passes } = await setScene({ dialect, ...DEPTH_3 });
    const payment = await pay();
    await mine();
    await payment.reaches({ state: "confirmed", final: false });
    await rpc("anvil_reorg", [1, []]);
    expect(await payment.received()).toBe(0n);
    await payment.reaches({ state: "broadcast" });
    await payment.pooled();
    await mine(2);
    await payment.reaches({ state: "confirmed" });
    await passes(1);
    expect((await payment.view()).final).toBe(false);
    await mine();
    await payment.reaches({ state: "confirmed", final: true });
    expect(await payment.received()).toBe(AMOUNT);
    expect(await payment.events()).toContain("tx_reorged");
  });
});

it("gives up a nonce that another program took, releases the amount at depth, and pays on", async () => {
  const scene = await setScene(DEPTH_3);
  const { pay, mine, used } = scene;
  const lost = await pay();
  await sendElsewhere(scene, 0);
  await sendElsewhere(scene, 1);
  await mine();
  await lost.reaches({ state: "replaced", final: false, reasons: [expect.stringContaining("Another program")] });
  expect((await used()).amount).toBe("1");
  await mine(2);
  await lost.reaches({ final: true });
  expect(await used()).toEqual({ amount: "0", fee: "0" });

  const next = await pay();
  expect((await next.entry()).nonce).toBe(2);
  await mine();
  await next.reaches({ state: "confirmed" });
  expect([await lost.received(), await next.received()]).toEqual([0n, AMOUNT]);
});

it("releases the amount of a payment that reverts, and keeps its fee charged", async () => {
  const { pay, rpc, mine, used } = await setScene();
  const payment = await pay();
  await rpc("anvil_setCode", [payment.intent.action.to, "0x60006000fd"]);
  await mine();
  await payment.reaches({ state: "reverted", final: true });
  expect(await payment.received()).toBe(0n);
  const { amount, fee } = await used();
  expect([amount, Number(fee)]).toEqual(["0", Number((await payment.view()).receipt.feeWei) / 1e18]);
});

it("fills the gap left by a provider that inflated the nonce", async () => {
  const { world, pay, wallet, rpc } = await setScene({ automine: true });
  world.proxy.fault = ({ method }) => (method === "eth_getTransactionCount" ? { result: "0x2" } : undefined);
  const payment = await pay();
  world.proxy.reset();
  const ticking = setInterval(() => world.advanceClock(1000), 100);
  await payment.reaches({ state: "confirmed", final: true }).finally(() => clearInterval(ticking));
  expect(await payment.received()).toBe(AMOUNT);
  expect(await rpc("eth_getTransactionCount", [wallet.address, "latest"])).toBe("0x3");
});

it("lets another node finish what a stopped one signed", async () => {
  const { world, pay } = await setScene({ dialect: "postgres", automine: true });
  world.proxy.fault = whenSending("drop_request");
  const payment = await pay();
  const other = world.as(world.tokens.operator, (await world.addNode()).url);
  await world.stopDaemon();
  world.proxy.reset();
  expect(await other.getIntent(payment.ref, { wait: 60 })).toMatchObject({ state: "confirmed" });
  expect(await payment.received()).toBe(AMOUNT);
});
