import fc from "fast-check";
import { expect, test } from "vitest";
import { formatAmount, MAX_UINT256 } from "./amount.js";
import { dollarText, inDollars, worthOf, worthText } from "./dollars.js";

const SEEDED = { seed: 840, numRuns: 500 };
const amounts = fc.oneof(fc.bigInt(0n, 10n ** 7n), fc.bigInt(0n, 10n ** 24n), fc.bigInt(0n, MAX_UINT256));
const answers = fc.oneof(fc.bigInt(1n, 10n ** 13n), fc.bigInt(1n, 2n ** 255n - 1n));
const exponents = fc.oneof(fc.integer({ min: 0, max: 36 }), fc.integer({ min: 0, max: 291 }));

test.each([
  [10n ** 18n, "250000000000e-26", 2_500_000_000n, 2_500_000_000n],
  [1n, "250000000000e-26", 0n, 1n],
  [20_000_000n, "99987654e-14", 19_997_530n, 19_997_531n],
  [3n, "7e-0", 21_000_000n, 21_000_000n],
  [MAX_UINT256, "0e-0", 0n, 0n],
])("%d base units at %s are between %d and %d millionths", (amount, price, down, up) => {
  expect([inDollars(amount, price, "down"), inDollars(amount, price, "up")]).toEqual([down, up]);
});

test("each rounding is the nearest millionth on its side", () => {
  const property = fc.property(amounts, answers, exponents, (amount, answer, exponent) => {
    const [up, down] = ["up", "down"].map((rounding) => inDollars(amount, `${answer}e-${exponent}`, rounding));
    const [exact, scale] = [amount * answer * 1_000_000n, 10n ** BigInt(exponent)];
    expect(up * scale >= exact && (up - 1n) * scale < exact).toBe(true);
    expect(down * scale <= exact && (down + 1n) * scale > exact).toBe(true);
  });
  fc.assert(property, SEEDED);
});

test("splitting a payment never makes it count for less", () => {
  const property = fc.property(fc.array(amounts), answers, exponents, (parts, answer, exponent) => {
    const charge = (amount) => inDollars(amount, `${answer}e-${exponent}`, "up");
    const sum = (list) => list.reduce((total, each) => total + each, 0n);
    expect(sum(parts.map(charge))).toBeGreaterThanOrEqual(charge(sum(parts)));
  });
  fc.assert(property, SEEDED);
});

test("a figure for people is within a cent, and never flatters", () => {
  const property = fc.property(fc.bigInt(10_000n, 10n ** 100n), (millionths) => {
    const read = (rounding) => BigInt(dollarText(formatAmount(millionths, 6), rounding).replace(/\D/g, "")) * 10_000n;
    expect(read("up") - millionths).toSatisfy((gap) => gap >= 0n && gap < 10_000n);
    expect(millionths - read("down")).toSatisfy((gap) => gap >= 0n && gap < 10_000n);
  });
  fc.assert(property, SEEDED);
});

test("figures are marked as approximate, and a price in doubt gives none", () => {
  expect(dollarText("0.009999", "up")).toBe("<$0.01");
  expect(worthText({ usd: { amount: "1234.501" } })).toBe("≈$1,234.51");
  expect(worthText({ usd: { amount: "5", bought: "4.999" }, assetOut: {} })).toBe("≈$5.00 sold, ≈$4.99 bought");
  expect(worthText({ usd: { fee: "1" }, assetOut: {} })).toBeUndefined();
  expect(worthOf(1n, { price: "1e-0", problem: "it is stale" }, "up")).toBeUndefined();
});
