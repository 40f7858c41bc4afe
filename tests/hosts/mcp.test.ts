import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { getMcpConfigForManifest, unpackExtension, validateManifest } from "@anthropic-ai/mcpb";
import { catalogue } from "@clavion/types/tools";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { giveGrant } from "../support/granting.js";
import { GOODS, startMarket } from "../support/sellers.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const PLAIN = "wallets pay trade allow call fetch preview status cancel skills run_skill"
  .split(" ")
  .map((it) => `clavion_${it}`);

const world = sharedWorld();
const clients: Client[] = [];
let printed: { stdout: string };
let server: { command: string; args: string[]; env: Record<string, string> };
let mcp: Awaited<ReturnType<typeof startHost>>;

async function startHost(parameters: typeof server) {
  const client = new Client({ name: "a test host", version: "1" });
  clients.push(client);
  await client.connect(new StdioClientTransport({ ...parameters, cwd: world.folder }));
  // From here on, the client holds each result to its tool's output schema.
  const { tools } = await client.listTools();
  async function call(name: string, args = {}) {
    const { content, structuredContent, isError = false } = await client.callTool({ name, arguments: args });
    return { ...structuredContent, isError, text: content[0].text };
  }
  return { tools, call };
}

const idIn = ({ text }) => /^Id: (.+)$/m.exec(text)?.[1];
const usdcOf = (owner: string) => world.devnet.balanceOf(world.usdc.address, owner);

beforeAll(async () => {
  printed = await world.cli(["connect", "mcp"]);
  server = JSON.parse(String(/^\{$.*^\}$/ms.exec(printed.stdout))).mcpServers.clavion;
  const everything = { actions: ["transfer", "approve", "swap"], spenders: [world.devnet.router], assetsOut: ["WETH"] };
  await giveGrant(world, { client: "mcp", ...everything });
  // Unset, as in a configuration from an earlier release, it offers every tool.
  const { CLAVION_TOOLS: _, ...env } = server.env;
  mcp = await startHost({ ...server, env });
});

afterAll(() => Promise.all(clients.map((client) => client.close())));

test("the printed command starts a server that by default lists the whole catalogue, with schemas and annotations", () => {
  expect([server.command, ...server.args].every(isAbsolute)).toBe(true);
  expect(mcp.tools.map(({ name }) => name)).toEqual(catalogue().map(({ name }) => name));
  for (const { name, inputSchema, outputSchema, annotations } of mcp.tools) {
    expect([inputSchema.$schema, outputSchema?.$schema], name).toEqual(
      Array(2).fill("https://json-schema.org/draft/2020-12/schema"),
    );
    expect(annotations?.destructiveHint, name).toBe(!annotations?.readOnlyHint);
  }
  const tool = (wanted: string) => mcp.tools.find(({ name }) => name === wanted);
  expect(tool("clavion_pay")).toMatchObject({
    annotations: { readOnlyHint: false },
    inputSchema: { required: ["to", "amount", "asset"], properties: { amount: { type: "string" } } },
  });
  expect(tool("clavion_preview")?.annotations?.readOnlyHint).toBe(true);
});

test("with CLAVION_TOOLS=plain no tool takes base units, and a misspelt value stops the start", async () => {
  const plain = await startHost({ ...server, env: { ...server.env, CLAVION_TOOLS: "plain" } });
  expect(plain.tools.map(({ name }) => name)).toEqual(PLAIN);
  const inWei = { wallet: world.wallet, to: randomAddress(), amount: "25" };
  await expect(plain.call("clavion_transfer_native", inWei)).rejects.toThrow("not found");
  const { status, stderr } = spawnSync(server.command, server.args, {
    env: { CLAVION_TOOLS: "plian" },
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([1, 'clavion-mcp: CLAVION_TOOLS must be plain or all, not "plian".\n']);
});

test("previews, pays under a grant, answers a repeat with the first, and shows what is left", async () => {
  const order = { to: randomAddress(), amount: "12.5", asset: "usdc" };
  expect(await mcp.call("clavion_preview", order)).toMatchObject({ decision: "allow", changes: ["-12.5 USDC"] });
  const paid = await mcp.call("clavion_pay", order);
  expect(paid).toMatchObject({ isError: false, status: "confirmed", repeat: false });
  expect(await mcp.call("clavion_pay", order)).toMatchObject({
    ...{ id: paid.id, repeat: true },
    advice: expect.stringContaining(`inAdditionTo: "${paid.id}"`),
  });
  expect(await usdcOf(order.to)).toBe(12_500_000n);
  const { wallets, text } = await mcp.call("clavion_wallets");
  expect(wallets).toMatchObject([{ address: world.wallet, label: "main", budgets: [{ available: "187.5" }] }]);
  expect(text).toContain("999987.5 USDC");
});

test("clavion_fetch reaches only an allowed origin here, is pending for a person, and then pays once", async () => {
  const market = await startMarket(world.devnet);
  onTestFinished(market.close);
  const seller = await market.seller("mpp");
  const refused = await mcp.call("clavion_fetch", { url: seller.url });
  expect([refused.isError, refused.text, seller.requests]).toEqual([true, expect.stringContaining("loopback"), []]);

  const allowing = await startHost({ ...server, env: { ...server.env, CLAVION_FETCH_ALLOW: seller.origin } });
  const call = () => allowing.call("clavion_fetch", { url: seller.url, method: "", maxAmount: 0.01 });
  const pending = await call();
  expect(pending).toMatchObject({
    isError: false,
    status: "pending",
    advice: expect.stringContaining("same arguments"),
  });
  await world.answer(true, pending.id);
  const payment = { amount: "0.01", symbol: "USDC", to: seller.payTo };
  expect(await call()).toMatchObject({
    status: "answered",
    id: pending.id,
    httpStatus: 200,
    untrustedBody: GOODS,
    payment,
  });
  expect(await call()).toMatchObject({ id: pending.id, repeat: true });
  expect(await usdcOf(seller.payTo)).toBe(10_000n);
});

test("the ISCL tools take base units, and a swap says which allowance to give first", async () => {
  const { wallet, usdc, weth, devnet } = world;
  const to = randomAddress();
  const { txHash } = await mcp.call("clavion_transfer", { wallet, asset: usdc, to, amount: "7" });
  expect(await mcp.call("clavion_tx_status", { txHash })).toMatchObject({ status: "success" });
  expect(await mcp.call("clavion_balance", { wallet: to, token: usdc.address })).toMatchObject({
    balance: "7",
    amount: "0.000007",
  });

  const amounts = { amountIn: "25000000", minAmountOut: "9950000000000000" };
  const swap = { wallet, router: devnet.router, assetIn: usdc, assetOut: weth, ...amounts };
  const refused = await mcp.call("clavion_swap", swap);
  expect(refused.isError).toBe(true);
  const advised = JSON.parse(String(/Call clavion_allow with (\{.*\})/.exec(refused.text)?.[1]));
  expect(await mcp.call("clavion_allow", advised)).toMatchObject({ status: "confirmed" });
  const before = await devnet.balanceOf(weth.address, wallet);
  expect(await mcp.call("clavion_swap", swap)).toMatchObject({ status: "confirmed" });
  expect(await devnet.balanceOf(weth.address, wallet)).toBeGreaterThan(before + BigInt(amounts.minAmountOut));

  await mcp.call("clavion_approve", { wallet, asset: usdc, spender: devnet.router, amount: "3" });
  expect(await devnet.allowanceOf(usdc.address, wallet, devnet.router)).toBe(3n);
});

test("a payment that nobody answers comes back pending, and goes out on approval without the agent", async () => {
  const to = randomAddress();
  const result = await mcp.call("clavion_transfer_native", { wallet: world.wallet, to, amount: "1000" });
  expect(result).toMatchObject({ isError: false, status: "pending", state: "awaiting_approval" });
  expect(await world.devnet.balanceOf("ETH", to)).toBe(0n);
  await world.answer(true, result.id);
  await expect.poll(() => world.devnet.balanceOf("ETH", to)).toBe(1000n);
  expect(await mcp.call("clavion_status", { id: result.id })).toMatchObject({ status: "confirmed" });
});

test("a denial is an error with its reasons and no structured result", async () => {
  const to = randomAddress();
  const result = await mcp.call("clavion_pay", { to, amount: "500", asset: "USDC" });
  expect(result).toEqual({ isError: true, text: expect.stringMatching(/^Denied.*Over .*24h limit.*500/s) });
  expect(await usdcOf(to)).toBe(0n);
});

test("a declined payment is an error", async () => {
  const to = randomAddress();
  const paying = mcp.call("clavion_pay", { to, amount: "1", asset: "ETH", note: "rent" });
  expect((await world.answer(false)).summary).toMatchObject({ note: "rent", client: { name: "mcp" } });
  const result = await mcp.call("clavion_status", { id: idIn(await paying) });
  expect(result).toEqual({ isError: true, text: expect.stringMatching(/^Declined by a person, nothing was sent/) });
  expect(await world.devnet.balanceOf("ETH", to)).toBe(0n);
});

test("the unpacked bundle pays, started as its manifest says, with no packages around it", async () => {
  const folder = join(world.folder, "unpacked bundle");
  const mcpbPath = String(/^.*\.mcpb$/m.exec(printed.stdout));
  expect(await unpackExtension({ mcpbPath, outputDir: folder, silent: true })).toBe(true);
  expect(validateManifest(join(folder, "manifest.json"))).toBe(true);
  expect(existsSync(join(folder, "node_modules"))).toBe(false);
  const config = await getMcpConfigForManifest({
    manifest: JSON.parse(readFileSync(join(folder, "manifest.json"), "utf8")),
    extensionPath: folder,
    systemDirs: {},
    userConfig: { url: server.env.ISCL_API_URL, token: server.env.ISCL_API_TOKEN },
    pathSeparator: "/",
  });
  const to = randomAddress();
  const bundled = await startHost(config);
  expect(bundled.tools.map(({ name }) => name)).toEqual(PLAIN);
  expect(await bundled.call("clavion_pay", { to, amount: 2, asset: "USDC" })).toMatchObject({ status: "confirmed" });
  expect(await usdcOf(to)).toBe(2_000_000n);
});

test("starts and explains itself with a bad address, a sealed daemon, and none", async () => {
  const order = { to: randomAddress(), amount: "1", asset: "USDC" };
  const error = (text: string) => ({ isError: true, text: expect.stringContaining(text) });
  const misconfigured = await startHost({ ...server, env: { ISCL_API_URL: "localhost" } });
  expect(await misconfigured.call("clavion_wallets")).toEqual(error("(ISCL_API_URL) must be a URL"));

  await world.stopDaemon();
  const late = await startHost(server);
  expect(await late.call("clavion_pay", order)).toEqual(error("Start it with `clavion start`"));

  await world.restart({ CLAVION_PASSPHRASE_FILE: undefined });
  expect(await late.call("clavion_pay", order)).toEqual(error("clavion unseal"));
  expect((await late.call("clavion_wallets")).notices).toEqual([expect.stringContaining("sealed")]);
  expect(await usdcOf(order.to)).toBe(0n);
});
