import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { canonicalHash, canonicalJson } from "./canonical.js";

describe("the vectors of RFC 8785", () => {
  it("section 3.2.2, primitives", () => {
    const input = String.raw`{
      "numbers": [333333333.33333329, 1E30, 4.50, 2e-3, 0.000000000000000000000000001],
      "string": "\u20ac$\u000F\u000aA'\u0042\u0022\u005c\\\"\/",
      "literals": [null, true, false]
    }`;
    expect(canonicalJson(JSON.parse(input))).toBe(
      String.raw`{"literals":[null,true,false],"numbers":[333333333.3333333,1e+30,4.5,0.002,1e-27],"string":"€$\u000f\nA'B\"\\\\\"/"}`,
    );
  });

  it("section 3.2.3, the order of keys", () => {
    const input = { "\u20ac": 5, "\r": 1, "\ufb33": 7, "1": 2, "\ud83d\ude00": 6, "\u0080": 3, "\u00f6": 4 };
    expect(canonicalJson(input)).toBe('{"\\r":1,"1":2,"\u0080":3,"\u00f6":4,"\u20ac":5,"\ud83d\ude00":6,"\ufb33":7}');
  });

  it.each([
    ["8000000000000000", "0"],
    ["0000000000000001", "5e-324"],
    ["ffefffffffffffff", "-1.7976931348623157e+308"],
    ["4340000000000000", "9007199254740992"],
    ["4430000000000000", "295147905179352830000"],
    ["44b52d02c7e14af5", "9.999999999999997e+22"],
    ["44b52d02c7e14af6", "1e+23"],
    ["444b1ae4d6e2ef4f", "999999999999999900000"],
    ["444b1ae4d6e2ef50", "1e+21"],
    ["3eb0c6f7a0b5ed8c", "9.999999999999997e-7"],
    ["3eb0c6f7a0b5ed8d", "0.000001"],
    ["41b3de4355555554", "333333333.33333325"],
    ["becbf647612f3696", "-0.0000033333333333333333"],
    ["43143ff3c1cb0959", "1424953923781206.2"],
  ])("appendix B, the number %s", (bits, text) => {
    expect(canonicalJson(Buffer.from(bits, "hex").readDoubleBE())).toBe(text);
  });
});

it("gives the hash that ISCL states for 1000 wei on Base", () => {
  const to = "0x0000000000000000000000000000000000001234";
  const request = { to, data: "0x", value: "1000", chainId: 8453, type: "eip1559" };
  expect(canonicalHash({ ...request, maxFeePerGas: "0", maxPriorityFeePerGas: "0" })).toBe(
    "0xaaac3839056f984a5a9e77c2621ba4e3e87faf8830f249ff87d535b1fa2a5370",
  );
});

it("sorts keys that mean something to JavaScript like any others", () => {
  const input = JSON.parse('{"z":1,"toJSON":1,"__proto__":{"b":1,"a":2},"10":0,"9":0}');
  expect(canonicalJson(input)).toBe('{"10":0,"9":0,"__proto__":{"a":2,"b":1},"toJSON":1,"z":1}');
});

it("hashes a value as it will be read back from JSON", () => {
  expect(canonicalJson({ gone: undefined, list: [undefined] })).toBe('{"list":[null]}');
  expect(canonicalHash("\ud800")).not.toBe(canonicalHash("\ufffd"));
});

it.each([Number.NaN, Number.POSITIVE_INFINITY, 1n, new Map([[1, 2]]), new Uint8Array(1), () => 1])(
  "refuses %s rather than lose it",
  (value) => {
    expect(() => canonicalJson({ value })).toThrow(TypeError);
  },
);

it("keeps the value, whatever the order of its keys", () => {
  const reversed = (_: string, value: unknown) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).reverse())
      : value;
  fc.assert(
    fc.property(fc.json({ stringUnit: "binary" }), (json) => {
      const canonical = canonicalJson(JSON.parse(json));
      expect(JSON.parse(canonical)).toEqual(JSON.parse(json));
      expect(canonicalJson(JSON.parse(json, reversed))).toBe(canonical);
    }),
    { seed: 8785, numRuns: 300 },
  );
});
