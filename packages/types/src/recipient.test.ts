import fc from "fast-check";
import { expect, test } from "vitest";
import { toAddress } from "./address.js";
import { CHAIN_NAMES, findChainId } from "./chain-names.js";
import { addressOn, chainOfRecipient, recipientSchema } from "./recipient.js";

const A = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const addresses = fc
  .uint8Array({ minLength: 20, maxLength: 20 })
  .map((bytes) => `0x${Buffer.from(bytes).toString("hex")}`);
const qualified = fc
  .tuple(addresses, fc.constantFrom(...CHAIN_NAMES))
  .chain(([address, [id, names]]) =>
    fc
      .constantFrom(
        `ethereum:${address}@${id}`,
        ` Ethereum:pay-${address}@0x${id.toString(16)} `,
        `${address}@${id}`,
        `eip155:${id}:${address}`,
        ...names.filter((name) => name !== "Ethereum").map((name) => `${name}:${address}`),
      )
      .map((text) => ({ text, id, address: toAddress(address) })),
  );

test("a recipient is its address on its own chain, and on no other", () => {
  const property = fc.property(qualified, ({ text, id, address }) => {
    const parsed = recipientSchema.parse(text);
    expect([parsed, recipientSchema.parse(parsed)]).toEqual([`eip155:${id}:${address}`, parsed]);
    expect([addressOn(id, parsed), chainOfRecipient(parsed)]).toEqual([address, id]);
    expect(() => addressOn(id + 1, parsed)).toThrow("is given for");
  });
  fc.assert(property, { seed: 681, numRuns: 300 });
});

test("a link with a function or terms is never read as an address", () => {
  const property = fc.property(qualified, fc.constantFrom("/", "?"), fc.string(), ({ text, id }, mark, rest) => {
    const link = text.trim() + mark + rest;
    expect(recipientSchema.safeParse(link).error.issues[0].message).toMatch(/^is a link/);
    expect(() => addressOn(id, link)).toThrow("is a link");
  });
  fc.assert(property, { seed: 681, numRuns: 300 });
});

test("EIP-681's scheme alone names no chain", () => {
  for (const text of [A, ` ${A.toLowerCase()} `, `ethereum:${A}`]) expect(recipientSchema.parse(text)).toBe(A);
});

test.each([
  [`ethereum:${A}@8453/transfer?address=0x${"1".repeat(40)}&uint256=1e6`, "calls a contract"],
  [`ethereum:${A}?value=1e18`, "with an amount"],
  ["ethereum:alice.eth@1", "ENS name, and Clavion resolves none"],
  ["pay.alice.xyz", "clavion contact add"],
  ["alice", "must be an address"],
  [`base:${A.replace("f", "F")}`, "EIP-55 checksum"],
  [`solana:${A}`, 'unknown chain, "solana"'],
  [`eip155:0:${A}`, "unknown chain"],
  [`ethereum:${A}@`, "unknown chain"],
  [`base:${A}@1`, "two different chains"],
  [`base:${A}`.repeat(20), "too long"],
])("%s is refused", (text, cause) => {
  expect(recipientSchema.safeParse(text).error.issues[0].message).toContain(cause);
});

test("a chain is named as in CAIP-2", () => {
  expect(["eip155:8453", " EIP155:56 ", "0x2105"].map(findChainId)).toEqual([8453, 56, 8453]);
  for (const text of ["eip155:", "eip155:0", "eip155:base", `eip155:1:${A}`, A])
    expect(findChainId(text)).toBeUndefined();
});
