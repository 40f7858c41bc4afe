import { readdirSync } from "node:fs";
import { parseEther } from "viem";
import { describe, expect, it } from "vitest";
import { FUNDS } from "./chain.js";
import { expectTraderAsRecorded, expectTraderPaidOnce, resumeTrader } from "./trader-checks.js";
import { SOURCES, startUpgraded, type Upgraded } from "./upgraded.js";

// If this fails, mend the migration or the code that reads old rows. A release is never recorded again.
// scene.ts made the payments that are named here.
const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d+\.\d+\.\d+/.test(name));

const UNSIGNED = ["approved", "waitingOrder", "callWaiting"];
const ETHER = parseEther("1");
const USDC_25 = 25_000_000n;

const signedNames = ({ facts }: Upgraded) => Object.keys(facts.payments).filter((name) => !UNSIGNED.includes(name));
const pendingOf = async ({ operate }: Upgraded) => (await operate("GET", "/v1/approvals/pending")).pending;
const intentsOf = async ({ operate }: Upgraded) => (await operate("GET", "/v1/intents")).intents;

async function expectAsRecorded(daemon: Upgraded) {
  const { facts, operate, view } = daemon;
  const budgetOf = ({ id, status, available, meters }) => ({ id, status, available, meters });
  expect((await operate("GET", "/v1/grants")).grants).toMatchObject(facts.grants.map(budgetOf));
  expect((await operate("GET", "/v1/policy")).policy).toMatchObject(facts.policy);
  for (const name of signedNames(daemon)) {
    const { state, ...rest } = facts.payments[name].view;
    // What the provider refused may have gone out by now.
    expect(await view(name), name).toMatchObject(state === "signed" ? rest : { state, ...rest });
  }
}

/** Each request that had a signature gets its own transaction back, and makes no other. */
async function expectRepeatsKnown(daemon: Upgraded) {
  const { facts, repeat } = daemon;
  const hashOf = (name: string) => facts.payments[name].view.txHash;
  for (const name of ["finished", "mined", "broadcast", "spedUp", "refused"]) {
    expect(await repeat(name), name).toMatchObject({ txHash: hashOf(name) });
  }
  for (const name of ["keyedOrder", "allowance"]) {
    expect(await repeat(name), name).toMatchObject({ txHash: hashOf(name), repeat: true });
  }
  expect(await repeat("skillRun")).toMatchObject({ intents: [{ txHash: hashOf("skillRun"), repeat: true }] });
  expect(await repeat("callWithNonce")).toMatchObject({ result: hashOf("callWithNonce") });
  if (!facts.payments.callBroadcast.answered) await expectInDoubt(daemon, "callBroadcast");
}

/** Nobody knows whether the call got its answer, so an equal one is neither paid nor passed off as paid. */
async function expectInDoubt({ facts, repeat }: Upgraded, name: string) {
  const message = expect.stringContaining(facts.payments[name].view.txHash);
  expect(await repeat(name), name).toMatchObject({ error: { code: -32002, message } });
}

/** Where the release stored that the call got its answer, an equal one is another payment. */
async function expectPaidAnew({ facts, repeat }: Upgraded, name: string) {
  const { result } = await repeat(name);
  expect(result).toMatch(/^0x\w{64}$/);
  expect(result).not.toBe(facts.payments[name].view.txHash);
}

async function approveTheOnlyRequest(daemon: Upgraded) {
  await expect.poll(() => pendingOf(daemon)).toHaveLength(1);
  const [{ requestId }] = await pendingOf(daemon);
  await daemon.operate("POST", `/v1/approvals/${requestId}/decide`, { approved: true });
}

/** A restore withdraws what was not signed, since it may have been paid after the backup. */
async function finishUnsigned(daemon: Upgraded, { restored }) {
  const { facts, repeat, send, view } = daemon;
  const { approved, waitingOrder } = facts.payments;

  const use = (approvalTokenId: string) =>
    send("asker", "POST", "/v1/tx/sign-and-send", { intent: approved.request.body, approvalTokenId });
  const refused = { status: 403, body: { error: "invalid_approval_token" } };
  if (!restored) {
    // Asking again gives the same approval in today's form.
    const { approvalTokenId } = await repeat("approved");
    expect(await use(facts.approvalTokenId)).toMatchObject({ status: 200 });
    expect(await use(approvalTokenId)).toMatchObject(refused);
  }
  expect(await use(facts.approvalTokenId)).toMatchObject(refused);

  // Its caller died with the daemon, so its prompt is withdrawn, and the retry is asked about anew.
  await expect.poll(() => view("callWaiting")).toMatchObject({ state: "cancelled" });

  const order = await repeat("waitingOrder");
  expect(order).toMatchObject({ state: "awaiting_approval", repeat: !restored });
  expect(order.ref === waitingOrder.ref).toBe(!restored);
  await approveTheOnlyRequest(daemon);
  await expect.poll(() => daemon.operate("GET", `/v1/intents/${order.ref}`)).toHaveProperty("txHash");

  const [answer] = await Promise.all([repeat("callWaiting"), approveTheOnlyRequest(daemon)]);
  expect(answer).toHaveProperty("result");
}

async function mineUntilFinal(daemon: Upgraded) {
  async function unfinished() {
    await daemon.devnet.rpc("evm_mine");
    return (await intentsOf(daemon)).filter(({ final }) => !final);
  }
  await expect.poll(unfinished, { interval: 250 }).toEqual([]);
}

async function expectPaidOnce(daemon: Upgraded, { restored }) {
  const { facts, devnet, operate, view } = daemon;
  const { wallet, payments } = facts;
  const { USDC } = devnet.tokens;
  const cancelled = restored ? UNSIGNED : ["callWaiting"];
  for (const name of Object.keys(payments)) {
    expect((await view(name)).state, name).toBe(cancelled.includes(name) ? "cancelled" : "confirmed");
    const { to } = payments[name];
    if (name === "allowance") expect(await devnet.allowanceOf(USDC, wallet, to)).toBe(USDC_25);
    else if (name === "keyedOrder" || name === "skillRun") expect(await devnet.balanceOf(USDC, to), name).toBe(USDC_25);
    else expect(await devnet.balanceOf("ETH", to), name).toBe(restored && name === "approved" ? 0n : ETHER);
  }

  const intents = (await intentsOf(daemon)).filter((intent) => intent.wallet !== facts.trader?.wallet);
  const confirmed = intents.filter(({ state }) => state === "confirmed");
  const feesOf = (intents) => intents.reduce((sum, { receipt }) => sum + BigInt(receipt.feeWei), 0n);
  const [transactions, ether] = restored ? [13, 10n] : [14, 11n];
  expect(confirmed).toHaveLength(transactions);
  expect(Number(await devnet.rpc("eth_getTransactionCount", [wallet, "pending"]))).toBe(transactions);
  expect(await devnet.balanceOf("ETH", wallet)).toBe(parseEther(FUNDS.eth) - ether * ETHER - feesOf(confirmed));
  expect((await operate("GET", "/v1/outbox")).entries).toEqual([]);

  const { grants } = await daemon.ask("agent", "GET", "/v1/budgets");
  const used = grants.map(({ asset, actions, meters: [amount, fee] }) => [
    `${actions} ${amount.used} ${asset.symbol}`,
    parseEther(fee.used),
  ]);
  const agentsFees = (type: string) =>
    feesOf(confirmed.filter(({ client, action }) => client.name === "agent" && action === type));
  expect(Object.fromEntries(used)).toEqual({
    "transfer 8 ETH": agentsFees("transfer_native"),
    "transfer 50 USDC": agentsFees("transfer"),
    "approve 25 USDC": agentsFees("approve"),
    "swap 0 WETH": 0n,
  });
}

async function expectNoWiderRight({ devnet, facts, ask, operate }: Upgraded) {
  const preview = (client: string, order: object) => ask(client, "POST", "/v1/orders/preview", order);
  const decision = async (client: string, order: object) => (await preview(client, order)).decision;
  const pay = (amount: string) => ({ type: "pay", to: facts.payments.finished.to, amount, asset: "ETH" });

  expect(await decision("agent", pay("2"))).toBe("allow");
  expect(await decision("agent", pay("2.000000000000000001"))).toBe("deny");

  const allow = (amount: string) => ({ ...facts.payments.allowance.request.body, amount });
  expect(await decision("agent", allow("100"))).toBe("allow");
  expect(await decision("agent", allow("101"))).toBe("deny");

  // The policy's threshold is for clients that never had a grant.
  const threshold = pay("0.000000000000001");
  expect(await decision("asker", threshold)).toBe("allow");
  for (const lapsed of ["expired", "revoked"]) {
    expect(await decision(lapsed, threshold), lapsed).toBe("require_approval");
    expect((await operate("GET", `/v1/grants?client=${lapsed}`)).grants).toMatchObject([{ status: lapsed }]);
  }

  // 0.1.0 let this swap through. Its grant and policy name no limit on price impact, so the default holds.
  const { order } = facts.largeSwap;
  expect(await decision("agent", { ...order, amount: "1" })).toBe("allow");
  expect(await preview("agent", order)).toMatchObject({
    decision: "require_approval",
    reasons: [expect.stringMatching(/price impact .* limit of 3%/)],
  });

  // A swap that lacks its allowance gives it as a step, within the old policy's cap on allowances.
  await devnet.setAllowance(devnet.tokens.WETH, facts.wallet, devnet.router, 0n);
  const swap = await preview("agent", { type: "swap", amount: "0.1", asset: "WETH", buy: "USDC" });
  expect(swap).toMatchObject({ decision: "deny", reasons: [expect.stringContaining("Approval amount")] });
}

describe.each(RELEASES)("payments that %s left in flight", (release) => {
  it.each(SOURCES)("are each made once from its %s, and no right is wider", async (source) => {
    const daemon = await startUpgraded(release, source);
    const { facts, operate, repeat } = daemon;
    const restored = source === "backup";
    await expectAsRecorded(daemon);
    if (facts.trader) await expectTraderAsRecorded(daemon);
    if (restored) await operate("POST", "/v1/unfreeze");

    await expectRepeatsKnown(daemon);
    if (restored) await expectInDoubt(daemon, "callSigned");
    else expect(await repeat("callSigned")).toMatchObject({ result: facts.payments.callSigned.view.txHash });
    await finishUnsigned(daemon, { restored });
    if (facts.trader) await resumeTrader(daemon);

    await mineUntilFinal(daemon);
    await expectRepeatsKnown(daemon);
    expect(await repeat("waitingOrder")).toMatchObject({ state: "confirmed", repeat: true });
    await expectPaidOnce(daemon, { restored });
    if (facts.trader) await expectTraderPaidOnce(daemon, { restored });
    await expectNoWiderRight(daemon);
    if (facts.payments.callBroadcast.answered) await expectPaidAnew(daemon, "callBroadcast");

    expect(await operate("POST", "/v1/audit/verify", { checkpoint: facts.checkpoint })).toMatchObject({ ok: true });
    expect(await daemon.cli(["audit", "verify"])).toMatchObject({ status: 0 });
  });
});
