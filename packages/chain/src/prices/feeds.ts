import { type Address, type AssetKey, toAddress } from "@clavion/types/internal";
import { listedTokens } from "../token-list.js";
import { wrappedCoinOf } from "../wrapped-coin.js";

/** A Chainlink feed of an asset's price in US dollars. */
export interface Feed {
  readonly address: Address;
  /** The longest that it goes without a new round. */
  readonly heartbeatSeconds: number;
  /** Of its answers. Where this is absent, the feed is asked. */
  readonly decimals?: number | undefined;
}

export interface Feeds {
  readonly prices: ReadonlyMap<AssetKey, Feed>;
  /** A rollup's feed of whether its sequencer is up. */
  readonly sequencer?: Address | undefined;
}

// The proxies of docs.chain.link, each with its heartbeat. All have eight decimals.
const PRICES: Readonly<Record<number, Record<string, readonly [address: string, heartbeatSeconds: number]>>> = {
  1: {
    ETH: ["0x5f4eC3Df9cbd43714FE2740f5E3616155c5b8419", 3600],
    USDC: ["0x8fFfFfd4AfB6115b954Bd326cbe7B4BA576818f6", 82_800],
    USDT: ["0x3E7d1eAB13ad0104d2750B8863b489D65364e32D", 86_400],
    DAI: ["0xAed0c38402a5d19df6E4c03F4E2DceD6e29c1ee9", 3600],
  },
  10: {
    ETH: ["0x13e3Ee699D1909E989722E753853AE30b17e08c5", 1200],
    USDC: ["0x16a9FA2FDa030272Ce99B29CF780dFA30361E0f3", 86_400],
  },
  8453: {
    ETH: ["0x71041dddad3595F9CEd3DcCFBe3D1F4b0a16Bb70", 1200],
    USDC: ["0x7e860098F58bBFC8648a4311b374B1D669a2bc6B", 86_400],
  },
  42161: {
    // It has been listed with a day and with half an hour. Too short a heartbeat only asks a person.
    ETH: ["0x639Fe6ab55C921f74e7fac1ee960C0B6293ba612", 3600],
    USDC: ["0x50834F3163758fcC1Df9973b6e91f0F0F0434aD3", 86_400],
  },
};

const SEQUENCERS: Readonly<Record<number, string>> = {
  10: "0x371EAD81c9102C9BF4874A9075FFFf170F2Ee389",
  8453: "0xBCF85224fc0756B9Fa45aA7892530B47e10b6433",
  42161: "0xFdB631F5EE196F0ed6FAa767959853A9F217697D",
};

export function builtInFeeds(chainId: number): Feeds {
  const prices = new Map<AssetKey, Feed>();
  for (const { asset, symbol } of listedTokens(chainId)) {
    const [address, heartbeatSeconds = 0] = PRICES[chainId]?.[symbol] ?? [];
    if (address) prices.set(asset, { address: toAddress(address), heartbeatSeconds, decimals: 8 });
  }
  const sequencer = SEQUENCERS[chainId];
  return { prices, sequencer: sequencer === undefined ? undefined : toAddress(sequencer) };
}

/** The wrapped coin has the coin's feed, unless it has its own. */
export function feedOf({ id, feeds }: { id: number; feeds: Feeds }, asset: AssetKey): Feed | undefined {
  return feeds.prices.get(asset) ?? (asset === wrappedCoinOf(id)?.asset ? feeds.prices.get("ETH") : undefined);
}
