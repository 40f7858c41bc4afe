import { type Devnet, startDevnet } from "@clavion/devnet";
import { ZERO_ADDRESS } from "@clavion/types/internal";
import { afterAll, beforeAll, expect, it } from "vitest";
import { RPC_KEY, randomAddress, sharedWorld } from "../support/world.js";

const world = sharedWorld();
let optimism: Devnet;
beforeAll(async () => {
  optimism = await startDevnet({ chainId: 10 });
  await world.restart({ ISCL_RPC_URL_10: optimism.rpcUrl });
});
afterAll(() => optimism.stop());

it("lists chains and their tokens to all, and providers' health only to operators", async () => {
  const { body } = await world.http("GET", "/v1/chains?probe=true");
  expect(body.chains.map(({ chainId, name, providers }) => [chainId, name, providers])).toEqual([
    [10, "Optimism", undefined],
    [8453, "Base", undefined],
  ]);
  expect(body.chains[1].tokens.map(({ symbol }) => symbol)).toEqual(["ETH", "USDC", "WETH"]);
  const seen = await world.http("GET", "/v1/chains?probe=true", { token: world.tokens.operator });
  expect(seen.body.chains[1].providers).toMatchObject([{ position: 1, state: "healthy" }]);
  expect(seen.text).not.toMatch(new RegExp(`${RPC_KEY}|127\\.0\\.0\\.1`));
});

it("resolves a token by symbol or address, on a chain by id or name", async () => {
  const token = async (path: string) => (await world.http("GET", `/v1/tokens/${path}`)).body;
  expect(await token("Base/usdc")).toEqual({
    chainId: 8453,
    asset: world.usdc.address,
    symbol: "USDC",
    decimals: 6,
    listed: true,
  });
  const asset = await world.devnet.deployToken({ symbol: "USDC", decimals: 2 });
  expect(await token(`8453/${asset.toLowerCase()}`)).toMatchObject({ asset, decimals: 2, listed: false });
  expect((await token("8453/PEPE")).message).toContain("one of: ETH, USDC, WETH");
  expect((await token(`1/${asset}`)).error).toBe("no_rpc_client");
});

it("reads balances on Base unless another chain is named", async () => {
  const account = randomAddress();
  await world.devnet.fund(account, { eth: 5n, usdc: 7n });
  await optimism.fund(account, { eth: 9n });
  expect(await world.client.balance(ZERO_ADDRESS, account)).toEqual({
    token: ZERO_ADDRESS,
    account,
    balance: "5",
    chainId: 8453,
  });
  expect((await world.client.balance(world.usdc.address, account)).balance).toBe("7");
  expect((await world.client.balance(`0x${"e".repeat(40)}`, account, 10)).balance).toBe("9");
});

it("finds anyone's receipt on whichever chain has it", async () => {
  const [from] = await optimism.rpc<string[]>("eth_accounts");
  const hash = await optimism.rpc<string>("eth_sendTransaction", [{ from, to: randomAddress() }]);
  await expect
    .poll(async () => (await world.http("GET", `/v1/tx/${hash}`)).body)
    .toMatchObject({ transactionHash: hash, status: "success", gasUsed: "21000" });
  expect((await world.http("GET", `/v1/tx/${hash}?chainId=8453`)).status).toBe(404);
});
