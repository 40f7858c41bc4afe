import { randomBytes } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import fc from "fast-check";
import { expect, it } from "vitest";
import { signDigest } from "./ecdsa.js";

it("leaves no part of a key in the library's memory after the turn in which it signed", async () => {
  const { Instance } = WebAssembly;
  let memory: WebAssembly.Memory;
  WebAssembly.Instance = new Proxy(Instance, {
    construct(_, [module, imports]) {
      const instance = new Instance(module, imports);
      memory = instance.exports.memory;
      return instance;
    },
  });
  const key = randomBytes(32);
  const pieces = [key, Buffer.from(key).reverse(), Buffer.from(key).swap32()].flatMap((form) =>
    [0, 8, 16, 24].map((start) => form.subarray(start, start + 8)),
  );
  const found = () => pieces.filter((piece) => Buffer.from(memory.buffer).includes(piece));

  signDigest(key, randomBytes(32));
  WebAssembly.Instance = Instance;
  expect(found()).not.toEqual([]);
  await nextTurn();
  expect(found()).toEqual([]);
});

it("gives the same bytes as noble-curves", () => {
  const word = fc.uint8Array({ minLength: 32, maxLength: 32 });
  const agrees = (key, digest) => {
    const { rs, yParity } = signDigest(key, digest);
    expect(Uint8Array.of(yParity, ...rs)).toEqual(secp256k1.sign(digest, key, { prehash: false, format: "recovered" }));
  };
  fc.assert(fc.property(word.filter(secp256k1.utils.isValidSecretKey), word, agrees), { seed: 256, numRuns: 100 });
});
