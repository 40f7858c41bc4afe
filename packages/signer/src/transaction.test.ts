import { toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import { bytesToHex, hexToBytes, keccak256, toHex } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { expect, test } from "vitest";
import { addressOf, signWithKey } from "./transaction.js";

// From ethereumjs-monorepo, packages/tx/test/json/eip1559.json: one vector for each parity.
const KEY = hexToBytes("0x8f2a55949038a9610f50fb23b5883af3b4ecb3c3bb792cbcefbd1542c692be63");
const COMMON = { chainId: 4, to: toAddress("0x000000000000000000000000000000000000aaaa"), data: "0x" };
const VECTORS = [
  [
    { ...COMMON, nonce: 819, value: 43203529n, gas: 35552n, maxPriorityFeePerGas: 75853n, maxFeePerGas: 121212n },
    "0x02f86e048203338301284d8301d97c828ae094000000000000000000000000000000000000aaaa8402933bc980c080a00f924cb68412c8f1cfd74d9b581c71eeaf94fff6abdde3e5b02ca6b2931dcf47a07dd1c50027c3e31f8b565e25ce68a5072110f61fce5eee81b195dd51273c2f83",
  ],
  [
    { ...COMMON, nonce: 985, value: 32531825n, gas: 68541n, maxPriorityFeePerGas: 66377n, maxFeePerGas: 136097n },
    "0x02f86f048203d983010349830213a183010bbd94000000000000000000000000000000000000aaaa8401f0657180c001a08c03a86e85789ee9a1b42fa0a86d316fca262694f8c198df11f194678c2c2d35a028f8e7de02b35014a17b6d28ff8c7e7be6860e7265ac162fb721f1aeae75643c",
  ],
];

test.each(VECTORS)("signs published vector %#", (transaction, raw) => {
  expect(signWithKey(KEY, transaction)).toEqual({ raw, hash: keccak256(raw) });
});

test("agrees with viem on any key and transaction", async () => {
  const amount = fc.oneof(fc.constantFrom(0n, 1n, 127n, 128n, 2n ** 256n - 1n), fc.bigInt(0n, 2n ** 256n - 1n));
  const fields = fc.record({
    chainId: fc.integer({ min: 1, max: Number.MAX_SAFE_INTEGER }),
    nonce: fc.nat(),
    to: fc.bigInt(0n, 2n ** 160n - 1n).map((number) => toAddress(toHex(number, { size: 20 }))),
    value: amount,
    data: fc.uint8Array({ maxLength: 400, size: "max" }).map((bytes) => bytesToHex(bytes)),
    gas: amount,
  });
  const key = fc.bigInt(1n, 2n ** 255n).map((number) => toHex(number, { size: 32 }));
  await fc.assert(
    fc.asyncProperty(key, fields, amount, async (secret, rest, fee) => {
      const transaction = { ...rest, maxFeePerGas: fee, maxPriorityFeePerGas: fee / 2n };
      const account = privateKeyToAccount(secret);
      expect(addressOf(hexToBytes(secret))).toBe(account.address);
      expect(signWithKey(hexToBytes(secret), transaction).raw).toBe(
        await account.signTransaction({ ...transaction, type: "eip1559" }),
      );
    }),
    { seed: 1559, numRuns: 100 },
  );
});

test.each([{ value: -1n }, { value: 2n ** 256n }, { nonce: 1.5 }])("refuses the field %o", (field) => {
  expect(() => signWithKey(KEY, { ...VECTORS[0][0], ...field })).toThrow(RangeError);
});
