import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { callerIn, callTo, DEPOSIT, usdc } from "../support/calling.js";
import { asOperator } from "../support/granting.js";
import type { Contract } from "../support/protocols/deploying.js";
import { sendAs } from "../support/protocols/index.js";
import { deployCollection, deploySubscription, deployVault } from "../support/protocols/openzeppelin.js";
import { byHand, DONE } from "../support/trading.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const POLICY = { contractCalls: true, maxTxPerHour: 100_000 };

const world = sharedWorld({ policy: POLICY });
const [friend, stranger] = [randomAddress(), randomAddress()];
let vault: Contract;
let art: Contract;
let subscription: Contract;

beforeAll(async () => {
  vault = await deployVault(world.devnet);
  art = await deployCollection(world.devnet);
  subscription = await deploySubscription(world.devnet);
});

async function setPolicy(changes) {
  writeFileSync(world.env.ISCL_POLICY_PATH, JSON.stringify({ ...POLICY, ...changes }));
  await asOperator(world, "POST", "/v1/policy/reload", {});
}

async function underPolicy(changes) {
  onTestFinished(() => setPolicy({}));
  await setPolicy(changes);
}

async function verdictOn(caller, calls) {
  const { state, violations, summary } = await caller.order(calls);
  return [state, ...(violations ?? summary.violations ?? []).map(({ code }) => code)];
}

describe("the policy's lists hold for", () => {
  test("whom a listed contract is told to pay", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT, { addresses: [friend] });
    await caller.until((await caller.order(caller.deposit(vault.address, 10))).id, DONE);
    await underPolicy({ recipientAllowlist: [friend], contractAllowlist: [vault.address] });
    const withdrawal = callTo(vault.address, "withdraw(uint256,address,address)", usdc(5), stranger, caller.wallet);
    for (const calls of [[withdrawal], caller.deposit(vault.address, 5, stranger)]) {
      expect(await verdictOn(caller, calls)).toEqual(["denied", "recipient_not_allowed"]);
    }
    await caller.until((await caller.order(caller.deposit(vault.address, 5, friend))).id, DONE);
  });

  test("an operator of NFTs, where the provider can't show the approval", async () => {
    const caller = await callerIn(world);
    await underPolicy({ contractAllowlist: [art.address] });
    onTestFinished(() => world.proxy.reset());
    world.proxy.hidden.add("eth_simulateV1");
    const data = art.data("setApprovalForAll", stranger, true);
    for (const added of ["", "00"]) {
      const calls = [{ to: art.address, data: data + added }];
      expect(await verdictOn(caller, calls)).toEqual(["denied", "contract_not_allowed"]);
    }
  });
});

describe("a person is asked, though a grant covers the calls, about", () => {
  test("an address that is written as a number", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(subscription.address, "payTo(uint256,uint256)", { addresses: [friend] });
    const payTo = (payee) => [
      caller.approve(subscription.address, 5),
      callTo(subscription.address, "payTo(uint256,uint256)", payee, usdc(5)),
    ];
    for (const payee of [BigInt(stranger), BigInt(stranger) + 2n ** 255n]) {
      expect(await verdictOn(caller, payTo(payee))).toEqual(["awaiting_approval", "grant_call"]);
    }
    await caller.until((await caller.order(payTo(BigInt(friend)))).id, DONE);
    expect(await world.devnet.balanceOf(world.usdc.address, stranger)).toBe(0n);
  });

  test("another contract that is called as if to reset an allowance", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    const reset = callTo(world.devnet.tokens.WETH, "approve(address,uint256)", vault.address, 0n);
    const calls = [reset, ...caller.deposit(vault.address, 1)];
    expect(await verdictOn(caller, calls)).toEqual(["awaiting_approval", "grant_call"]);
  });

  test("a simulation from which the provider leaves the events out", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    const rewrite = ([block]) => [{ ...block, calls: block.calls.map((call) => ({ ...call, logs: [] })) }];
    onTestFinished(() => world.proxy.reset());
    world.proxy.fault = ({ method }) => (method === "eth_simulateV1" ? { rewrite } : undefined);
    const { id, state, summary } = await caller.order(caller.deposit(vault.address, 10));
    expect([state, summary.reasons]).toEqual(["awaiting_approval", [expect.stringContaining("shows no events")]]);
    await world.answer(true, id);
    await caller.until(id, DONE);
    expect([await caller.usdc(), (await caller.used())[0]]).toEqual([990, "10"]);
  });

  test("a look-alike of someone whom the same order pays first", async () => {
    const caller = await callerIn(world);
    await caller.grant({});
    const twin = `${friend.slice(0, 8)}${"0".repeat(28)}${friend.slice(-6)}`.toLowerCase();
    const calls = [caller.pay(friend, 1), caller.pay(twin, 1)];
    expect(await verdictOn(caller, calls)).toEqual(["awaiting_approval", "look_alike"]);
  });
});

test("a call that was seen to take nothing is charged what it takes when it is mined", async () => {
  const caller = await callerIn(world);
  await caller.mayCall(subscription.address, "settle()");
  await sendAs(world.devnet, caller.wallet, caller.approve(subscription.address, 500));
  // So that the gas which is estimated for taking nothing is enough.
  await world.devnet.mint(world.usdc.address, subscription.address, 1n);
  const resume = await byHand(world);
  const { id } = await caller.order([callTo(subscription.address, "settle()")]);
  await world.devnet.rpc("anvil_setStorageAt", [
    subscription.address,
    "0x0",
    `0x${usdc(40).toString(16).padStart(64, "0")}`,
  ]);
  await resume();
  await caller.until(id, DONE);
  expect([await caller.usdc(), (await caller.used())[0]]).toEqual([960, "40"]);
});

test("an allowance is taken back though a later order was to set it anew, and never did", async () => {
  const caller = await callerIn(world);
  const grant = await caller.mayCall(vault.address, DEPOSIT);
  const reset = callTo(world.devnet.tokens.WETH, "approve(address,uint256)", vault.address, 0n);
  const first = await caller.order([reset, ...caller.deposit(vault.address, 100)]);
  const second = await caller.order([caller.pay(friend, 1), caller.pay(friend, 2), caller.approve(vault.address, 1)]);
  const resume = await byHand(world);
  const sent = (count) => expect.poll(caller.nonce, { interval: 20 }).toBe(count);
  await world.answer(true, first.id);
  await sent(1);
  await world.devnet.rpc("evm_mine", []);
  await sent(2);
  await world.answer(true, second.id);
  await sent(3);
  await asOperator(world, "DELETE", `/v1/grants/${grant.id}`);
  await world.devnet.rpc("evm_mine", []);
  // The second payment, and the taking back.
  await sent(5);
  await underPolicy({ contractCalls: false });
  await resume();
  for (const { id } of [first, second]) await caller.until(id, { state: "reverted", final: true });
  expect([await caller.usdc(), await caller.allowance(vault.address)]).toEqual([997, 0n]);
});

test("a call is not made once the NFT that its card promised would no longer arrive", async () => {
  const caller = await callerIn(world);
  const shop = await deployCollection(world.devnet);
  const mint = (id) => ({ to: shop.address, data: shop.data("mint", caller.wallet, id) });
  const waiting = await caller.order([mint(1n)]);
  const running = await caller.order([caller.pay(friend, 1), mint(2n)]);
  const resume = await byHand(world);
  await world.answer(true, running.id);
  await expect.poll(caller.nonce, { interval: 20 }).toBe(1);
  await world.devnet.rpc("anvil_setCode", [shop.address, "0x00"]);
  await resume();
  // Past the time for which an examination is reused.
  world.advanceClock(4000);
  await world.answer(true, waiting.id);
  for (const { id } of [waiting, running]) {
    const { reasons } = await caller.until(id, { final: true });
    expect(reasons.join()).toContain(`No NFT of ${shop.address} would arrive`);
  }
  expect(await caller.nonce()).toBe(1);
});

test("a plan stops when the grant of a later call is revoked", async () => {
  const caller = await callerIn(world);
  await caller.grant({});
  const grant = await caller.mayCall(vault.address, DEPOSIT);
  const resume = await byHand(world);
  const { id } = await caller.order([caller.pay(friend, 1), ...caller.deposit(vault.address, 5)]);
  await asOperator(world, "DELETE", `/v1/grants/${grant.id}`);
  await resume();
  expect((await caller.until(id, { final: true })).reasons[0]).toContain("its grant was revoked");
  expect([await caller.usdc(), await caller.nonce()]).toEqual([999, 1]);
});

test("orders that race, with timed blocks, a slow provider and retries, get just what the grant holds", async () => {
  const caller = await callerIn(world);
  const own = await deployVault(world.devnet);
  await caller.mayCall(own.address, DEPOSIT, { limits: [{ amount: "70" }] });
  await byHand(world);
  onTestFinished(async () => {
    world.proxy.delayMs = 0;
    await world.devnet.rpc("evm_setIntervalMining", [0]);
  });
  await world.devnet.rpc("evm_setIntervalMining", [1]);
  world.proxy.delayMs = 100;
  const placed = await Promise.all(
    [30, 31, 32, 30, 31, 32].map((whole) => caller.order(caller.deposit(own.address, whole))),
  );
  const ended = await Promise.all(placed.map(({ id }) => caller.until(id, { final: true })));
  const made = new Set(ended.filter(({ state }) => state === "confirmed").map(({ id }) => id));
  const spent = 1000 - (await caller.usdc());
  expect([made.size, await caller.nonce(), await caller.allowance(own.address)]).toEqual([2, 4, 0n]);
  expect((await caller.used())[0]).toBe(String(spent));
});

test("a plan in a restored backup makes no call again, however soon the freeze is lifted", async () => {
  const caller = await callerIn(world);
  const payee = randomAddress();
  await caller.grant({});
  const resume = await byHand(world);
  const { id } = await caller.order([caller.pay(payee, 1), caller.pay(payee, 20)]);
  const file = join(world.folder, "between steps.backup");
  await world.cli(["backup", file]);
  await resume();
  await caller.until(id, DONE);

  await world.stopDaemon();
  expect((await world.cli(["restore", file, "--replace"])).status).toBe(0);
  world.proxy.delayMs = 1000;
  await world.restart();
  await asOperator(world, "POST", "/v1/unfreeze");
  world.proxy.delayMs = 0;
  const { reasons } = await caller.until(id, { final: true });
  expect(await world.devnet.balanceOf(world.usdc.address, payee)).toBe(usdc(21));
  expect(reasons[0]).toMatch(/backup was restored.*Step 2 of 2 and those after it may have been made/);
});

test("calls that only set an allowance are a repeat until the wallet has done something else", async () => {
  const caller = await callerIn(world);
  const spender = subscription.address;
  await caller.grant({ actions: ["approve"], spenders: [spender] });

  const ids = [];
  for (const amount of [0, 0, 5, 0, 0]) {
    const { id } = await caller.order([caller.approve(spender, amount)]);
    await caller.until(id, DONE);
    expect(await caller.allowance(spender)).toBe(usdc(amount));
    ids.push(id);
  }
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 3, 3]);
});
