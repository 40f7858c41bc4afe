import { spawn } from "node:child_process";
import { once } from "node:events";
import { createPublicClient, erc20Abi, http, parseAbi } from "viem";
import { expect, onTestFinished, test } from "vitest";
import { addressesOn } from "./addresses.js";
import { startDevnet } from "./index.js";

const HOLDER = "0x1111111111111111111111111111111111111111";
const quoterAbi = parseAbi([
  "function quoteExactInputSingle((address, address, uint256, uint24, uint160)) view returns (uint256)",
]);

async function start(options) {
  const devnet = await startDevnet(options);
  onTestFinished(() => devnet.stop());
  return { devnet, client: createPublicClient({ transport: http(devnet.rpcUrl) }) };
}

test.each([1, 10, 42161, 8453])(
  "chain %i quotes about 2,500 USDC for a WETH, best where depth suits",
  async (chainId) => {
    const { devnet, client } = await start({ chainId });
    const { USDC, WETH } = devnet.tokens;
    const quote = (wei, fee) =>
      client.readContract({
        address: addressesOn(chainId).quoter,
        abi: quoterAbi,
        functionName: "quoteExactInputSingle",
        args: [[WETH, USDC, wei, fee, 0n]],
      });
    expect(await client.getChainId()).toBe(chainId);
    expect((await quote(10n ** 18n, 3000)) / 10n ** 6n).toBe(2492n);
    expect(await quote(10n ** 16n, 500)).toBeGreaterThan(await quote(10n ** 16n, 3000));
    expect(await quote(10n ** 18n, 500)).toBeLessThan(await quote(10n ** 18n, 3000));
  },
);

test("funds add up, and allowances are the token's own, even while nothing is mined", async () => {
  const { devnet, client } = await start();
  const { USDC } = devnet.tokens;
  await devnet.rpc("evm_setAutomine", [false]);
  await devnet.fund(HOLDER, { eth: "1.5", usdc: "10" });
  await devnet.fund(HOLDER, { eth: 1n, usdc: 1n });
  await devnet.setAllowance(USDC, HOLDER, devnet.router, 7n);
  expect(await devnet.balanceOf("ETH", HOLDER)).toBe(1_500_000_000_000_000_001n);
  expect(await devnet.balanceOf(USDC, HOLDER)).toBe(10_000_001n);
  const args = [HOLDER, devnet.router];
  expect(await client.readContract({ address: USDC, abi: erc20Abi, functionName: "allowance", args })).toBe(7n);
});

test("blocks come by themselves with a block time", async () => {
  const { devnet } = await start({ blockTime: 1 });
  const first = await devnet.rpc("eth_blockNumber");
  await expect.poll(() => devnet.rpc("eth_blockNumber"), { timeout: 30_000, interval: 250 }).not.toBe(first);
});

test("a taken port is named as the cause", async () => {
  const { devnet } = await start();
  await expect(startDevnet({ port: Number(new URL(devnet.rpcUrl).port) })).rejects.toThrow(/did not start.*in use/is);
});

test("anvil ends when its parent is killed outright", async () => {
  const entry = new URL("../dist/index.js", import.meta.url);
  const program = `console.log((await (await import("${entry}")).startDevnet()).rpcUrl)`;
  const parent = spawn(process.execPath, ["--input-type=module", "-e", program]);
  const rpcUrl = String(await once(parent.stdout, "data")).trim();
  const answers = () =>
    fetch(rpcUrl).then(
      () => true,
      () => false,
    );
  expect(await answers()).toBe(true);
  parent.kill("SIGKILL");
  await expect.poll(answers, { timeout: 30_000 }).toBe(false);
});
