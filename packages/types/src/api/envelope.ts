// Passphrases and keys travel in an envelope, so that a proxy or a request log never holds one, and a recorded
// request can't be played again. It runs in browsers too. It is no defence against an active attacker: TLS is.
import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { x25519 } from "@noble/curves/ed25519.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import type * as z from "zod";
import type { Route } from "./route.js";
import type { Envelope, Exchange } from "./vault.js";

export interface RouteWithEnvelope<Contents> extends Pick<Route, "path"> {
  readonly contents: z.ZodType<Contents>;
}

function cipher(
  sharedSecret: Uint8Array,
  { exchangeId, publicKey, nonce }: Omit<Envelope, "ciphertext">,
  route: Pick<Route, "path">,
): ReturnType<typeof xchacha20poly1305> {
  const key = hkdf(sha256, sharedSecret, hexToBytes(publicKey), utf8ToBytes(`clavion/envelope/1/${exchangeId}`), 32);
  sharedSecret.fill(0);
  return xchacha20poly1305(key, hexToBytes(nonce), utf8ToBytes(route.path));
}

/** Encrypts `contents` for one call of `route`, under an exchange fresh from `vaultApi.exchange`. */
export function sealEnvelope<Contents>(
  exchange: Exchange,
  route: RouteWithEnvelope<Contents>,
  contents: NoInfer<Contents>,
): Envelope {
  const { secretKey, publicKey } = x25519.keygen();
  const header = {
    exchangeId: exchange.exchangeId,
    publicKey: bytesToHex(publicKey),
    nonce: bytesToHex(randomBytes(24)),
  };
  const plaintext = utf8ToBytes(JSON.stringify(contents));
  const shared = x25519.getSharedSecret(secretKey, hexToBytes(exchange.publicKey));
  const ciphertext = bytesToHex(cipher(shared, header, route).encrypt(plaintext));
  secretKey.fill(0);
  plaintext.fill(0);
  return { ...header, ciphertext };
}

/** The daemon's half. `undefined` if the envelope was changed, or made for another exchange or route. */
export function openEnvelope(secretKey: Uint8Array, route: Pick<Route, "path">, envelope: Envelope): unknown {
  let plaintext: Uint8Array | undefined;
  try {
    const shared = x25519.getSharedSecret(secretKey, hexToBytes(envelope.publicKey));
    plaintext = cipher(shared, envelope, route).decrypt(hexToBytes(envelope.ciphertext));
    return JSON.parse(new TextDecoder().decode(plaintext));
  } catch {
    return undefined;
  } finally {
    plaintext?.fill(0);
  }
}
