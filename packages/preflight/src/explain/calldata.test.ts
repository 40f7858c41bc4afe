import { toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import * as AbiFunction from "ox/AbiFunction";
import { describe, expect, test } from "vitest";
import { argumentsOf, decodeCall } from "./decode.js";
import { encodeCall } from "./encode.js";
import { canonicalSignature, parseSignature, selectorOf } from "./signature.js";

const WALLET = toAddress(`0x${"11".repeat(20)}`);
const OTHER = toAddress(`0x${"ab".repeat(20)}`);
const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const encode = (signature, ...args) => encodeCall(signature, args, { chainId: 8453, wallet: WALLET });
const word = (value) => BigInt(value).toString(16).padStart(64, "0");

const hex = (minLength, maxLength) =>
  fc.uint8Array({ minLength, maxLength }).map((bytes) => `0x${Buffer.from(bytes).toString("hex")}`);

/** A type, with a way to draw values of it. */
const { anyType } = fc.letrec((tie) => ({
  anyType: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      { type: "address", values: hex(20, 20).map(toAddress) },
      { type: "bool", values: fc.boolean() },
      { type: "uint8", values: fc.bigInt(0n, 255n) },
      { type: "uint256", values: fc.bigInt(0n, 2n ** 256n - 1n) },
      { type: "int24", values: fc.bigInt(-(2n ** 23n), 2n ** 23n - 1n) },
      { type: "bytes4", values: hex(4, 4) },
      { type: "bytes", values: hex(0, 70) },
      { type: "string", values: fc.string({ unit: "grapheme" }) },
    ),
    tie("anyType").map(({ type, values }) => ({ type: `${type}[]`, values: fc.array(values, { maxLength: 3 }) })),
    tie("anyType").map(({ type, values }) => ({ type: `${type}[2]`, values: fc.tuple(values, values) })),
    fc.array(tie("anyType"), { minLength: 1, maxLength: 3 }).map(tupleOf),
  ),
}));

function tupleOf(members) {
  return { type: `(${members.map(({ type }) => type)})`, values: fc.tuple(...members.map(({ values }) => values)) };
}

const anyCall = fc
  .array(anyType, { maxLength: 4 })
  .map(tupleOf)
  .chain(({ type, values }) => fc.record({ signature: fc.constant(`run${type}`), values }));

const asJson = (values) =>
  JSON.parse(JSON.stringify(values, (_, value) => (typeof value === "bigint" ? `${value}` : value)));

describe("a signature", () => {
  test.each([
    ["deposit(uint256,address)", "deposit(uint256,address)"],
    [
      " function deposit( uint assets , address payable to ) external payable returns (uint shares)",
      "deposit(uint256,address)",
    ],
    [
      "fill(tuple(address maker, int[2][] legs)[] calldata orders, bytes memory)",
      "fill((address,int256[2][])[],bytes)",
    ],
    ["claim()", "claim()"],
  ])("%s is %s", (written, canonical) => expect(canonicalSignature(written)).toBe(canonical));

  test("has the selector that contracts know it by", () => {
    expect(selectorOf("transfer(address to, uint amount)")).toBe("0xa9059cbb");
  });

  test.each([
    ["", "doesn't start with a name"],
    ["0xa9059cbb", "doesn't start with a name"],
    ["deposit", "has no list of arguments"],
    ["f(uint7)", 'has "uint7" where a type should be'],
    ["f(bytes33)", 'has "bytes33" where a type should be'],
    ["f(address,)", 'has ")" where a type should be'],
    ["f(address", "lacks a comma or a closing bracket"],
    ["f(address to\u202e)", "lacks a comma"],
    ["f(()[])", "has an empty tuple"],
    ["f(bool[0][])", "has an array whose length is not from 1 to 9999"],
    ["f() is safe to approve", "has more after its arguments"],
    [`f${"(".repeat(500)}`, "is nested more than 8 deep"],
    [`f(bool${"[]".repeat(9)})`, "is nested more than 8 deep"],
    ["f".repeat(2001), "is longer than 2000 characters"],
  ])("is refused, case %#", (written, cause) => expect(() => parseSignature(written)).toThrow(cause));
});

describe("calldata", () => {
  test("is what ox makes of the same call, and decodes to the same values", () => {
    const property = fc.property(anyCall, ({ signature, values }) => {
      const data = encode(signature, ...asJson(values));
      expect(data).toBe(AbiFunction.encodeData(AbiFunction.from(`function ${signature}`), values).toLowerCase());
      expect(decodeCall(parseSignature(signature), data)).toEqual({ values, trailing: 0 });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("with any one byte changed is refused, or says something else", () => {
    const property = fc.property(
      anyCall,
      fc.nat(),
      fc.integer({ min: 1, max: 255 }),
      ({ signature, values }, at, flip) => {
        const bytes = Buffer.from(encode(signature, ...asJson(values)).slice(2), "hex");
        bytes[at % bytes.length] ^= flip;
        expect(decodeCall(parseSignature(signature), `0x${bytes.toString("hex")}`)?.values).not.toEqual(values);
      },
    );
    fc.assert(property, { seed: 2, numRuns: 500 });
  });

  test.each([
    ["another function's", "f(address)", encode("g(address)", OTHER)],
    ["with bytes after it", "f(address)", `${encode("f(address)", OTHER)}00`],
    ["cut short", "f(address)", encode("f(address)", OTHER).slice(0, -2)],
    ["with dirt above an address", "f(address)", `${selectorOf("f(address)")}${word(2n ** 200n)}`],
    ["with 2 for true", "f(bool)", `${selectorOf("f(bool)")}${word(2)}`],
    ["with a gap", "f(bytes)", `${selectorOf("f(bytes)")}${word(64)}${word(0)}${word(0)}`],
    ["with an endless list", "f(bool[])", `${selectorOf("f(bool[])")}${word(32)}${word(2n ** 255n)}`],
    [
      "whose parts all point at one",
      "f(bytes[])",
      `${selectorOf("f(bytes[])")}${word(32)}${word(2000)}${word(64_000).repeat(2000)}${word(64_000)}${"ab".repeat(64_000)}`,
    ],
  ])("%s has no arguments", (_, signature, data) => expect(argumentsOf(signature, data)).toBeUndefined());

  test("gives up each address once, however nested", () => {
    const signature = "f(uint256 n, (address a, (address[] b)[1] c)[] d, address e)";
    expect(argumentsOf(signature, encode(signature, 1, [{ a: "wallet", c: [[[OTHER, "usdc"]]] }], OTHER))).toEqual({
      signature: "f(uint256,(address,(address[])[1])[],address)",
      addresses: [WALLET, OTHER, USDC],
      longNumbers: [],
      mayHideCalls: false,
    });
  });

  test.each([
    ["uint256", 2n ** 96n - 2n, false],
    ["uint256", 2n ** 256n - 1n, false],
    ["uint160", 2n ** 160n - 1n, false],
    ["uint160", BigInt(OTHER), true],
    ["uint256", BigInt(OTHER) << 96n, true],
    ["int256", BigInt(OTHER) - 2n ** 200n, true],
  ])("%s of %s could hold an address: %s", (type, value, could) => {
    const { longNumbers } = argumentsOf(`f(${type}[])`, encode(`f(${type}[])`, [String(value)]));
    expect(longNumbers).toEqual(could ? [value] : []);
  });

  test.each([
    ["bytes", "0x", false],
    ["bytes", "0x00", true],
    ["bytes[]", [], false],
    ["(uint8,bytes[])[]", [[1, ["0x", "0xa9059cbb"]]], true],
    ["bytes32", `0x${word(0)}`, false],
    ["bytes32", `0x${word(OTHER)}`, true],
    ["string", "", false],
    ["string", OTHER, true],
  ])("%s of %j may hide calls: %s", (type, value, hides) => {
    expect(argumentsOf(`f(${type})`, encode(`f(${type})`, value)).mayHideCalls).toBe(hides);
  });
});

describe("an argument", () => {
  test("that is a list or a tuple may be JSON text, and a string stays as it is", () => {
    const signature = "f(uint8[], (bool a), string)";
    expect(encode(signature, '[1, "2"]', '{"a": true}', "[]")).toBe(encode(signature, [1, 2], [true], "[]"));
  });

  test("may be an amount of a built-in token, or hex", () => {
    expect(encode("f(uint,uint,uint)", "2.5 USDC", "0.1 eth", "0xff").slice(10)).toBe(
      word(2_500_000) + word(10n ** 17n) + word(255),
    );
  });

  test.each([
    ["f(uint256 a, bool b)", [1], "f takes 2 arguments, and args has 1."],
    [
      "f(uint256 assets)",
      ["2.5"],
      'Argument assets (uint256) must be a whole number of base units, or an amount like "2.5 USDC". Got: 2.5',
    ],
    ["f(uint256)", [1e18], "Argument 1 (uint256) is too large for a JSON number to hold exactly; write it as a string"],
    ["f(uint256)", [""], "must be a whole number"],
    ["f(uint256)", [null], "must be a whole number"],
    ["f(uint256)", ["1 PEPE"], "not built in on this chain; give it in base units"],
    ["f(uint256)", ["0.0000001 USDC"], "at most the 6 decimals of USDC"],
    ["f(uint256)", [-1], "is out of that type's range"],
    ["f(int8)", [128], "is out of that type's range"],
    ["f(address)", ["ETH"], "must be an address, a built-in token's symbol"],
    ["f(address)", [USDC.replace("f", "F")], "has a wrong EIP-55 checksum"],
    ["f(bool)", [1], "must be true or false"],
    ["f(string)", [5], "must be text"],
    ["f(bytes)", ["0x123"], "must be 0x and an even number of hex digits"],
    ["f(bytes4)", ["0x12"], "must be 0x and 8 hex digits"],
    ["f(bool[2])", [[true]], "must be a list of 2"],
    ["f((bool a, bool b) pair)", [{ a: true, c: true }], "must be a list of 2, or an object with a, b."],
    ["f((bool a, address b)[] list)", [[[true, "\u001b[2J"]]], "Argument list[0].b (address) must be an address"],
  ])("of %s can't be %j", (signature, args, message) => {
    expect(() => encode(signature, ...args)).toThrow(
      expect.objectContaining({ code: "bad_request", message: expect.stringContaining(message) }),
    );
  });
});
