import { expect, test } from "vitest";
import { CHAIN_NAMES } from "./chain-names.js";
import { explorerLink } from "./explorers.js";

const HASH = `0x${"ab".repeat(32)}`;

test("every built-in chain but anvil's has an explorer", () => {
  expect([...CHAIN_NAMES.keys()].filter((id) => !explorerLink(id, HASH, { dev: false }))).toEqual([31337]);
  expect(explorerLink(8453, HASH, { dev: false })).toBe(`https://basescan.org/tx/${HASH}`);
});

test("the devnet, an unknown chain and anything but a hash get no link", () => {
  expect(explorerLink(8453, HASH, { dev: true })).toBeUndefined();
  expect(explorerLink(777, HASH, { dev: false })).toBeUndefined();
  for (const text of [`${HASH}/../x`, `${HASH}\n`, "0x12", ""]) {
    expect(explorerLink(1, text, { dev: false })).toBeUndefined();
  }
});
