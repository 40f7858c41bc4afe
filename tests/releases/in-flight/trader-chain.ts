import { builtInFeeds } from "@clavion/chain";
import type { Devnet } from "@clavion/devnet";
import { createWalletClient, http, keccak256, parseAbi, toHex } from "viem";
import { privateKeyToAccount } from "viem/accounts";

const DOLLAR = 10n ** 8n;
const USDC_ABI = parseAbi([
  "function transferWithAuthorization(address,address,uint256,uint256,uint256,bytes32,bytes)",
]);

/** It signs what it sends, so that a recorded chain can be replayed. */
const RELAYER = privateKeyToAccount(keccak256(toHex("the relayer of a recorded release")));

/** Funds the trader and the relayer, and puts ether at $2,500 as of `now`. */
export async function prepareTrading(devnet: Devnet, wallet: string, now: number): Promise<void> {
  await devnet.fund(wallet, { eth: "1", usdc: "1000" });
  await devnet.fund(RELAYER.address, { eth: "1" });
  const { prices, sequencer } = builtInFeeds(devnet.chainId);
  const time = Math.floor(now / 1000);
  await devnet.placeFeed(prices.get("ETH").address, { answer: 2500n * DOLLAR, time });
  await devnet.placeFeed(prices.get(devnet.tokens.USDC).address, { answer: DOLLAR, time });
  await devnet.placeFeed(sequencer, { answer: 0n, time: time - 86_400 });
}

/** Hands a purchase's authorization to the token, as its seller would. */
export function collect(devnet: Devnet, paymentHeaders: Record<string, string>): Promise<string> {
  const { authorization, signature } = JSON.parse(atob(Object.values(paymentHeaders)[0])).payload;
  const { from, to, value, validAfter, validBefore, nonce } = authorization;
  return createWalletClient({ account: RELAYER, transport: http(devnet.rpcUrl) }).writeContract({
    address: devnet.tokens.USDC,
    abi: USDC_ABI,
    args: [from, to, BigInt(value), BigInt(validAfter), BigInt(validBefore), nonce, signature],
    chain: null,
  });
}
