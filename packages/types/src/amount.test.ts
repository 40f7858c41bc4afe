import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatAmount, MAX_UINT256, parseAmount, uintSchema } from "./amount.js";
import { ClavionError } from "./errors.js";

const amounts = fc.bigInt({ min: 0n, max: MAX_UINT256 });
const decimals = fc.integer({ min: 0, max: 77 });

describe("parseAmount", () => {
  it.each([
    ["0.25", 250_000n],
    [".5", 500_000n],
    ["5.", 5_000_000n],
    ["007", 7_000_000n],
    ["1_000", 1_000_000_000n],
    ["1 000.5", 1_000_500_000n],
    ["12\u202f345\u00a0678", 12_345_678_000_000n],
    ["\ufeff 3\r\n", 3_000_000n],
    ["1.1234560000", 1_123_456n],
  ])("reads %j", (text, amount) => {
    expect(parseAmount(text, 6)).toBe(amount);
  });

  it.each([
    ["1.1234567", "has 7 decimal places, but this asset has only 6."],
    ["-1", "is negative."],
    ["−1", "is negative."],
    ["1,500", "is ambiguous: a comma can mark thousands or decimals."],
    ["9".repeat(72), "is too large"],
    ["1".repeat(401), "is too long."],
    ...["", ".", "1e6", "0x10", "1 5", "0 500", "1.000.000", "_1", "1__0", "５", "5 USDC", "Infinity"].map((text) => [
      text,
      "is not a plain decimal number",
    ]),
  ])("refuses %j, naming the cause", (text, cause) => {
    expect(() => parseAmount(text, 6)).toThrow(cause);
  });

  it.each([undefined, Number.NaN, -1, 1.5, 256])("refuses %s decimals", (count) => {
    expect(() => parseAmount("1.5", count as number)).toThrow(RangeError);
    expect(() => formatAmount(15n, count as number)).toThrow(RangeError);
  });

  it("stops exactly at 2^256", () => {
    expect(parseAmount(String(MAX_UINT256), 0)).toBe(MAX_UINT256);
    expect(() => parseAmount(String(MAX_UINT256 + 1n), 0)).toThrow("is too large");
  });

  it("reads back what formatAmount wrote", () => {
    fc.assert(
      fc.property(amounts, decimals, (amount, count) => parseAmount(formatAmount(amount, count), count) === amount),
      { seed: 1, numRuns: 500 },
    );
  });

  it("gives the exact value of the digits, or a refusal", () => {
    const texts = fc.string({ unit: fc.constantFrom(..."00112399._ ,-e"), maxLength: 9 });
    fc.assert(
      fc.property(texts, fc.integer({ min: 0, max: 6 }), (text, count) => {
        let amount: bigint;
        try {
          amount = parseAmount(text, count);
        } catch (error) {
          return error instanceof ClavionError;
        }
        const [whole, fraction = ""] = text.replace(/[ _]/g, "").split(".");
        return amount * 10n ** BigInt(fraction.length) === BigInt(`${whole}${fraction}`) * 10n ** BigInt(count);
      }),
      { seed: 2, numRuns: 3000 },
    );
  });
});

it.each([
  [2_500_000_000n, 6, "2,500"],
  [1_234_567_123_456n, 6, "1,234,567.123456"],
  [-100_000_000n, 6, "-100"],
  [-1n, 18, "-0.000000000000000001"],
  [0n, 6, "0"],
  [1000n, 0, "1,000"],
])("formats %s with %i decimals as %s", (amount, count, text) => {
  expect(formatAmount(amount, count, { grouped: true })).toBe(text);
});

describe("uintSchema", () => {
  it("gives every amount one spelling", () => {
    fc.assert(
      fc.property(amounts, fc.nat(5), (amount, zeros) => uintSchema.parse("0".repeat(zeros) + amount) === `${amount}`),
      { seed: 3 },
    );
  });

  it.each(["", " 1", "1\n", "-1", "1.0", "0x1", "1e3", String(2n ** 256n), 1, null])("refuses %j", (value) => {
    expect(uintSchema.safeParse(value).success).toBe(false);
  });
});
