import fc from "fast-check";
import { expect, it } from "vitest";
import { addressSchema, hashSchema, hexSchema, toAddress } from "./address.js";

const EIP_55_VECTORS = [
  "0x52908400098527886E0F7030069857D2E4169EE7",
  "0xde709f2102306220921060314715629080e2fb77",
  "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed",
  "0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359",
  "0xdbF03B407c01E7cD3CBea99509d93f8DDDC8C6FB",
  "0xD1220A0cf47c7B9Be7A2E6BA89F429762e7b9aDb",
];

const problems = (value: unknown) => addressSchema.safeParse(value).error?.issues.map((issue) => issue.message);

it.each(EIP_55_VECTORS)("puts every spelling of %s in that form", (address) => {
  for (const spelling of [address, address.toLowerCase(), `0x${address.slice(2).toUpperCase()}`]) {
    expect(addressSchema.parse(spelling)).toBe(address);
    expect(toAddress(spelling)).toBe(address);
  }
});

it("refuses a mixed-case address with any one letter in the wrong case", () => {
  const addresses = fc.uint8Array({ minLength: 20, maxLength: 20 }).map((bytes) => Buffer.from(bytes).toString("hex"));
  fc.assert(
    fc.property(addresses, fc.nat(), (digits, pick) => {
      const right = toAddress(`0x${digits}`);
      const letters = [...right.matchAll(/[a-f]/gi)];
      const letter = letters[pick % letters.length];
      fc.pre(letter !== undefined);
      const flipped = String.fromCharCode(letter[0].charCodeAt(0) ^ 0x20);
      const wrong = right.slice(0, letter.index) + flipped + right.slice(letter.index + 1);
      fc.pre(/[a-f]/.test(wrong) && /[A-F]/.test(wrong));
      expect(problems(wrong)).toEqual(["has a wrong EIP-55 checksum; check it for a typing error"]);
    }),
    { seed: 55, numRuns: 300 },
  );
});

it.each(["", "0x", "a".repeat(40), `0x${"a".repeat(39)}`, `0x${"a".repeat(41)}`, `0x${"a".repeat(40)}\n`, "name.eth"])(
  "refuses %j by its shape",
  (text) => {
    expect(problems(text)).toEqual(["must be an address: 0x and 40 hex digits"]);
    expect(() => toAddress(text)).toThrow(TypeError);
  },
);

it("takes only whole bytes as hex, and a hash in either case", () => {
  expect(["0x", "0xaB", "0xa", "ab"].map((text) => hexSchema.safeParse(text).success)).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(hashSchema.parse(`0x${"AB".repeat(32)}`)).toBe(`0x${"ab".repeat(32)}`);
  expect(hashSchema.safeParse(`0x${"ab".repeat(31)}`).success).toBe(false);
});
