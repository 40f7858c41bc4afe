import { MAX_UINT256, toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { selectorOf } from "../explain/signature.js";
import { flowsOf, isWorse, spentByCalls } from "./flows.js";
import { partsOf } from "./parts.js";

const [TOKEN, VAULT, PARTY] = ["1", "2", "3"].map((digit) => toAddress(`0x${digit.repeat(40)}`));
const word = (value) => BigInt(value).toString(16).padStart(64, "0");
const call = (to, signature, ...words) => ({ to, value: "0", data: selectorOf(signature) + words.map(word).join("") });
const approve = (spender, amount) => call(TOKEN, "approve(address,uint256)", spender, amount);
const pay = (amount) => call(TOKEN, "transfer(address,uint256)", PARTY, amount);
const deposit = call(VAULT, "deposit(uint256)", 5);

test("no padding and no added bytes hide a payment or an allowance, and any of them makes it unusual", () => {
  const functions = fc.constantFrom(["transfer(address,uint256)", "transfer"], ["approve(address,uint256)", "approve"]);
  const paddings = fc.oneof(fc.constant(0n), fc.bigInt(0n, 2n ** 96n - 1n));
  const holds = ([signature, kind], padding, amount, added) => {
    const { data, ...rest } = call(TOKEN, signature, (padding << 160n) + BigInt(PARTY), amount);
    const [part] = partsOf([{ ...rest, data: data + Buffer.from(added).toString("hex") }]);
    const isUnusual = padding > 0n || added.length > 0;
    expect(part).toMatchObject({ kind, asset: TOKEN, counterparty: PARTY, amount, isUnusual });
  };
  const property = fc.property(functions, paddings, fc.bigInt(0n, MAX_UINT256), fc.uint8Array({ maxLength: 3 }), holds);
  fc.assert(property, { seed: 15, numRuns: 300 });
});

test.each([
  ["transfer", 256n, { ...pay(0x1ff), data: pay(0x1ff).data.slice(0, -2) }],
  ["transfer", 7n, call(TOKEN, "transferFrom(address,address,uint256)", VAULT, PARTY, 7)],
  ["transfer", 7n, call(TOKEN, "transferAndCall(address,uint256,bytes)", PARTY, 7, 96, 0)],
  ["transfer", 7n, call(VAULT, "transferFrom(address,address,uint160,address)", VAULT, PARTY, 7, TOKEN)],
  ["approve", 7n, call(TOKEN, "increaseAllowance(address,uint256)", PARTY, 7)],
  ["approve", 7n, call(VAULT, "approve(address,address,uint160,uint48)", TOKEN, PARTY, 7, 0)],
])("another way to %s %s is read as that", (kind, amount, written) => {
  expect(partsOf([written])).toMatchObject([{ kind, asset: TOKEN, counterparty: PARTY, amount, isUnusual: true }]);
});

test("an allowance serves a call only if it is for that contract, and comes before it or resets", () => {
  const calls = [approve(VAULT, 5), approve(PARTY, 5), deposit, approve(VAULT, 9), approve(VAULT, 0)];
  expect(partsOf(calls).map(({ servesCall }) => servesCall === true)).toEqual([true, false, false, false, true]);
});

test("the charge is never less than what is logged, what the balance loses, or what is allowed, beside the payments", () => {
  const amounts = fc.bigInt(0n, 10n ** 8n);
  const holds = (paid, allowed, logged, silent) => {
    const parts = partsOf([pay(paid), approve(VAULT, allowed), deposit]);
    const logOf = (sent) => ({
      changes: [{ kind: "token", contract: TOKEN, sent, received: 0n }],
      coin: { sent: 0n, received: 0n },
    });
    const balance = { asset: TOKEN, before: 10n ** 9n, after: 10n ** 9n - paid - logged - silent };
    const spent = spentByCalls(parts, flowsOf(parts, { steps: [paid, 0n, logged].map(logOf) }, [balance]));
    expect(BigInt(spent[TOKEN] ?? 0)).toBe(logged + silent > allowed ? logged + silent : allowed);
  };
  fc.assert(fc.property(amounts, amounts, amounts, amounts, holds), { seed: 15, numRuns: 300 });
});

test.each([
  [-1_000_100n, -1_000_000n, false],
  [-1_000_101n, -1_000_000n, true],
  [990_000n, 1_000_000n, false],
  [989_999n, 1_000_000n, true],
  [-1n, 0n, true],
])("a change of %s where %s was foreseen is worse: %s", (now, foreseen, expected) => {
  expect(isWorse(now, foreseen)).toBe(expected);
});
