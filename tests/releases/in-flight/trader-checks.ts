// For the recordings that have a trader. trader-scene.ts made what is named here.
import { parseEther } from "viem";
import { expect } from "vitest";
import { collect } from "./trader-chain.js";
import type { Upgraded } from "./upgraded.js";

const viewOf = ({ facts, operate }: Upgraded, name: string) =>
  operate("GET", `/v1/intents/${facts.trader.intents[name].ref}`);
const repeat = ({ ask }: Upgraded, { request }) => ask("trader", "POST", request.path, request.body);

async function expectPackedLogWhole({ facts, operate }: Upgraded) {
  const { packed, intents } = facts.trader;
  const { events } = await operate("GET", "/v1/audit/export");
  expect(events.slice(0, packed.events.length)).toMatchObject(packed.events);

  const { ref } = intents.inDollars;
  const ofPayment = packed.events.filter(({ intentRef }) => intentRef === ref).reverse();
  expect(ofPayment).not.toEqual([]);
  expect((await operate("GET", `/v1/audit/events?intentRef=${ref}`)).events).toMatchObject(ofPayment);
  expect(await operate("POST", "/v1/audit/verify", { checkpoint: packed.checkpoint })).toMatchObject({ ok: true });
}

/** Before any block is mined. */
export async function expectTraderAsRecorded(daemon: Upgraded) {
  const { facts, operate } = daemon;
  const { intents } = facts.trader;
  for (const name of Object.keys(intents)) expect(await viewOf(daemon, name), name).toMatchObject(intents[name].view);
  const search = async (text: string) => (await operate("GET", `/v1/intents?search=${text}`)).intents;
  expect(await search(intents.inDollars.request.body.to)).toMatchObject([{ ref: intents.inDollars.ref }]);
  expect(await search(intents.used.view.txHash)).toMatchObject([{ ref: intents.used.ref }]);
  await expectPackedLogWhole(daemon);
}

/** Each request gets what it got before. The seller then collects the open purchase. */
export async function resumeTrader(daemon: Upgraded) {
  const { intents, permit } = daemon.facts.trader;
  for (const name of Object.keys(intents)) {
    const { ref, paymentHeaders } = intents[name];
    const answer = await repeat(daemon, intents[name]);
    expect([answer.ref, answer.repeat, answer.paymentHeaders], name).toEqual([ref, true, paymentHeaders]);
  }
  expect(await repeat(daemon, permit)).toMatchObject({ result: permit.signature });
  await collect(daemon.devnet, intents.open.paymentHeaders);
}

/** Once all is final. A restore stops a plan between its steps, and its allowance is taken back. */
export async function expectTraderPaidOnce(daemon: Upgraded, { restored }) {
  const { facts, devnet, ask, operate } = daemon;
  const { wallet, seller, spender, grants, intents } = facts.trader;
  const { USDC, WETH } = devnet.tokens;
  for (const name of Object.keys(intents)) {
    expect((await viewOf(daemon, name)).state, name).toBe(restored && name === "plan" ? "reverted" : "confirmed");
  }

  const bought = restored ? 0n : BigInt((await viewOf(daemon, "plan")).receipt.received.amount);
  expect(await devnet.balanceOf(WETH, wallet)).toBe(parseEther("0.1") + bought);
  expect(await devnet.balanceOf(USDC, wallet)).toBe(restored ? 996_000_000n : 946_000_000n);
  expect(await devnet.balanceOf(USDC, seller)).toBe(4_000_000n);
  expect(await devnet.allowanceOf(USDC, wallet, devnet.router)).toBe(0n);
  const { payees } = await operate("GET", "/v1/purchases/payees");
  expect(payees).toMatchObject([{ payee: seller, counts: { paid: 2 }, totals: [{ paid: "4000000", open: "0" }] }]);
  expect((await operate("GET", `/v1/allowances?wallet=${wallet}`)).allowances).toMatchObject([{ spender }]);

  const budgets = (await ask("trader", "GET", "/v1/budgets")).grants;
  const used = Object.entries(grants).map(([name, id]) => [name, budgets.find((it) => it.id === id).meters[0].used]);
  expect(Object.fromEntries(used)).toEqual({
    dollars: "10",
    purchases: "4",
    permits: "6",
    calls: "0.1",
    swaps: restored ? "0" : "50",
  });

  const { to } = intents.inDollars.request.body;
  const pay = (amount: string) =>
    ask("trader", "POST", "/v1/orders/preview", { type: "pay", to, amount, asset: "ETH" });
  expect(await pay("0.004")).toMatchObject({ decision: "allow" });
  expect(await pay("0.004001")).toMatchObject({ decision: "deny" });
  expect((await operate("GET", "/v1/audit/events?event=integrity_failure")).events).toEqual([]);
}
