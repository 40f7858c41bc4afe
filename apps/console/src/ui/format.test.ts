import { expect, test } from "vitest";
import { brief } from "./format.js";

test.each([
  ["0", "0"],
  ["1234567", "1,234,567"],
  ["1234.5678", "1,234.5678"],
  ["99.99999", "99.9999…"],
  ["0.000000000000000001", "0.000000000000000001"],
  ["0.000068381234", "0.00006838…"],
])("%s is shown as %s: never rounded up, and never as nothing", (amount, shown) => {
  expect(brief(amount)).toBe(shown);
});
