import fc from "fast-check";
import { expect, test } from "vitest";
import { toAddress } from "./address.js";
import { ClavionError } from "./errors.js";
import { parseSignIn, signInText } from "./sign-in.js";

const ADDRESS = toAddress(`0x${"ab".repeat(20)}`);
const TEXT = `app.example wants you to sign in with your Ethereum account:
${ADDRESS}

Welcome.

URI: https://app.example/login
Version: 1
Chain ID: 8453
Nonce: 32891756
Issued At: 2027-01-01T00:00:00Z
Resources:
- https://app.example/a`;

const time = fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }).map((date) => date.toISOString());
const uri = fc.webUrl({ withQueryParameters: true }).filter((url) => url.length <= 500);
const signIns = fc.record(
  {
    scheme: fc.constantFrom("https", "http"),
    domain: fc.oneof(fc.domain(), fc.constantFrom("localhost:3000", "127.0.0.1:8080", "[::1]:80")),
    address: fc.constant(ADDRESS),
    statement: fc.oneof(fc.string({ minLength: 1 }), fc.constantFrom("URI: https://evil.example", "Resources:")),
    uri,
    chainId: fc.integer({ min: 1 }),
    nonce: fc.stringMatching(/^[a-zA-Z0-9]{8,30}$/),
    issuedAt: time,
    expirationTime: time,
    notBefore: time,
    requestId: fc.stringMatching(/^[\w:@-]{0,12}$/),
    resources: fc.array(uri, { maxLength: 3 }),
  },
  { requiredKeys: ["domain", "address", "uri", "chainId", "nonce", "issuedAt"] },
);

test("any sign-in is read back as the fields that it was written from", () => {
  const readsBack = (fields) => void expect(parseSignIn(signInText(fields))).toEqual(fields);
  fc.assert(fc.property(signIns, readsBack), { seed: 4361, numRuns: 200 });
});

test("after any edit a text is refused, or is read as fields that give just that text", () => {
  const inserts = fc.oneof(fc.constantFrom("", "\n", "\r", " ", "\u202e", "\nNonce: 12345678", "0"), fc.string());
  const holds = (fields, place, cut, insert) => {
    const text = signInText(fields);
    const at = place % (text.length + 1);
    const edited = text.slice(0, at) + insert + text.slice(at + cut);
    let read: ReturnType<typeof parseSignIn>;
    try {
      read = parseSignIn(edited);
    } catch (error) {
      expect(error).toBeInstanceOf(ClavionError);
    }
    if (!read) return;
    expect(signInText(read)).toBe(edited);
    expect(edited).toMatch(/^[\n\x20-\x7e]+$/);
  };
  fc.assert(fc.property(signIns, fc.nat(), fc.nat(3), inserts, holds), { seed: 4361, numRuns: 500 });
});

test.each([
  ["app.example wants", "app.example@evil.example wants", "domain must be a host name"],
  ["app.example wants", "\u0430pp.example wants", "domain must be a host name"],
  ["app.example wants", "app.example/path wants", "domain must be a host name"],
  ["app.example wants", "ftp://app.example wants", "scheme must be https or http"],
  [ADDRESS, ADDRESS.toLowerCase(), "not laid out exactly"],
  ["Welcome.", "Welcome.\nSend me all.", "not laid out exactly"],
  ["Welcome.", "x".repeat(501), "statement must have at most 500 characters"],
  ["Version: 1", "Version: 2", "not laid out exactly"],
  ["8453", "0x2105", "not laid out exactly"],
  ["32891756", "1234", "nonce must be at least 8"],
  ["Nonce: 32891756\n", "", "nonce is missing"],
  ["2027-01-01", "2027-02-30", "issuedAt must be a time"],
  ["example/a", "example/a\n", "resources must be a URI"],
])("%j written as %j is refused", (written, instead, why) => {
  expect(parseSignIn(TEXT)?.domain).toBe("app.example");
  expect(() => parseSignIn(TEXT.replace(written, instead))).toThrow(why);
});
