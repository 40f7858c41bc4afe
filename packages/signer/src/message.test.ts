import fc from "fast-check";
import { bytesToHex, getAddress } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { createSiweMessage } from "viem/siwe";
import { expect, test } from "vitest";
import { signMessageWithKey } from "./message.js";

const KEY = new Uint8Array(32).fill(7);
const account = privateKeyToAccount(bytesToHex(KEY));
const members = (fields) => Object.entries(fields).map(([name, type]) => ({ name, type }));
const TYPES = {
  Permit: members({ owner: "address", spender: "address", value: "uint256", nonce: "uint256", deadline: "uint256" }),
  PermitSingle: members({ details: "PermitDetails", spender: "address", sigDeadline: "uint256" }),
  PermitDetails: members({ token: "address", amount: "uint160", expiration: "uint48", nonce: "uint48" }),
};

const address = fc.uint8Array({ minLength: 20, maxLength: 20 }).map((bytes) => getAddress(bytesToHex(bytes)));
const uint = (bits) => fc.bigInt(0n, 2n ** bits - 1n).map(String);
const text = fc.string({ unit: "grapheme", minLength: 1 });

test("agrees with viem on any permit, under a domain with or without a version", async () => {
  const domains = fc.record(
    { name: text, version: text, chainId: fc.integer({ min: 1 }), verifyingContract: address },
    { requiredKeys: ["name", "chainId", "verifyingContract"] },
  );
  const permits = fc.record({
    domain: domains,
    owner: address,
    token: address,
    spender: address,
    amount: uint(160n),
    nonce: uint(48n),
    deadline: fc.nat(),
    expiration: fc.nat(),
  });
  const agrees = async (fields) => {
    const { domain, amount, spender, deadline } = fields;
    const expected = (primaryType, message) => account.signTypedData({ domain, types: TYPES, primaryType, message });
    const signed = (standard) => signMessageWithKey(KEY, { type: "permit", standard, ...fields });
    expect(signed("eip2612")).toBe(await expected("Permit", { ...fields, value: amount }));
    expect(signed("permit2")).toBe(await expected("PermitSingle", { details: fields, spender, sigDeadline: deadline }));
  };
  await fc.assert(fc.asyncProperty(permits, agrees), { seed: 2612, numRuns: 30 });
});

test("agrees with viem on a sign-in, and signs no field that would add a line", async () => {
  const issuedAt = new Date();
  const least = { domain: "app.example", address: account.address, uri: "https://app.example", chainId: 1 };
  for (const more of [{}, { scheme: "https", statement: "Hello", requestId: "7", resources: ["urn:a", "urn:b"] }]) {
    const fields = { ...least, nonce: "12345678", ...more };
    const message = createSiweMessage({ ...fields, version: "1", issuedAt });
    const signIn = { type: "sign_in", ...fields, issuedAt: issuedAt.toISOString() };
    expect(signMessageWithKey(KEY, signIn)).toBe(await account.signMessage({ message }));
    expect(() => signMessageWithKey(KEY, { ...signIn, statement: "a\nb" })).toThrow("one line of printable ASCII");
  }
});
