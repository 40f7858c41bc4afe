import fc from "fast-check";
import { bytesToHex, encodeFunctionData, encodeFunctionResult, getAddress } from "viem";
import { expect, it } from "vitest";
import { probe } from "../abi.js";
import { decodeRead, encodeRead } from "./probe-read.js";

const abi = [probe.read];
const address = fc.uint8Array({ minLength: 20, maxLength: 20 }).map((bytes) => getAddress(bytesToHex(bytes)));
const question = fc.record({
  target: address,
  data: fc.uint8Array({ maxLength: 101, size: "max" }).map((bytes) => bytesToHex(bytes)),
});
const answer = fc.record({ given: fc.boolean(), value: fc.bigInt(0n, 2n ** 256n - 1n) });

it("encodes any questions as viem does", () => {
  const agrees = (questions) => {
    expect(encodeRead(questions)).toBe(encodeFunctionData({ abi, args: [questions] }));
  };
  fc.assert(fc.property(fc.array(question), agrees), { seed: 1 });
});

it("decodes any answers, and refuses them cut short or with more behind", () => {
  const agrees = (answers) => {
    const output = encodeFunctionResult({ abi, result: answers });
    expect(decodeRead(output)).toEqual(answers);
    for (const damaged of [output.slice(0, -2), `${output}00`, "0x"])
      expect(() => decodeRead(damaged)).toThrow("simulation");
  };
  fc.assert(fc.property(fc.array(answer), agrees), { seed: 2 });
});
