// The ways to ask for a contract call: the tool, the client, raw transactions and EIP-5792.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { erc20Abi, keccak256, maxUint256, parseGwei, serializeTransaction } from "viem";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import plugin from "../../packages/adapter-openclaw/dist/plugin.js";
import { asOperator, giveGrant } from "../support/granting.js";
import { permitSingle } from "../support/messages.js";
import {
  contractAt,
  deployItems,
  deployUniversalRouter,
  deployVault,
  permitInput,
  placePermit2,
  swapInput,
} from "../support/protocols/index.js";
import { approveData, callRpc, hangUpDuring, transferData, viemOn } from "../support/rpc-caller.js";
import { byHand } from "../support/trading.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const world = sharedWorld({ policy: { contractCalls: true, messages: true } });
const USDC = 1_000_000n;
const DEPOSIT = "deposit(uint256 assets, address receiver)";
let vault: Awaited<ReturnType<typeof deployVault>>;

beforeAll(async () => {
  vault = await deployVault(world.devnet);
});

const usdcOf = (owner) => world.devnet.balanceOf(world.usdc.address, owner);
const errorOf = (sending) =>
  sending.then(
    () => "sent",
    (error) => error.walk(({ code }) => typeof code === "number"),
  );

/** A client and a wallet of its own, which may pay and deposit in the vault unasked unless `granted` is false. */
async function newAgent({ granted = true } = {}) {
  const { id, address } = await world.addWallet({ eth: "1", usdc: "1000" });
  const { name, token, client } = await world.addClient(undefined, [id]);
  const terms = { actions: ["transfer", "call"], calls: [{ to: vault.address, function: DEPOSIT }] };
  if (granted) await giveGrant(world, { client: name, wallet: address, ...terms });
  return {
    address,
    token,
    client,
    viem: viemOn(world, { token, account: address }),
    rpc: (method, param, options = {}) => callRpc(world, method, [param], { token, ...options }),
    deposit: (amount) => ({ to: vault.address, data: vault.data("deposit", amount, address) }),
    allow: (amount) => world.devnet.setAllowance(world.usdc.address, address, vault.address, amount),
    shares: () => world.devnet.balanceOf(vault.address, address),
    nonce: async () => Number(await world.devnet.rpc("eth_getTransactionCount", [address, "pending"])),
  };
}

const depositCalls = (amount) => [
  { to: "USDC", function: "approve(address,uint256)", args: [vault.address, amount] },
  { to: vault.address, function: DEPOSIT, args: [amount, "wallet"] },
];

describe("clavion_call", () => {
  test("through MCP deposits under a grant, once however it is written again", async () => {
    const agent = await newAgent();
    const host = new Client({ name: "a test host", version: "1" });
    onTestFinished(() => host.close());
    const server = fileURLToPath(new URL("../../packages/adapter-mcp/dist/main.js", import.meta.url));
    const env = { ISCL_API_URL: world.url, ISCL_API_TOKEN: agent.token, CLAVION_TOOLS: "plain" };
    await host.connect(new StdioClientTransport({ command: process.execPath, args: [server], env }));
    const call = async (calls) =>
      (await host.callTool({ name: "clavion_call", arguments: { calls } })).structuredContent;

    const first = await call(depositCalls("25 USDC"));
    expect(first).toMatchObject({ status: "confirmed", repeat: false });
    expect(first.description).toContain(`Deposit 25 USDC into the vault ${vault.address}`);
    const again = depositCalls(25_000_000).map((each) => ({ ...each, value: "" }));
    expect(await call(again)).toMatchObject({ id: first.id, repeat: true });
    expect([await agent.shares(), await usdcOf(agent.address)]).toEqual([25n * USDC, 975n * USDC]);
  });

  test("through OpenClaw sends the coin along in whole units, and names what is wrong with a call", async () => {
    const agent = await newAgent({ granted: false });
    const tools = [];
    plugin.register({ pluginConfig: { url: world.url, token: agent.token }, registerTool: (tool) => tools.push(tool) });
    const call = (...calls) => tools.find(({ name }) => name === "clavion_call").execute("id", { calls });
    const [approve, deposit] = depositCalls("1 USDC");
    for (const [wrong, cause] of [
      [{ args: ["2.5", "wallet"] }, "Call 2: Argument assets (uint256) must be a whole number of base units"],
      [{ args: [1e21, "wallet"] }, "calls.1.args.0: must be in quotes"],
      [{ args: [] }, "Call 2: deposit takes 2 arguments, and args has 0."],
      [{ function: "deposit" }, "has no list of arguments"],
      [{ to: "the vault" }, "Call 2: Unknown asset"],
      [{ to: "0x1234" }, "body/calls/1/to must be an address"],
      [{ value: "-1" }, "calls.1.value"],
      [{ data: "0x" }, "data"],
    ]) {
      expect((await call(approve, { ...deposit, ...wrong })).content[0].text).toContain(cause);
    }
    expect(await agent.nonce()).toBe(0);

    const [{ details }] = await Promise.all([
      call({ to: "WETH", function: "deposit()", args: [], value: "0.25" }),
      world.answer(true),
    ]);
    expect(details.status).toBe("confirmed");
    expect(await world.devnet.balanceOf(world.weth.address, agent.address)).toBe(25n * 10n ** 16n);
  });
});

test("the client library previews and places an order with arguments", async () => {
  const { client, shares, deposit } = await newAgent();
  const order = { type: "call" as const, calls: depositCalls("3 USDC") };
  expect(await client.previewOrder(order)).toMatchObject({ decision: "allow" });
  for (const [wrong, cause] of [
    [{ ...deposit(1n), args: [] }, "both data and args"],
    [{ to: vault.address, args: [] }, "no function"],
    [{ to: vault.address, function: "f(uint8,bool)", args: [0.5, { a: null }] }, "must be a whole number"],
    [{ to: vault.address, function: "f(bytes)", args: [`0x${"00".repeat(20_000)}`] }, "at most 16384 bytes"],
  ]) {
    await expect(client.placeOrder({ type: "call", calls: [wrong] })).rejects.toThrow(cause);
  }
  const { id } = await client.placeOrder(order);
  expect(await client.getIntent(id, { wait: 50 })).toMatchObject({ state: "confirmed" });
  expect(await shares()).toBe(3n * USDC);
});

test("lists among the arguments reach an ERC-1155, and the dry run tells of each item that would leave", async () => {
  const [{ client, address }, items, to] = [await newAgent(), await deployItems(world.devnet), randomAddress()];
  for (const id of [7n, 8n]) await items.send(address, "mint", address, id, 5n);
  const call = {
    to: items.address,
    function: "safeBatchTransferFrom(address,address,uint256[],uint256[],bytes)",
    args: ["wallet", to, [7, 8], "[2, 3]", "0x"],
  };
  const { decision, summary } = await client.previewOrder({ type: "call", calls: [call] });
  expect(decision).toBe("require_approval");
  expect(summary.otherChanges).toEqual([
    `The wallet sends 2 of NFT #7 of ${items.address} to ${to}`,
    `The wallet sends 3 of NFT #8 of ${items.address} to ${to}`,
  ]);
});

describe("a raw transaction with any calldata", () => {
  test("is sent by viem, with its own gas too, and a retry after a lost answer gets the same hash", async () => {
    const agent = await newAgent();
    await agent.allow(100n * USDC);
    const hash = await agent.viem.sendTransaction({ ...agent.deposit(USDC), gas: 300_000n });
    expect((await agent.viem.waitForTransactionReceipt({ hash })).status).toBe("success");
    expect((await agent.viem.getTransaction({ hash })).gas).toBe(300_000n);

    const send = (signal?) =>
      agent.rpc("eth_sendTransaction", { from: agent.address, ...agent.deposit(2n * USDC) }, { signal });
    expect(await hangUpDuring(world, "eth_sendRawTransaction", send)).toBeUndefined();
    expect(await send()).toMatchObject({ result: expect.any(String), repeat: true });
    await expect.poll(agent.shares).toBe(3n * USDC);
    expect(await agent.nonce()).toBe(2);
  });

  test("is analysed, and signed only as one that Clavion broadcasts too", async () => {
    const agent = await newAgent();
    await agent.allow(USDC);
    const fees = { gas: 300_000n, maxFeePerGas: parseGwei("2"), maxPriorityFeePerGas: 1n };
    const transaction = serializeTransaction({ chainId: world.chainId, nonce: 0, ...fees, ...agent.deposit(USDC) });
    const post = async (path) =>
      (await world.http("POST", path, { token: agent.token, body: { wallet: agent.address, transaction } })).body;
    expect(await post("/v1/evm/analyze")).toMatchObject({
      action: { type: "call", calls: [agent.deposit(USDC)] },
      policyDecision: { decision: "allow" },
    });
    const { signedTx, txHash } = await post("/v1/evm/sign");
    expect(keccak256(signedTx)).toBe(txHash);
    expect(await post("/v1/evm/sign")).toMatchObject({ signedTx, repeat: true });
    await expect.poll(agent.shares).toBe(USDC);
  });

  test("is still refused as a deployment, a delegation, or past the limit", async () => {
    const agent = await newAgent();
    for (const [fields, cause] of [
      [{ data: "0x6000" }, "contract creation"],
      [{ ...agent.deposit(1n), authorizationList: [] }, "EIP-7702"],
      [{ to: agent.address, data: "0xdeadbeef" }, "to the wallet itself"],
      [{ to: vault.address, data: `0x${"00".repeat(16_385)}` }, "more than 16384 bytes"],
    ]) {
      const { error } = await agent.rpc("eth_sendTransaction", { from: agent.address, ...fields });
      expect(error).toMatchObject({ code: -32602, message: expect.stringContaining(cause) });
    }
    expect(await agent.nonce()).toBe(0);
  });
});

describe("EIP-5792, from viem", () => {
  const pay = (to, amount = USDC) => ({ to: world.usdc.address, data: transferData(to, amount) });

  test("a batch is approved once, and gives a receipt for each call to its own client alone", async () => {
    const { viem, address, deposit, shares } = await newAgent({ granted: false });
    expect(await viem.getCapabilities({ chainId: world.chainId })).toEqual({ atomic: { status: "unsupported" } });
    const calls = [{ to: world.usdc.address, data: approveData(vault.address, 5n * USDC) }, deposit(5n * USDC)];
    const capabilities = { paymasterService: { url: "unused", optional: true } };
    const [{ id }, { summary }] = await Promise.all([viem.sendCalls({ calls, capabilities }), world.answer(true)]);
    expect(summary.steps).toHaveLength(2);
    const status = await viem.waitForCallsStatus({ id });
    expect(status).toMatchObject({ id, statusCode: 200, atomic: false, chainId: world.chainId, version: "2.0.0" });
    for (const [index, { transactionHash: hash, logs, status: outcome }] of status.receipts.entries()) {
      expect([outcome, (await viem.getTransaction({ hash })).input]).toEqual(["success", calls[index].data]);
      expect(logs).not.toEqual([]);
    }
    expect([status.receipts.length, await shares()]).toEqual([2, 5n * USDC]);
    await viem.showCallsStatus({ id });

    const { id: walletId } = await world.daemon.vault.findWallet(world.daemon.store, address);
    const other = viemOn(world, { token: (await world.addClient(undefined, [walletId])).token, account: address });
    expect(await errorOf(other.getCallsStatus({ id }))).toMatchObject({ code: 5730 });
    expect(await errorOf(other.showCallsStatus({ id }))).toMatchObject({ code: 5730 });
    expect(await errorOf(viem.getCapabilities({ account: world.wallet }))).toMatchObject({ code: 4100 });
  });

  test("a program's own id is one batch for ever, and is no other client's", async () => {
    const [agent, other, to] = [await newAgent(), await newAgent(), randomAddress()];
    const send = ({ viem }, amount = USDC) => errorOf(viem.sendCalls({ id: "invoice-7", calls: [pay(to, amount)] }));
    const outcomes = await Promise.all([send(agent), send(agent), send(agent)]);
    expect(outcomes.map((outcome) => outcome.code ?? outcome).sort()).toEqual([5720, 5720, "sent"]);
    expect(await send(agent, 2n * USDC)).toMatchObject({ code: 5720 });
    expect(await agent.viem.waitForCallsStatus({ id: "invoice-7" })).toMatchObject({
      id: "invoice-7",
      statusCode: 200,
    });
    expect(await errorOf(other.viem.getCallsStatus({ id: "invoice-7" }))).toMatchObject({ code: 5730 });
    expect(await send(other, 10n * USDC)).toBe("sent");
    await expect.poll(() => usdcOf(to)).toBe(11n * USDC);
  });

  test("a batch that is declined is 100 and then 400", async () => {
    const { viem, nonce } = await newAgent({ granted: false });
    const sending = errorOf(viem.sendCalls({ id: "0x01", calls: [pay(randomAddress())] }));
    await world.pending();
    expect((await viem.getCallsStatus({ id: "0x01" })).statusCode).toBe(100);
    await world.answer(false);
    expect(await sending).toMatchObject({ code: 4001 });
    expect(await viem.getCallsStatus({ id: "0x01" })).toMatchObject({ statusCode: 400, receipts: [] });
    expect(await nonce()).toBe(0);
  });

  test("a batch whose first call reverts is 500", async () => {
    const agent = await newAgent();
    await agent.allow(USDC);
    const resume = await byHand(world);
    const { id } = await agent.viem.sendCalls({ calls: [agent.deposit(USDC)] });
    expect(await agent.viem.getCallsStatus({ id })).toMatchObject({ statusCode: 100, receipts: [] });
    await agent.allow(0n);
    await resume();
    expect(await agent.viem.waitForCallsStatus({ id })).toMatchObject({
      statusCode: 500,
      receipts: [{ status: "reverted" }],
    });
  });

  test("one that stops part way is 600, and its retry after a lost answer pays nothing more", async () => {
    const [agent, to] = [await newAgent(), randomAddress()];
    await agent.allow(USDC);
    const resume = await byHand(world);
    const batch = { version: "2.0.0", chainId: "0x2105", atomicRequired: false, calls: [pay(to), agent.deposit(USDC)] };
    const send = (signal?) => agent.rpc("wallet_sendCalls", batch, { signal });
    expect(await hangUpDuring(world, "eth_sendRawTransaction", send)).toBeUndefined();
    await agent.allow(0n);
    await resume();
    const latest = async () => (await world.http("GET", "/v1/intents", { token: agent.token })).body.intents[0];
    await expect.poll(latest).toMatchObject({ state: "reverted", final: true });
    await agent.allow(USDC);

    const { result, repeat } = await send();
    const { statusCode, receipts } = await agent.viem.getCallsStatus(result);
    expect([repeat, statusCode, receipts[0].status]).toEqual([true, 600, "success"]);
    expect((await agent.viem.getTransactionReceipt({ hash: receipts[0].transactionHash })).status).toBe("success");
    expect([await usdcOf(to), await agent.shares()]).toEqual([USDC, 0n]);

    // That one was answered, so this is another.
    const second = await send();
    expect((await agent.viem.waitForCallsStatus(second.result)).statusCode).toBe(200);
    expect([await usdcOf(to), await agent.shares()]).toEqual([2n * USDC, USDC]);
  });

  test("what can't be honoured gets the standard's code, and nothing is sent", async () => {
    const agent = await newAgent();
    const call = pay(randomAddress());
    for (const [fields, code] of [
      [{ forceAtomic: true }, 5760],
      [{ capabilities: { paymasterService: { url: "unused" } } }, 5700],
      [{ chain: { id: 1 } }, 5710],
      [{ calls: Array(11).fill(call) }, 5740],
      [{ calls: [{ to: vault.address, data: `0x${"00".repeat(16_385)}` }] }, 5740],
      [{ calls: [] }, -32602],
      [{ calls: [{ data: "0x6000" }] }, -32602],
      [{ calls: [call, agent.deposit(USDC)] }, -32003],
      [{ account: world.wallet }, 4100],
    ]) {
      expect(await errorOf(agent.viem.sendCalls({ calls: [call], ...fields })), Object.keys(fields)[0]).toMatchObject({
        code,
      });
    }
    const perCall = { chainId: "0x2105", calls: [{ ...call, capabilities: { flowControl: {} } }] };
    expect((await agent.rpc("wallet_sendCalls", perCall)).error.code).toBe(5700);
    for (const method of ["wallet_sendCalls", "wallet_getCallsStatus", "wallet_getCapabilities"]) {
      expect((await agent.rpc(method, 5)).error.code).toBe(-32602);
    }
    expect(await agent.nonce()).toBe(0);
  });

  test("without contractCalls every entrance refuses, but a batch that was sent can still be asked about", async () => {
    const agent = await newAgent();
    await agent.allow(USDC);
    const { id } = await agent.viem.sendCalls({ calls: [pay(randomAddress())] });
    await agent.viem.waitForCallsStatus({ id });
    const file = world.env.ISCL_POLICY_PATH;
    async function load(policy) {
      writeFileSync(file, policy);
      expect((await asOperator(world, "POST", "/v1/policy/reload")).status).toBe(200);
    }
    const before = readFileSync(file, "utf8");
    onTestFinished(() => load(before));
    await load("{}");

    expect(await errorOf(agent.viem.sendCalls({ calls: [pay(randomAddress())] }))).toMatchObject({ code: 4200 });
    expect(await errorOf(agent.viem.getCapabilities())).toMatchObject({ code: 4200 });
    expect(await errorOf(agent.viem.getCallsStatus({ id: "0x01" }))).toMatchObject({ code: 4200 });
    await expect(agent.viem.sendTransaction(agent.deposit(USDC))).rejects.toThrow("unknown call");
    expect(await agent.client.placeOrder({ type: "call", calls: depositCalls("1 USDC") })).toMatchObject({
      state: "denied",
    });
    expect((await agent.viem.getCallsStatus({ id })).statusCode).toBe(200);
    expect(await agent.nonce()).toBe(1);
  });
});

test("viem swaps on the Universal Router with a Permit2 signature, and the card shows what the router keeps", async () => {
  const { devnet } = world;
  const { viem, address } = await newAgent({ granted: false });
  const [permit2, router] = [await placePermit2(devnet), await deployUniversalRouter(devnet)];
  const usdc = contractAt(devnet, devnet.tokens.USDC, erc20Abi);
  async function approved(asking) {
    const [result, { summary }] = await Promise.all([asking, world.answer(true)]);
    return { result, summary };
  }
  async function write({ address: to, abi }, functionName, ...args) {
    const { result: hash, summary } = await approved(viem.writeContract({ address: to, abi, functionName, args }));
    expect((await viem.waitForTransactionReceipt({ hash })).status).toBe("success");
    return summary;
  }

  await write(usdc, "approve", permit2.address, maxUint256);
  const permit = permitSingle({ token: usdc.address, amount: 1000n * USDC, spender: router.address });
  const { result: signature } = await approved(viem.signTypedData(permit));
  const least = 39n * 10n ** 13n;
  const swap = swapInput({ sell: usdc.address, buy: devnet.tokens.WETH, amount: USDC, least, recipient: address });
  const card = await write(router, "execute", "0x0a00", [permitInput(permit.message, signature), swap]);

  expect(card.calls[0].details).toEqual([
    expect.stringMatching(/^Use a signed permit, which lets the router spend up to 1,000 USDC through Permit2, until /),
    "Swap 1 USDC for at least 0.00039 WETH, paid by this wallet and sent to this wallet",
  ]);
  expect(card.otherChanges).toContain(`Afterwards 999 USDC is left to ${router.address} inside Permit2`);
  const bought = await devnet.balanceOf(devnet.tokens.WETH, address);
  expect(bought).toBeGreaterThan(least);
  expect(card.balanceDiffs.map(({ symbol, delta }) => [symbol, BigInt(delta)])).toEqual([
    ["USDC", -USDC],
    ["WETH", bought],
  ]);
  expect(await usdcOf(address)).toBe(999n * USDC);
  expect((await permit2.read("allowance", address, usdc.address, router.address))[0]).toBe(999n * USDC);

  // No event tells of a later draw on it.
  const next = await write(router, "execute", "0x00", [swap]);
  expect(next.otherChanges).toContain(`Afterwards 998 USDC is left to ${router.address} inside Permit2`);
});
