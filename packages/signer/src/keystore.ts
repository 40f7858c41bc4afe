import { timingSafeEqual } from "node:crypto";
import { ClavionError } from "@clavion/types/internal";
import { ctr } from "@noble/ciphers/aes.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { borrow } from "./cipher.js";
import { type KdfJob, stretch } from "./kdf.js";
import { addressOf } from "./transaction.js";

// The file names its own cost. geth's standard is n = 2^18, r = 8, p = 1: 256 MiB.
const MAX_SCRYPT_BYTES = 512 * 2 ** 20;
const MAX_SCRYPT_WORK = 2 ** 23;
const MAX_PBKDF2_ROUNDS = 10_000_000;

function refuse(problem: string): never {
  throw new ClavionError(
    "bad_request",
    `The keystore file ${problem}. Export the account again as a version 3 keystore.`,
  );
}

/** Wallets differ in the case of their keys: ethers writes `Crypto`. */
function field(document: unknown, path: string): unknown {
  return path.split(".").reduce<unknown>((parent, name) => {
    const entries = typeof parent === "object" && parent !== null ? Object.entries(parent) : [];
    return entries.find(([key]) => key.toLowerCase() === name)?.[1];
  }, document);
}

function bytesField(document: unknown, path: string, length?: number): Uint8Array {
  const value = field(document, path);
  const digits = typeof value === "string" ? /^(?:0x)?((?:[0-9a-f]{2})+)$/i.exec(value)?.[1] : undefined;
  if (!digits || (length && digits.length !== length * 2)) refuse(`has no valid ${path}`);
  return hexToBytes(digits);
}

function countField(document: unknown, path: string): number {
  const value = field(document, path);
  return typeof value === "number" && Number.isSafeInteger(value) && value > 0 ? value : refuse(`has no valid ${path}`);
}

function readKdf(document: unknown): KdfJob {
  const kind = field(document, "crypto.kdf");
  if (kind !== "scrypt" && kind !== "pbkdf2") refuse("uses a key derivation other than scrypt or pbkdf2");
  const salt = bytesField(document, "crypto.kdfparams.salt");
  const count = (name: string): number => countField(document, `crypto.kdfparams.${name}`);
  if (kind === "pbkdf2") {
    if (field(document, "crypto.kdfparams.prf") !== "hmac-sha256") refuse("uses pbkdf2 without hmac-sha256");
    if (count("c") > MAX_PBKDF2_ROUNDS) refuse("asks for more than 10,000,000 rounds of pbkdf2");
    return { kind, salt, rounds: count("c") };
  }
  const [n, r, p] = [count("n"), count("r"), count("p")];
  if (128 * (n + p) * r > MAX_SCRYPT_BYTES + 2 ** 20 || n * r * p > MAX_SCRYPT_WORK || r * p > 1024) {
    refuse("asks for more than 512 MiB, or four times the standard work, in scrypt");
  }
  if (n < 2 || (n & (n - 1)) !== 0) refuse("has a scrypt n that is not a power of two");
  return { kind, salt, n, r, p };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch {
    // The parser's own message quotes the text, which might be a key.
    return refuse("is not valid JSON");
  }
}

function checkAddress(document: unknown, key: Uint8Array): void {
  const claimed = field(document, "address");
  if (typeof claimed !== "string" || !/^(0x)?[0-9a-f]{40}$/i.test(claimed)) return;
  // The MAC leaves the IV out, so a damaged IV gives another key with no other sign.
  if (secp256k1.utils.isValidSecretKey(key) && addressOf(key).toLowerCase().endsWith(claimed.toLowerCase())) return;
  key.fill(0);
  refuse("is damaged: its key does not belong to the address that it names");
}

/** Opens a Web3 Secret Storage v3 file. */
export async function keyFromKeystore(text: string, password: string): Promise<Uint8Array> {
  const document = parse(text);
  if (Number(field(document, "version")) !== 3) refuse("is not version 3 of Web3 Secret Storage");
  if (field(document, "crypto.cipher") !== "aes-128-ctr") refuse("uses a cipher other than aes-128-ctr");
  const iv = bytesField(document, "crypto.cipherparams.iv", 16);
  const ciphertext = bytesField(document, "crypto.ciphertext");
  const mac = bytesField(document, "crypto.mac", 32);
  if (ciphertext.length > 32) refuse("holds something other than one private key");
  const kdf = readKdf(document);

  // geth takes the password as it was typed, and ethers normalises it.
  for (const form of new Set([password, password.normalize("NFKC"), password.normalize("NFD")])) {
    const key = await borrow(await stretch(kdf, form), (derived) => {
      const actual = keccak_256.create().update(derived.subarray(16)).update(ciphertext).digest();
      if (!timingSafeEqual(actual, mac)) return undefined;
      return borrow(ctr(derived.subarray(0, 16), iv).decrypt(ciphertext), (plaintext) => {
        // Early versions of geth dropped a key's leading zeros.
        const padded = new Uint8Array(32);
        padded.set(plaintext, 32 - plaintext.length);
        return padded;
      });
    });
    if (!key) continue;
    checkAddress(document, key);
    return key;
  }
  throw new ClavionError(
    "wrong_passphrase",
    "The keystore file's password is wrong. It is the one set when the file was exported.",
  );
}
