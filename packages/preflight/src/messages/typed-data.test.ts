import { ClavionError, MAX_UINT256 } from "@clavion/types/internal";
import fc from "fast-check";
import * as TypedData from "ox/TypedData";
import { describe, expect, test } from "vitest";
import { PAYEE, USDC, WALLET } from "../../test/intents.js";
import { kindOf, outlayOf } from "../actions/index.js";
import { untimely } from "./times.js";
import { readTypedData } from "./typed-data.js";

const NOW = 1_800_000_000;
const PERMIT2 = "0x000000000022D473030F116dDEE9F6B43aC78BA3";
const members = (list) => list.split(",").map((each) => ({ type: each.split(" ")[0], name: each.split(" ")[1] }));
const DOMAIN = { name: "USD Coin", version: "2", chainId: 8453, verifyingContract: USDC };
const EIP712Domain = members("string name,string version,uint256 chainId,address verifyingContract");
const AUTHORIZATION = "address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce";

const SAMPLES = {
  Permit: (value, until = NOW + 60) => ({
    primaryType: "Permit",
    domain: DOMAIN,
    types: {
      EIP712Domain,
      Permit: members("address owner,address spender,uint256 value,uint256 nonce,uint256 deadline"),
    },
    message: { owner: WALLET, spender: PAYEE, value, nonce: "3", deadline: until },
  }),
  PermitSingle: (amount, until = NOW + 60, expiration = NOW + 60) => ({
    primaryType: "PermitSingle",
    domain: { name: "Permit2", chainId: "0x2105", verifyingContract: PERMIT2 },
    types: {
      PermitSingle: members("PermitDetails details,address spender,uint256 sigDeadline"),
      PermitDetails: members("address token,uint160 amount,uint48 expiration,uint48 nonce"),
    },
    message: { details: { token: USDC, amount, expiration, nonce: 0 }, spender: PAYEE, sigDeadline: until },
  }),
  TransferWithAuthorization: (value, until = NOW + 60) => ({
    primaryType: "TransferWithAuthorization",
    domain: DOMAIN,
    types: { EIP712Domain, TransferWithAuthorization: members(AUTHORIZATION) },
    message: { from: WALLET, to: PAYEE, value, validAfter: 0, validBefore: until, nonce: `0x${"Ab".repeat(32)}` },
  }),
};

const read = (data) => readTypedData(JSON.stringify(data), { wallet: WALLET, chainId: 8453 });

function pathsOf(value, path = []) {
  if (typeof value !== "object") return [path];
  return [path, ...Object.entries(value).flatMap(([key, inner]) => pathsOf(inner, [...path, key]))];
}

function withValueAt(data, path, value) {
  if (path.length === 0) return value;
  const copy = structuredClone(data);
  path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)] = value;
  return copy;
}

describe.each(Object.entries(SAMPLES))("%s", (_name, sample) => {
  test("puts its amount at stake, however that is written", () => {
    const holds = (units) => {
      const action = read(sample(String(units)));
      expect(outlayOf(action)).toMatchObject({ asset: USDC, amount: units, counterparty: PAYEE, isMessage: true });
      expect(read(sample(`0x${units.toString(16)}`))).toEqual(action);
      expect(kindOf(action).terms(read(sample(String(units + 1n))))).not.toEqual(kindOf(action).terms(action));
    };
    fc.assert(fc.property(fc.bigInt(0n, 2n ** 159n), holds), { seed: 712, numRuns: 40 });
  });

  test("after any change it is refused, or is read as the same just if it hashes to the same", () => {
    const original = sample("5");
    const hashOf = (data) => TypedData.getSignPayload({ ...data, domain: { ...data.domain, chainId: 8453 } });
    const near = [undefined, 5, "05", "0x5", "6", USDC, PAYEE.toLowerCase(), "uint128", "address", "value", "1", []];
    const holds = (path, value) => {
      const changed = withValueAt(original, path, value);
      let action: ReturnType<typeof read>;
      try {
        action = read(changed);
      } catch (error) {
        return void expect(error).toBeInstanceOf(ClavionError);
      }
      const isSame = JSON.stringify(action) === JSON.stringify(read(original));
      expect(isSame).toBe(hashOf(JSON.parse(JSON.stringify(changed))) === hashOf(original));
    };
    const values = fc.oneof(fc.constantFrom(...near), fc.jsonValue({ maxDepth: 2 }));
    fc.assert(fc.property(fc.constantFrom(...pathsOf(original)), values, holds), { seed: 712, numRuns: 600 });
  });

  test.each(["-1", "1.5", "1e6", "", " 1", 2 ** 53, String(MAX_UINT256 + 1n), true])(
    "refuses the amount %j",
    (amount) => {
      expect(() => read(sample(amount))).toThrow(/^The typed data's message\.(value|details\.amount) is refused/);
    },
  );
});

test.each([
  [["message", "owner"], PAYEE, `owner is ${PAYEE}, but ${WALLET} is asked to sign it`],
  [["message", "allowed"], true, 'Unrecognized key: "allowed"'],
  [["domain", "salt"], `0x${"0".repeat(64)}`, 'Unrecognized key: "salt"'],
  [["domain", "chainId"], undefined, "domain.chainId is refused"],
  [["types", "EIP712Domain"], EIP712Domain.slice(0, 3), "EIP712Domain must be"],
  [["types", "Permit"], members("address holder,address spender,bool allowed"), "Permit(address holder,"],
  [["primaryType"], "Order\u001b[2J", '"Order\\u{1b}[2J" is refused'],
  [["domain", "name"], "x".repeat(20_000), "more than 16384 characters"],
])("a permit with another %j is refused", (path, value, why) => {
  expect(() => read(withValueAt(SAMPLES.Permit("1"), path, value))).toThrow(why);
});

test.each([
  ["2 hours", 7200, (at) => SAMPLES.Permit("1", at)],
  ["2 hours", 7200, (at) => SAMPLES.PermitSingle("1", at, 0)],
  ["31 days", 2_678_400, (at) => SAMPLES.PermitSingle("1", NOW + 1, at)],
  ["10 minutes", 600, (at) => SAMPLES.TransferWithAuthorization("1", at)],
])("a time is taken up to %s ahead, and no further", (words, seconds, sample) => {
  const at = (time) => untimely(read(sample(time)), NOW * 1000);
  expect([at(NOW + 1), at(NOW + seconds)]).toEqual([undefined, undefined]);
  expect(at(NOW + seconds + 1)).toContain(`the most is ${words} from now, which is ${NOW + seconds}.`);
  expect(at(NOW)).toContain("has passed");
});

test("a sign-in is refused once it has expired, and long before it holds", () => {
  const iso = (seconds) => new Date((NOW + seconds) * 1000).toISOString();
  const at = (times) => untimely({ type: "sign_in", issuedAt: iso(0), ...times }, NOW * 1000);
  expect(at({ notBefore: iso(300), expirationTime: iso(301) })).toBeUndefined();
  expect(at({ issuedAt: iso(301) })).toContain("more than 5 minutes ahead");
  expect(at({ notBefore: iso(301) })).toContain("more than 5 minutes ahead");
  expect(at({ expirationTime: iso(0) })).toContain("expired");
});
