import { builtInFeeds } from "@clavion/chain";
import type { Devnet } from "@clavion/devnet";
import type { Env } from "../../services/config.js";

/** A feed's eight decimals. */
const DOLLAR = 10n ** 8n;

/** Prices that match the devnet's pools, and a sequencer that has long been up. Returns the daemon's setting for them. */
export async function placePrices(devnet: Devnet): Promise<Env> {
  const { prices, sequencer } = builtInFeeds(devnet.chainId);
  const time = Math.floor(Date.now() / 1000);
  for (const [asset, { address }] of prices) {
    await devnet.placeFeed(address, { answer: asset === "ETH" ? 2500n * DOLLAR : DOLLAR, time });
  }
  if (sequencer) await devnet.placeFeed(sequencer, { answer: 0n, time: 1 });
  // Nothing updates them.
  return { [`CLAVION_PRICE_FEEDS_${devnet.chainId}`]: "ETH=52w,USDC=52w" };
}
