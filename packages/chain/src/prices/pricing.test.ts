import { expect, test } from "vitest";
import { pricingOf } from "./pricing.js";

const NOW = 1_900_000_000;
const ETH = { asset: "ETH", decimals: 18 };
const PRICE = "250000000000e-26";

const round = (answer, age, decimals = 8n) => ({ answer, time: BigInt(NOW - age), decimals });
const FRESH = round(250_000_000_000n, 0);

function judged(price, sequencer?) {
  const prices = new Map([["ETH", { round: price, heartbeatSeconds: 1200 }]]);
  return pricingOf({ prices, sequencer }, ETH, NOW * 1000);
}

test.each([
  [1260, undefined],
  [1261, "its feed was last updated 21 min ago"],
  [-60, undefined],
  [-61, "its feed's last round is dated in the future"],
])("a round that is %d s old", (age, problem) => {
  expect(judged(round(FRESH.answer, age))).toEqual({ price: PRICE, problem });
});

test.each([
  ["none", undefined, "its feed gives no answer"],
  ["an unfinished one", { ...FRESH, time: 0n }, "its feed gives no answer"],
  ["one with endless decimals", { ...FRESH, decimals: 2n ** 255n }, "its feed gives no answer"],
  ["zero", round(0n, 0), "its feed's answer is not above zero"],
  ["a negative one", round(-1n, 0), "its feed's answer is not above zero"],
])("%s is not even a last price", (_, given, problem) => expect(judged(given)).toEqual({ problem }));

test.each([
  [round(0n, 3601), undefined],
  [round(0n, 3600), "the chain's sequencer came back up less than an hour ago"],
  [round(0n, -9000), "the chain's sequencer came back up less than an hour ago"],
  [round(1n, 9000), "the chain's sequencer is down"],
  [round(0n, NOW), "the sequencer's feed gives no answer"],
  [undefined, "the sequencer's feed gives no answer"],
])("the sequencer's round %#", (uptime, problem) => {
  expect(judged(FRESH, { round: uptime })).toEqual({ price: PRICE, problem });
});

test("an asset without a feed has no price", () => {
  expect(pricingOf({ prices: new Map() }, ETH, 0)).toEqual({ problem: "it has no price feed" });
  expect(pricingOf(undefined, ETH, 0)).toEqual({ problem: "its feed could not be read" });
});
