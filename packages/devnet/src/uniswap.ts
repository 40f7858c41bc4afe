import { createRequire } from "node:module";
import { type Address, type Hex, ZERO_ADDRESS } from "@clavion/types/internal";
import { concat, encodeFunctionData, pad, parseAbi } from "viem";
import { Market } from "#contracts";
import type { addressesOn } from "./addresses.js";
import { deploy, type Rpc, transact } from "./node.js";

const DOLLARS_PER_ETH = 2500n;

// The cheap pool is shallow, so small trades do best there and large ones in the dearer, deep one.
const POOLS = [
  { fee: 500, depthEth: 100n },
  { fee: 3000, depthEth: 10_000n },
];

const marketAbi = parseAbi([
  "function open(address factory, address tokenA, address tokenB, uint24 fee, uint160 sqrtPriceX96, uint128 liquidity)",
]);

/** Uniswap's code is under its own licences, so it is read from its packages and never copied. */
function creationCode(folder: string, contract: string, ...constructorArguments: Address[]): Hex {
  const artifact: { bytecode: Hex } = createRequire(import.meta.url)(
    `@uniswap/${folder}/${contract}.sol/${contract}.json`,
  );
  return concat([artifact.bytecode, ...constructorArguments.map((address) => pad(address))]);
}

/** Runs the constructor for its immutables, then copies the resulting code to the real address. */
async function deployAt(rpc: Rpc, address: Address, code: Hex): Promise<void> {
  await rpc("anvil_setCode", [address, await rpc("eth_getCode", [await deploy(rpc, code), "latest"])]);
}

function squareRoot(value: bigint): bigint {
  return BigInt(Math.round(Math.sqrt(Number(value))));
}

export async function installUniswap(rpc: Rpc, addresses: ReturnType<typeof addressesOn>): Promise<void> {
  const { USDC, WETH, router, quoter } = addresses;
  const factory = await deploy(rpc, creationCode("v3-core/artifacts/contracts", "UniswapV3Factory"));
  const periphery = "swap-router-contracts/artifacts/contracts";
  await deployAt(rpc, router, creationCode(periphery, "SwapRouter02", ZERO_ADDRESS, factory, ZERO_ADDRESS, WETH));
  await deployAt(rpc, quoter, creationCode(`${periphery}/lens`, "QuoterV2", factory, WETH));

  const market = await deploy(rpc, Market.creation);
  for (const { fee, depthEth } of POOLS) {
    const weth = depthEth * 10n ** 18n;
    const usdc = depthEth * DOLLARS_PER_ETH * 10n ** 6n;
    const [reserve0, reserve1] = BigInt(USDC) < BigInt(WETH) ? [usdc, weth] : [weth, usdc];
    const sqrtPriceX96 = squareRoot((reserve1 << 192n) / reserve0);
    const args = [factory, USDC, WETH, fee, sqrtPriceX96, squareRoot(usdc * weth)] as const;
    await transact(rpc, { to: market, data: encodeFunctionData({ abi: marketAbi, args }) });
  }
}
