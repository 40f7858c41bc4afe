import fc from "fast-check";
import { expect, test } from "vitest";
import { formatAmount, MAX_UINT256, parseAmount } from "./amount.js";
import { exactFigures, roundAmount, roundSentence } from "./rounding.js";

test.each([
  ["0", "0", "0"],
  ["1234567", "1,234,567", "1,234,567"],
  ["12.50", "12.5", "12.5"],
  ["0.039764202271931678", "≈0.0397642", "≈0.0397643"],
  ["1,234,567.891", "≈1,234,567.89", "≈1,234,567.9"],
  ["99.99999999", "≈99.9999", "≈100"],
  ["0.000000000000000001", "0.000000000000000001", "0.000000000000000001"],
  ["unlimited", "unlimited", "unlimited"],
])("%s is %s down and %s up", (exact, down, up) => {
  expect([roundAmount(exact, "down"), roundAmount(exact, "up")]).toEqual([down, up]);
});

test("rounding brackets the amount closely, never gives zero, and is marked just where it changed something", () => {
  const amounts = fc.oneof(fc.bigInt(1n, 10n ** 9n), fc.bigInt(1n, 10n ** 24n), fc.bigInt(1n, MAX_UINT256 / 2n));
  const property = fc.property(amounts, fc.integer({ min: 0, max: 77 }), fc.boolean(), (amount, decimals, grouped) => {
    const exact = formatAmount(amount, decimals, { grouped });
    const [down, up] = ["down", "up"].map((direction) => {
      const shown = roundAmount(exact, direction);
      const value = parseAmount(shown.replace(/[≈,]/g, ""), decimals);
      expect(shown.startsWith("≈")).toBe(value !== amount);
      expect(shown).toMatch(/^≈?(?:[\d,]+(?:\.\d\d?)?|0\.0*\d{1,6}|[\d,.]{1,8})$/);
      return value;
    });
    expect([down > 0n, down <= amount, amount <= up, (up - down) * 100_000n <= amount]).toEqual(Array(4).fill(true));
  });
  fc.assert(property, { seed: 16, numRuns: 2000 });
});

test.each([
  ["Send 1.23456712 ETH to 0xab", "Send ≈1.23457 ETH to 0xab"],
  ["Allow 0xab to spend up to 1,000.000001 USDC", "Allow 0xab to spend up to ≈1,000.01 USDC"],
  ["Swap 1.23456712 A for at least 1.23456789 B", "Swap ≈1.23457 A for at least ≈1.23456 B"],
  ["Swap at most 1.23456712 A for 1.23456789 B", "Swap at most ≈1.23457 A for ≈1.23456 B"],
  ["Swapped 100 A for 1.23456789 B", "Swapped 100 A for ≈1.23456 B"],
  ["Unwrap 1.23456712 WETH into 1.23456712 ETH", "Unwrap ≈1.23457 WETH into ≈1.23456 ETH"],
  ["Send 1 Send 1.23456789 for 1.23456789 X to 0xab", "Send 1 Send 1.23456789 for 1.23456789 X to 0xab"],
  ["Stake 1.23456789 A for 1.23456789 B", "Stake 1.23456789 A for 1.23456789 B"],
])("%s reads as %s", (sentence, headline) => {
  expect(roundSentence(sentence)).toBe(headline);
});

test("the exact figures are those that a headline rounds", () => {
  expect(exactFigures("Swap 1.23456712 A for at least 0.123456789 B, through C")).toBe(
    "Unrounded: 1.23456712 A and 0.123456789 B",
  );
  expect(exactFigures("Send 1.5 ETH to 0xab")).toBeUndefined();
});
