import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";

export const KEY_BYTES = 32;

// Scheme 1 is XChaCha20-Poly1305, whose 192-bit nonces are safe to draw at random.
const SCHEME = "v1";
const NONCE_BYTES = 24;

function associatedData(purpose: string): Uint8Array {
  return utf8ToBytes(`clavion/${SCHEME}/${purpose}`);
}

/** `purpose` is authenticated, so a ciphertext that is moved to another row or use won't open. */
export function encrypt(key: Uint8Array, purpose: string, plaintext: Uint8Array): string {
  const nonce = randomBytes(NONCE_BYTES);
  const sealed = xchacha20poly1305(key, nonce, associatedData(purpose)).encrypt(plaintext);
  return `${SCHEME}.${Buffer.concat([nonce, sealed]).toString("base64url")}`;
}

/** `undefined` for another key, another purpose or a changed ciphertext, which can't be told apart. */
export function decrypt(key: Uint8Array, purpose: string, ciphertext: string): Uint8Array | undefined {
  if (!ciphertext.startsWith(`${SCHEME}.`)) return undefined;
  const bytes = Buffer.from(ciphertext.slice(SCHEME.length + 1), "base64url");
  try {
    const cipher = xchacha20poly1305(key, bytes.subarray(0, NONCE_BYTES), associatedData(purpose));
    return cipher.decrypt(bytes.subarray(NONCE_BYTES));
  } catch {
    return undefined;
  }
}

/** Wipes `secret` once `use` is done with it, however that ends. */
export async function borrow<T>(secret: Uint8Array, use: (secret: Uint8Array) => T | Promise<T>): Promise<T> {
  try {
    return await use(secret);
  } finally {
    secret.fill(0);
  }
}
