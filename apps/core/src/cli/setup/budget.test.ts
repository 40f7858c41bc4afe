import { expect, test } from "vitest";
import { readBudget } from "./budget.js";

const TOKEN = `0x${"ab".repeat(20)}`;

test.each([
  ["20 USDC", "USDC", "20/24h"],
  [" 20usdc ", "usdc", "20/24h"],
  ["0.01ETH a day", "ETH", "0.01/24h"],
  ["5 USDC/day", "USDC", "5/24h"],
  ["100 USDC / 7d", "USDC", "100/7d"],
  [`3 ${TOKEN}`, TOKEN, "3/24h"],
])("%j is a budget", (text, asset, limit) => {
  expect(readBudget(text)).toEqual({ asset, limit });
});

test.each(["20", "$20", "20 dollars", "1,000 USDC", "1e3", "5k USDC", "-1 ETH", "20 USDC a week", "USDC", `2${TOKEN}`])(
  "%j is not guessed at",
  (text) => {
    expect(() => readBudget(text)).toThrow('such as "20 USDC"');
  },
);

test.each(["none", "No", "0"])("%j is none", (text) => {
  expect(readBudget(text)).toBeUndefined();
});
