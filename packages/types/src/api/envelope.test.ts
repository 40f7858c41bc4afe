import { x25519 } from "@noble/curves/ed25519.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { expect, test } from "vitest";
import { openEnvelope, sealEnvelope } from "./envelope.js";
import { envelopeSchema, vaultApi } from "./vault.js";

const { secretKey, publicKey } = x25519.keygen();
const exchange = { exchangeId: crypto.randomUUID(), publicKey: bytesToHex(publicKey), expiresAt: 0 };
const envelope = sealEnvelope(exchange, vaultApi.unseal, { passphrase: "crème brûlée" });

test("an envelope opens with its exchange's key, on its own route", () => {
  expect(openEnvelope(secretKey, vaultApi.unseal, envelopeSchema.parse(envelope))).toEqual({
    passphrase: "crème brûlée",
  });
  expect(openEnvelope(secretKey, vaultApi.rotate, envelope)).toBeUndefined();
  expect(openEnvelope(x25519.keygen().secretKey, vaultApi.unseal, envelope)).toBeUndefined();
});

test.each([
  { exchangeId: crypto.randomUUID() },
  { publicKey: "00".repeat(32) },
  { nonce: "00".repeat(24) },
  { ciphertext: envelope.ciphertext.slice(1) },
])("a changed one does not (%#)", (change) => {
  expect(openEnvelope(secretKey, vaultApi.unseal, { ...envelope, ...change })).toBeUndefined();
});
