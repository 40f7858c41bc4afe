import fc from "fast-check";
import { expect, it } from "vitest";
import { outbid } from "./outbid.js";

const price = fc.bigInt(0n, 10n ** 12n);
const prices = fc.tuple(price, price).map(([tip, room]) => ({ maxFeePerGas: tip + room, maxPriorityFeePerGas: tip }));
const optionalCap = fc.option(fc.bigInt(0n, 10n ** 13n), { nil: undefined });
const bids = fc.record({
  previous: prices,
  market: prices,
  gas: fc.bigInt(21_000n, 500_000n),
  surchargeWei: price,
  caps: fc.record({
    maxFeeWei: fc.bigInt(0n, 10n ** 18n),
    maxFeePerGas: optionalCap,
    maxPriorityFeePerGas: optionalCap,
  }),
});

it("raises both fields by over 10% and stays inside every cap, or declines", () => {
  let made = 0;
  fc.assert(
    fc.property(bids, (bid) => {
      const next = outbid(bid);
      if (!next) return;
      made += 1;
      expect(next.maxFeePerGas * 10n).toBeGreaterThan(bid.previous.maxFeePerGas * 11n);
      expect(next.maxPriorityFeePerGas * 10n).toBeGreaterThan(bid.previous.maxPriorityFeePerGas * 11n);
      expect(next.maxPriorityFeePerGas).toBeLessThanOrEqual(next.maxFeePerGas);
      expect(next.maxFeePerGas * bid.gas + bid.surchargeWei).toBeLessThanOrEqual(bid.caps.maxFeeWei);
      expect(next.maxFeePerGas).toBeLessThanOrEqual(bid.caps.maxFeePerGas ?? next.maxFeePerGas);
      expect(next.maxPriorityFeePerGas).toBeLessThanOrEqual(bid.caps.maxPriorityFeePerGas ?? next.maxFeePerGas);
    }),
    { seed: 4, numRuns: 500 },
  );
  expect(made).toBeGreaterThan(100);
});
