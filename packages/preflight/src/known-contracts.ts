import { listedTokens } from "@clavion/chain";
import { type Address, toAddress } from "@clavion/types/internal";
import { findDeployment } from "./uniswap.js";

/** Made by CREATE2 from one deployer, so no other code can be at this address on any chain. */
export const PERMIT2 = toAddress("0x000000000022d473030f116ddee9f6b43ac78ba3");

/** What a built-in contract is called on that chain. On another, the same address may be anything. */
export function knownContractName(chainId: number, address: Address): string | undefined {
  const token = listedTokens(chainId).find(({ asset }) => asset === address);
  if (token) return `the ${token.symbol} token`;
  const uniswap = findDeployment(chainId);
  if (address === uniswap?.router) return "Uniswap's router";
  if (address === uniswap?.quoter) return "Uniswap's quoter";
  return address === PERMIT2 ? "Uniswap's Permit2" : undefined;
}
