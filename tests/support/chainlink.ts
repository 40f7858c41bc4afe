// Chainlink's real EACAggregatorProxy, at the addresses of the built-in feeds, each over Chainlink's MockV3Aggregator.
import { createRequire } from "node:module";
import { builtInFeeds } from "@clavion/chain";
import type { Devnet } from "@clavion/devnet";
import { encodeDeployData, encodeFunctionData, zeroAddress } from "viem";
import { deploy, deployAt, transact } from "../../packages/devnet/src/node.js";

function artifact(name: string) {
  const { abi, evm } = createRequire(import.meta.url)(`@chainlink/contracts/abi/v0.6/${name}.json`).compilerOutput;
  return { abi, bytecode: evm.bytecode.object };
}

const PROXY = artifact("EACAggregatorProxy");
const AGGREGATOR = artifact("MockV3Aggregator");
/** Its owner, its pending owner, and its phase with the aggregator's address. */
const PROXY_SLOTS = ["0x0", "0x1", "0x2"];

export const DOLLAR = 10n ** 8n;

/** The chain must be mining. `set` starts a round that is `ageSeconds` old. */
export async function placeFeed({ rpc }: Devnet, address, decimals = 8) {
  const aggregator = await deploy(rpc, encodeDeployData({ ...AGGREGATOR, args: [decimals, 0n] }));
  const original = await deployAt(rpc, address, encodeDeployData({ ...PROXY, args: [aggregator, zeroAddress] }));
  for (const slot of PROXY_SLOTS) {
    await rpc("anvil_setStorageAt", [address, slot, await rpc("eth_getStorageAt", [original, slot, "latest"])]);
  }
  let round = 1n;
  return {
    async set(answer: bigint, ageSeconds = 0, startedSecondsAgo = ageSeconds) {
      const now = Math.floor(Date.now() / 1000);
      const args = [++round, answer, BigInt(now - ageSeconds), BigInt(now - startedSecondsAgo)];
      const data = encodeFunctionData({ abi: AGGREGATOR.abi, functionName: "updateRoundData", args });
      await transact(rpc, { to: aggregator, data });
    },
  };
}

/** A rollup's three feeds. `reset` puts ether at $2,500 as in the devnet's pools, USDC at $1, and the sequencer long up. */
export async function placeChainlink(devnet: Devnet) {
  const { prices, sequencer: uptime } = builtInFeeds(devnet.chainId);
  const eth = await placeFeed(devnet, prices.get("ETH").address);
  const usdc = await placeFeed(devnet, prices.get(devnet.tokens.USDC).address);
  const sequencer = await placeFeed(devnet, uptime, 0);
  async function reset() {
    await eth.set(2500n * DOLLAR);
    await usdc.set(DOLLAR);
    await sequencer.set(0n, 0, 86_400);
  }
  await reset();
  return { eth, usdc, sequencer, reset };
}
