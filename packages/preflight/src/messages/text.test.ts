import { signInText } from "@clavion/types/internal";
import { expect, test } from "vitest";
import { WALLET } from "../../test/intents.js";
import { readText } from "./text.js";

function signInOf(length: number, domain: string): string {
  const uri = `https://${domain}/`.padEnd(500, "a");
  const fields = { domain, address: WALLET, uri, chainId: 8453, nonce: "12345678", issuedAt: "2027-01-01T00:00:00Z" };
  const text = (statement) => signInText({ ...fields, statement, resources: Array(6).fill(uri) });
  return text("x".repeat(length - text("").length));
}

test.each([
  ["text", "app.example", (text) => text],
  ["text that begins as hex does", "0x.example", (text) => text],
  ["hex", "app.example", (text) => `0x${Buffer.from(text).toString("hex")}`],
])("a sign-in given as %s has at most 4,096 characters", (_, domain, written) => {
  const read = (length) => readText(written(signInOf(length, domain)), { wallet: WALLET, chainId: 8453 });
  expect(read(4096).domain).toBe(domain);
  expect(() => read(4097)).toThrow("more than 4096 characters");
});
