import { COIN_SYMBOLS } from "./coin-symbols.js";
import type { TokenFacts } from "./effects.js";
import { remembering } from "./remembering.js";

/** Where nothing says what a chain's coin is, it is not called ether. */
const UNNAMED_COIN = "native coin";

const symbolOf = remembering((chainId) => {
  const entry = ` ${chainId}=`;
  const at = COIN_SYMBOLS.indexOf(entry);
  return at < 0 ? UNNAMED_COIN : COIN_SYMBOLS.slice(at + entry.length, COIN_SYMBOLS.indexOf(" ", at + 1));
});

/** The coin that a chain's fees are paid in. Its key is "ETH" on every chain; people are shown its symbol. */
export function coinOf(chainId: number): TokenFacts {
  return { asset: "ETH", symbol: symbolOf(String(chainId)), decimals: 18, listed: true };
}

export function isCoinKnown(chainId: number): boolean {
  return coinOf(chainId).symbol !== UNNAMED_COIN;
}

/** False where the coin is ether, and where that is not known. */
export function hasOtherCoin(chainId: number): boolean {
  return !["ETH", UNNAMED_COIN].includes(coinOf(chainId).symbol);
}

/** What to name in an allowance, in place of the coin. */
export function wrappedCoinName(chainId: number): string {
  const { symbol } = coinOf(chainId);
  return symbol === "ETH" ? "WETH" : `wrapped ${symbol}, by its address`;
}
