import { builtInFeeds, feedOf, resolveAsset } from "@clavion/chain";
import { expect, test } from "vitest";
import { readPriceFeeds } from "./price-feeds.js";

const [TOKEN, FEED] = ["12", "34"].map((digits) => `0x${digits.repeat(20)}`);
const onBase = (text) => readPriceFeeds({ CLAVION_PRICE_FEEDS_8453: text }).get(8453);

test("entries change, add and remove feeds, and the wrapped coin follows the coin", () => {
  const feeds = onBase(` eth = 30m, USDC=None,${TOKEN}=${FEED}/2d,`);
  const feedFor = (name) => feedOf({ id: 8453, feeds }, resolveAsset(8453, name));
  expect(feedFor("WETH")).toEqual({ ...builtInFeeds(8453).prices.get("ETH"), heartbeatSeconds: 1800 });
  expect([feedFor("USDC"), feedFor(TOKEN)]).toEqual([undefined, { address: FEED, heartbeatSeconds: 172_800 }]);
  expect(feeds.sequencer).toBe(builtInFeeds(8453).sequencer);
  expect([onBase(`sequencer=${FEED}`).sequencer, onBase("sequencer=none").sequencer]).toEqual([FEED, undefined]);
});

test.each([
  ["ETH", "Write ASSET=FEED/HEARTBEAT"],
  ["ETH=1h=2h", "Write ASSET=FEED/HEARTBEAT"],
  ["ETH=1200", "The heartbeat must be a length of time"],
  [`ETH=${FEED}`, "A feed needs its heartbeat"],
  ["ETH=0x12/1h", "The feed must be"],
  [`${TOKEN}=1h`, "no built-in feed"],
  ["DOGE=1h", 'Unknown asset "DOGE" on Base'],
  ["sequencer=1h", "The feed must be"],
  ["ETH=1h,eth=2h", "named twice"],
])("refuses %s", (text, cause) => {
  expect(() => onBase(text)).toThrow("in CLAVION_PRICE_FEEDS_8453 is refused");
  expect(() => onBase(text)).toThrow(cause);
});
