import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { maxUint256, parseEther } from "viem";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { approvalCard } from "../../apps/core/dist/cli/approvals/card.js";
import { callerIn, callTo, DEPOSIT, usdc } from "../support/calling.js";
import { asOperator } from "../support/granting.js";
import { spawnDaemon } from "../support/processes.js";
import type { Aave } from "../support/protocols/aave.js";
import type { Contract } from "../support/protocols/deploying.js";
import {
  ADMIN,
  deployAave,
  deployCollection,
  deployVault,
  PERMIT2,
  placePermit2,
  sendAs,
} from "../support/protocols/index.js";
import { byHand, DONE } from "../support/trading.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const SUPPLY = "supply(address,uint256,address,uint16)";
const POLICY = { contractCalls: true, maxTxPerHour: 100_000 };
const STOPPED = { state: "reverted", final: true };

const world = sharedWorld({ policy: POLICY });
const stranger = randomAddress();
let vault: Contract;
let aave: Aave;
let art: Contract;
let USDC: string;
let WETH: string;

beforeAll(async () => {
  ({ USDC, WETH } = world.devnet.tokens);
  vault = await deployVault(world.devnet);
  aave = await deployAave(world.devnet);
  art = await deployCollection(world.devnet);
  await placePermit2(world.devnet);
});

async function setPolicy(changes) {
  writeFileSync(world.env.ISCL_POLICY_PATH, JSON.stringify({ ...POLICY, ...changes }));
  return (await asOperator(world, "POST", "/v1/policy/reload", {})).body.changes;
}

async function underPolicy(changes) {
  onTestFinished(() => setPolicy({}));
  await setPolicy(changes);
}

const supply = (caller, whole, owner = caller.wallet) => [
  caller.approve(aave.pool.address, whole),
  callTo(aave.pool.address, SUPPLY, USDC, usdc(whole), owner, 0),
];
const codesOf = ({ summary, violations }) => (violations ?? summary.violations).map(({ code }) => code);
const statesOf = ({ steps }) => steps.map(({ state }) => state);

/** Orders the calls, sees that they wait with nothing sent, and gives the terminal's card on one line. */
async function asked(caller, calls) {
  const nonce = await caller.nonce();
  const view = await caller.order(calls);
  expect(view.state, JSON.stringify(view.reasons ?? view)).toBe("awaiting_approval");
  expect(await caller.nonce()).toBe(nonce);
  return { ...view, card: approvalCard(view.summary, 60).replace(/\s+/g, " ") };
}

test("an ordinary transfer is sent after one round trip, and so takes two", async () => {
  const caller = await callerIn(world);
  await caller.grant({});
  const pay = (amount) =>
    world.http("POST", "/v1/orders", {
      token: caller.token,
      body: { type: "pay", to: stranger, amount, asset: "USDC" },
    });
  await caller.until((await pay("1")).body.id, DONE);
  const delayMs = 1500;
  onTestFinished(() => {
    world.proxy.delayMs = 0;
  });
  world.proxy.delayMs = delayMs;
  world.proxy.reset();
  const start = performance.now();
  await pay("2");
  const [sent] = world.proxy.calls.filter(({ method }) => method === "eth_sendRawTransaction");
  expect(Math.floor((sent.at - start) / delayMs)).toBe(1);
});

describe("under a grant", () => {
  test("an ERC-4626 deposit goes unattended, is charged once, and leaves no allowance", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, "deposit(uint assets, address receiver)", { rate: { count: 5, window: "1h" } });
    const calls = caller.deposit(vault.address, 100);
    const { id } = await caller.order(calls);
    expect(await caller.order(calls)).toMatchObject({ id, repeat: true });
    const { receipt } = await caller.until(id, DONE);
    const shares = await vault.read("balanceOf", caller.wallet);
    expect(await vault.read("convertToAssets", shares)).toBe(usdc(100));
    expect([await caller.usdc(), await caller.allowance(vault.address), await caller.nonce()]).toEqual([900, 0n, 2]);
    expect(receipt).toMatchObject({
      paid: { amount: "100000000" },
      received: { amount: `${shares}`, symbol: "SHARE" },
    });
    expect((await caller.used()).slice(0, 2)).toEqual(["100", "1"]);
    expect(codesOf(await caller.order(caller.deposit(vault.address, 101)))).toEqual(["grant_limit"]);
  });

  test("an Aave supply goes unattended, twice at once, under a grant made with flags", async () => {
    const caller = await callerIn(world);
    const flags = ["--client", caller.name, "--wallet", caller.wallet, "--chain", "base", "--asset", "USDC"];
    const call = `${aave.pool.address} ${SUPPLY}`;
    const { stdout } = await world.cli(["grant", "add", ...flags, "--limit", "200/24h", "--call", call]);
    expect(stdout.replace(/\s+/g, " ")).toContain(`spend USDC by calling ${SUPPLY} of ${aave.pool.address}`);
    const orders = await Promise.all([60, 40].map((whole) => caller.order(supply(caller, whole))));
    for (const { id } of orders) await caller.until(id, DONE);
    expect(Number(await aave.USDC.aToken.read("balanceOf", caller.wallet)) / 1e6).toBeCloseTo(100, 3);
    expect([await caller.usdc(), await caller.allowance(aave.pool.address)]).toEqual([900, 0n]);
    expect((await caller.used())[0]).toBe("100");
  });

  test("the charge is the greater of what is seen to leave and what the order makes possible", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    const [, deposit] = caller.deposit(vault.address, 10);
    const tidy = await caller.order([caller.approve(vault.address, 50), deposit, caller.approve(vault.address, 0)]);
    await caller.until(tidy.id, DONE);
    expect([await caller.usdc(), (await caller.used())[0]]).toEqual([990, "50"]);

    await sendAs(world.devnet, caller.wallet, caller.approve(vault.address, 500));
    await caller.until((await caller.order([deposit])).id, DONE);
    expect([await caller.usdc(), (await caller.used())[0]]).toEqual([980, "60"]);
  });

  test("an address that the grant lists may benefit, and the coin that a call carries is charged", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT, { addresses: [stranger] });
    await caller.until((await caller.order(caller.deposit(vault.address, 5, stranger))).id, DONE);
    expect(await vault.read("balanceOf", stranger)).toBeGreaterThan(0n);

    const wrap = { ...callTo(WETH, "deposit()"), value: String(parseEther("0.1")) };
    await caller.mayCall(WETH, "deposit()");
    expect((await asked(caller, [wrap])).card).toContain("The calls can take ETH, which is not the grant's asset");
    const grant = await caller.mayCall(WETH, "deposit()", { asset: "ETH" });
    await caller.until((await caller.order([{ ...wrap, value: String(parseEther("0.2")) }])).id, DONE);
    expect(await world.devnet.balanceOf(WETH, caller.wallet)).toBe(parseEther("0.2"));
    expect((await caller.used(grant))[0]).toBe("0.2");
  });

  test.each(["transfer(address,uint256)", "approve(address,uint256)", "setApprovalForAll(address,bool)", "deposit("])(
    "no grant can name %s",
    async (signature) => {
      const terms = { client: "agent", wallet: world.wallet, chainId: 8453, asset: "USDC", limits: [{ amount: "1" }] };
      const calls = [{ to: USDC, function: signature }];
      const { status, text } = await asOperator(world, "POST", "/v1/grants", { ...terms, actions: ["call"], calls });
      expect([status, text]).toEqual([400, expect.stringContaining(signature)]);
    },
  );
});

describe("a person is asked, on a card that says what it does, about", () => {
  test("a deposit and a supply for a stranger", async () => {
    const caller = await callerIn(world);
    const other = randomAddress();
    await caller.mayCall(vault.address, DEPOSIT);
    await caller.mayCall(aave.pool.address, SUPPLY);
    const deposit = await asked(caller, caller.deposit(vault.address, 100, other));
    const supplied = await asked(caller, supply(caller, 100, other));
    for (const { card, summary } of [deposit, supplied]) {
      expect(summary.expectedOutcome).toMatch(new RegExp(`^(Deposit|Supply) 100 USDC.*${other}`));
      expect(card).toContain(`Call 2 names ${other}, which the grant does not list`);
      expect(card).toContain(`for the benefit of ${other}`);
      expect(card).toContain("1,000 USDC -> 900 USDC");
    }
    expect(supplied.card).toContain(`USDC goes to ${aave.USDC.aToken.address}`);
    await world.answer(true, deposit.id);
    await caller.until(deposit.id, DONE);
    expect([await caller.usdc(), await vault.read("maxWithdraw", other)]).toEqual([900, usdc(100)]);
  });

  test("an Aave borrow and approveDelegation", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(aave.pool.address, SUPPLY);
    await caller.until((await caller.order(supply(caller, 200))).id, DONE);
    const { debtToken } = aave.USDC;
    const data = aave.pool.data("borrow", USDC, usdc(50), 2n, 0, caller.wallet);
    const borrow = await asked(caller, [{ to: aave.pool.address, data }]);
    expect(borrow.summary.expectedOutcome).toMatch(/^Borrow 50 USDC/);
    expect(borrow.summary.balanceDiffs.map(({ asset }) => asset)).toEqual([USDC, debtToken.address]);
    expect(borrow.card).toContain("names the wallet in the event Borrow");

    const delegate = { to: debtToken.address, data: debtToken.data("approveDelegation", stranger, usdc(70)) };
    const delegation = await asked(caller, [delegate]);
    expect(delegation.card).toContain(`${stranger} may borrow up to 70 USDC, which the wallet would owe`);
    expect(codesOf(delegation)).toContain("lasting_approval");
    expect(await debtToken.read("borrowAllowance", caller.wallet, stranger)).toBe(0n);
    expect(await debtToken.read("balanceOf", caller.wallet)).toBe(0n);
    await world.answer(true, borrow.id);
    await caller.until(borrow.id, DONE);
    expect(await caller.usdc()).toBe(850);
  });

  test("setApprovalForAll, an NFT that leaves, and a Permit2 allowance", async () => {
    const caller = await callerIn(world);
    await art.send(ADMIN, "mint", caller.wallet, 7n);
    const all = await asked(caller, [{ to: art.address, data: art.data("setApprovalForAll", stranger, true) }]);
    expect(all.card).toContain(`${stranger} may take every NFT that the wallet holds in ${art.address}`);
    expect(await art.read("isApprovedForAll", caller.wallet, stranger)).toBe(false);
    for (const name of ["transferFrom", "safeTransferFrom"]) {
      const { card } = await asked(caller, [{ to: art.address, data: art.data(name, caller.wallet, stranger, 7n) }]);
      expect(card).toContain(`The wallet sends NFT #7 of ${art.address} to ${stranger}`);
    }
    const permit = callTo(PERMIT2, "approve(address,address,uint160,uint48)", USDC, stranger, usdc(9), 2 ** 40);
    expect((await asked(caller, [permit])).card).toContain(`${stranger} may spend up to 9 USDC through Permit2`);
  });

  test("an allowance that outlasts the order, bytes that could hide calls, and another function", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    await caller.mayCall(world.devnet.router, "multicall(bytes[])");
    const [, deposit] = caller.deposit(vault.address, 10);
    expect(codesOf(await asked(caller, [caller.approve(vault.address, 11), deposit]))).toEqual(["lasting_approval"]);
    const hidden = callTo(world.devnet.router, "multicall(bytes[])", [callTo(USDC, "refundETH()").data]);
    expect((await asked(caller, [hidden])).card).toContain("could hide further calls");
    const longer = [caller.approve(vault.address, 10), { ...deposit, data: `${deposit.data}00` }];
    expect(codesOf(await asked(caller, longer))).toEqual(["no_grant"]);
    const unknown = await asked(caller, [callTo(vault.address, "totalAssets()")]);
    expect(unknown.card).toContain("Clavion can't say what this call does");
  });

  test("any call, whatever the approval threshold and the other grants", async () => {
    await underPolicy({ requireApprovalAbove: { valueWei: String(parseEther("1")) } });
    const caller = await callerIn(world);
    await caller.grant({ actions: ["transfer", "approve"], spenders: [vault.address] });
    expect(codesOf(await asked(caller, caller.deposit(vault.address, 1)))).toEqual(["no_grant"]);
    expect(codesOf(await asked(caller, [{ to: stranger, value: "1" }]))).toEqual(["no_grant"]);
  });

  test("calls that the provider can't simulate together", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    onTestFinished(() => world.proxy.reset());
    world.proxy.hidden.add("eth_simulateV1");
    const { id, summary } = await asked(caller, caller.deposit(vault.address, 10));
    expect(summary.reasons.join()).toContain("can't simulate these calls together");
    await world.answer(true, id);
    await caller.until(id, DONE);
    expect([await caller.usdc(), (await caller.used())[0]]).toEqual([990, "10"]);
  });
});

describe("a payment that is dressed as a call", () => {
  const friend = randomAddress();
  const word = (value) => BigInt(value).toString(16).padStart(64, "0");

  test("is covered by, and charged to, the grant of payments, each of several in turn", async () => {
    const caller = await callerIn(world);
    const payments = await caller.grant({ recipients: [friend], rate: { count: 4, window: "1h" } });
    const calls = await caller.mayCall(vault.address, DEPOSIT);
    const { id } = await caller.order([
      caller.pay(friend, 70),
      ...caller.deposit(vault.address, 5),
      caller.pay(friend, 30),
    ]);
    await caller.until(id, DONE);
    expect(await world.devnet.balanceOf(USDC, friend)).toBe(usdc(100));
    expect([(await caller.used(payments)).slice(0, 2), (await caller.used(calls))[0]]).toEqual([["100", "2"], "5"]);

    const denial = async (order) => codesOf(await caller.order(order));
    expect(await denial([caller.pay(friend, 60), caller.pay(friend, 60)])).toEqual(["grant_limit"]);
    expect(await denial([1, 2, 3].map((whole) => caller.pay(friend, whole)))).toEqual(["grant_rate"]);
    expect(await denial([...caller.deposit(vault.address, 5), caller.pay(stranger, 1)])).toEqual(["grant_recipient"]);
    const padded = { to: USDC, data: `${caller.pay(friend, 1).data}00` };
    expect(codesOf(await asked(caller, [padded]))).toEqual(["unusual_call"]);
    expect(await caller.usdc()).toBe(895);
  });

  test("breaks the policy's lists and caps as the payment would", async () => {
    const caller = await callerIn(world);
    const { router } = world.devnet;
    await sendAs(world.devnet, caller.wallet, caller.approve(aave.pool.address, 500));
    await underPolicy({
      recipientAllowlist: [friend],
      contractAllowlist: [vault.address, aave.pool.address, PERMIT2, art.address],
      tokenAllowlist: [USDC, art.address, aave.USDC.aToken.address],
      maxValueWei: String(usdc(100)),
      maxApprovalAmount: String(usdc(50)),
    });
    const { data } = caller.pay(stranger, 1);
    const permit2 = (spender, whole) =>
      callTo(PERMIT2, "approve(address,address,uint160,uint48)", USDC, spender, usdc(whole), 1);
    const cases = [
      ["recipient_not_allowed", [caller.pay(friend, 1), caller.pay(stranger, 1)]],
      ["recipient_not_allowed", [{ to: USDC, data: `${data}beef` }]],
      ["recipient_not_allowed", [{ to: USDC, data: `0xa9059cbb${"f".repeat(24)}${stranger.slice(2)}${word(1)}` }]],
      ["recipient_not_allowed", [callTo(USDC, "transferFrom(address,address,uint256)", caller.wallet, stranger, 1n)]],
      ["recipient_not_allowed", [{ to: stranger, value: "1", data: "0x00" }]],
      ["recipient_not_allowed", [{ to: router, value: "1", data: "0xdeadbeef" }]],
      // Only the simulation shows that the aToken gets it.
      ["recipient_not_allowed", supply(caller, 1).slice(1)],
      ["contract_not_allowed", [callTo(USDC, "increaseAllowance(address,uint256)", stranger, 1n)]],
      ["contract_not_allowed", [permit2(stranger, 1)]],
      ["contract_not_allowed", [{ to: art.address, data: art.data("setApprovalForAll", stranger, true) }]],
      ["max_approval", [permit2(vault.address, 51)]],
      ["max_approval", caller.deposit(vault.address, 51)],
      ["max_value", [caller.pay(friend, 60), caller.pay(friend, 41)]],
      ["max_value", supply(caller, 101).slice(1)],
      ["token_not_allowed", [callTo(WETH, "transfer(address,uint256)", friend, 0n)]],
      // Its shares.
      ["token_not_allowed", caller.deposit(vault.address, 1)],
    ];
    for (const [code, calls] of cases) {
      const view = await caller.order(calls);
      expect([view.state, codesOf(view)], JSON.stringify(calls)).toEqual(["denied", expect.arrayContaining([code])]);
    }
    expect([await caller.usdc(), await caller.nonce()]).toEqual([1000, 1]);
  });

  test("counts against the hourly rate, and is seen to go to a look-alike", async () => {
    await underPolicy({ maxTxPerHour: 3 });
    const caller = await callerIn(world);
    await caller.grant({});
    await caller.until((await caller.order([caller.pay(friend, 1)])).id, DONE);
    expect(codesOf(await caller.order([2, 3, 4].map((whole) => caller.pay(friend, whole))))).toEqual(["hourly_rate"]);
    const twin = `${friend.slice(0, 8)}${"0".repeat(28)}${friend.slice(-6)}`.toLowerCase();
    expect(codesOf(await asked(caller, [caller.pay(twin, 1), caller.pay(friend, 2)]))).toEqual(["look_alike"]);
  });
});

describe("an order is refused, with nothing sent,", () => {
  test("until the policy allows calls, which a reload shows as a widening", async () => {
    await underPolicy({ contractCalls: false });
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    expect(codesOf(await caller.order(caller.deposit(vault.address, 1)))).toEqual(["calls_not_allowed"]);
    expect(await setPolicy({})).toEqual([{ key: "contractCalls", text: expect.stringContaining("ANY call") }]);
  });

  test("for what is never signed, is past a limit, or would fail", async () => {
    const caller = await callerIn(world);
    const [approve, deposit] = caller.deposit(vault.address, 1);
    const cases = [
      ["a contract creation is never signed", [{ data: "0x60006000" }]],
      ["is to the wallet itself", [approve, { to: caller.wallet, data: "0xe9ae5c53" }]],
      ["carries value on a token call", [{ ...approve, value: "1" }]],
      ["at most 10 calls", Array(11).fill(approve)],
      ["at most 16384 bytes", [{ to: vault.address, data: `0x${"00".repeat(16_385)}` }]],
      ["authorizationList", [{ ...deposit, authorizationList: [] }]],
      ["There is no contract at", [{ to: stranger, value: "1", data: "0xdeadbeef" }]],
      ["Call 2 of 2 would fail", [approve, callTo(vault.address, DEPOSIT, maxUint256 / 2n, caller.wallet)]],
    ];
    for (const [cause, calls] of cases) expect(JSON.stringify(await caller.order(calls))).toContain(cause);
    expect(await caller.nonce()).toBe(0);
  });
});

describe("a plan of calls", () => {
  test("whose second step reverts says so, takes its allowance back and is not charged", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(aave.pool.address, SUPPLY);
    const resume = await byHand(world);
    const { id } = await caller.order(supply(caller, 100));
    await world.devnet.rpc("evm_mine", []);
    await caller.until(id, { steps: [{ state: "confirmed" }, { state: "broadcast" }] });
    await world.devnet.setAllowance(USDC, caller.wallet, aave.pool.address, usdc(99));
    await resume();
    const view = await caller.until(id, STOPPED);
    expect(statesOf(view)).toEqual(["confirmed", "reverted", "confirmed"]);
    expect(view.reasons).toEqual([
      expect.stringContaining("stopped at step 2 of 2"),
      expect.stringContaining("taken back"),
    ]);
    expect([await caller.allowance(aave.pool.address), (await caller.used())[0]]).toEqual([0n, "0"]);
  });

  test("that the policy stops keeps the payment that it made, takes back every approval, and is not made twice", async () => {
    const caller = await callerIn(world);
    const payee = randomAddress();
    await caller.grant({ recipients: [payee] });
    const operator = { to: art.address, data: art.data("setApprovalForAll", stranger, true) };
    const calls = [caller.pay(payee, 7), operator, ...caller.deposit(vault.address, 100)];
    const { id } = await asked(caller, calls);
    const resume = await byHand(world);
    await world.answer(true, id);
    for (const sent of [1, 2, 3]) {
      await expect.poll(caller.nonce, { interval: 20 }).toBe(sent);
      if (sent === 3) await underPolicy({ contractCalls: false });
      await world.devnet.rpc("evm_mine", []);
    }
    await resume();
    const { reasons } = await caller.until(id, STOPPED);
    expect(reasons.join(" ")).toMatch(/Step 4 of 4 was not sent: the policy.*Steps 1 and 2 were made.*were taken back/);
    expect(await art.read("isApprovedForAll", caller.wallet, stranger)).toBe(false);
    expect([await caller.usdc(), await caller.allowance(vault.address), (await caller.used())[0]]).toEqual([
      993,
      0n,
      "7",
    ]);
    await setPolicy({});
    expect(await caller.order(calls)).toMatchObject({ id, repeat: true });
  });

  test("stops where a later call, or an approved one, would now do worse than was foreseen", async () => {
    const caller = await callerIn(world);
    const own = await deployVault(world.devnet);
    const waiting = await asked(caller, caller.deposit(own.address, 50));
    await caller.mayCall(own.address, DEPOSIT);
    const resume = await byHand(world);
    const { id } = await caller.order(caller.deposit(own.address, 100));
    // A gift to an empty vault makes its shares dear.
    await world.devnet.mint(USDC, own.address, 9n);
    await resume();
    expect((await caller.until(id, STOPPED)).reasons[0]).toMatch(
      /Step 2 of 2 was not sent.*SHARE would arrive, not 100/,
    );
    // An examination is reused for three seconds.
    await sleep(3000);
    await world.answer(true, waiting.id);
    expect((await caller.until(waiting.id, { state: "denied" })).reasons[0]).toContain("Changed since it was approved");
    expect([await caller.usdc(), await caller.allowance(own.address)]).toEqual([1000, 0n]);
  });

  test("may give an approval for a moment, and send on the NFT that it mints", async () => {
    const caller = await callerIn(world);
    const call = (name, ...args) => ({ to: art.address, data: art.data(name, ...args) });
    const { id } = await asked(caller, [
      call("mint", caller.wallet, 8n),
      call("setApprovalForAll", stranger, true),
      call("setApprovalForAll", stranger, false),
      call("transferFrom", caller.wallet, stranger, 8n),
    ]);
    await world.answer(true, id);
    await caller.until(id, DONE);
    expect(await art.read("ownerOf", 8n)).toBe(stranger);
    expect(await art.read("isApprovedForAll", caller.wallet, stranger)).toBe(false);
  });

  test("keeps other payments from what its later steps need", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    await caller.grant({ limits: [{ amount: "1000" }] });
    await caller.grant({ asset: "ETH" });
    const resume = await byHand(world);
    const { id } = await caller.order(caller.deposit(vault.address, 200));
    const pay = (amount, asset) =>
      world.http("POST", "/v1/orders", { token: caller.token, body: { type: "pay", to: stranger, amount, asset } });
    expect((await pay("801", "USDC")).body.reasons).toEqual([expect.stringContaining("may take 200 USDC")]);
    await pay("max", "ETH");
    await resume();
    await caller.until(id, DONE);
    expect(await caller.usdc()).toBe(800);
    expect(await world.devnet.balanceOf("ETH", caller.wallet)).toBeLessThan(parseEther("0.01"));
  });

  test("survives a kill between its steps", async () => {
    const caller = await callerIn(world);
    await caller.mayCall(vault.address, DEPOSIT);
    const resume = await byHand(world);
    await world.stopDaemon();
    let daemon = await spawnDaemon(world.env);
    onTestFinished(() => daemon.stop());
    const { id } = await caller.order(caller.deposit(vault.address, 100));
    await daemon.stop("SIGKILL");
    await resume();
    expect(await caller.allowance(vault.address)).toBe(usdc(100));
    daemon = await spawnDaemon(world.env);
    await caller.until(id, DONE);
    expect([await caller.usdc(), await caller.allowance(vault.address), await caller.nonce()]).toEqual([900, 0n, 2]);
    expect((await caller.used())[0]).toBe("100");
  });
});
