import { ClavionError } from "@clavion/types/internal";
import { bytesToHex, hexToBytes, randomBytes } from "@noble/hashes/utils.js";
import { borrow, decrypt, encrypt } from "./cipher.js";
import { stretch } from "./kdf.js";

export interface KdfCost {
  readonly memoryKiB: number;
  readonly passes: number;
}

const DEFAULT_COST: KdfCost = { memoryKiB: 256 * 1024, passes: 3 };
// A stored cost is read before anything can be authenticated, so it must not be able to exhaust the machine.
const HIGHEST_COST: KdfCost = { memoryKiB: 1024 * 1024, passes: 16 };
const LOWEST_MEMORY_KIB = 8;
const KDF_FORM = /^argon2id:m=(\d{1,8}),t=([1-9]\d?):([0-9a-f]{32})$/;

const MIN_LENGTH = 8;
const MAX_LENGTH = 1024;

/** Keyboards and systems differ in how they compose accents. NFKC is what NIST SP 800-63B advises. */
function normalise(passphrase: string): string {
  return passphrase.normalize("NFKC");
}

export function checkNewPassphrase(passphrase: string): void {
  const length = Array.from(normalise(passphrase)).length;
  if (length < MIN_LENGTH || length > MAX_LENGTH || passphrase.trim() === "") {
    throw new ClavionError(
      "bad_request",
      `A passphrase must have ${MIN_LENGTH} to ${MAX_LENGTH} characters, not all blank. Five or six random words make a good one.`,
    );
  }
}

/** The algorithm, its cost and a fresh salt, as they are stored beside a ciphertext. */
export function newKdf(cost: KdfCost = DEFAULT_COST): string {
  return `argon2id:m=${cost.memoryKiB},t=${cost.passes}:${bytesToHex(randomBytes(16))}`;
}

export async function deriveSealKey(passphrase: string, kdf: string): Promise<Uint8Array> {
  const [, memory, time, salt] = KDF_FORM.exec(kdf) ?? [];
  const [memoryKiB, passes] = [Number(memory), Number(time)];
  if (!salt || memoryKiB < LOWEST_MEMORY_KIB || memoryKiB > HIGHEST_COST.memoryKiB || passes > HIGHEST_COST.passes) {
    throw new ClavionError(
      "integrity_failure",
      "The key derivation settings stored with the encrypted key are damaged. Restore it from a backup.",
    );
  }
  return stretch({ kind: "argon2id", memoryKiB, passes, salt: hexToBytes(salt) }, normalise(passphrase));
}

export function wrongPassphrase(): ClavionError {
  return new ClavionError("wrong_passphrase", "The passphrase is wrong. Check it and try again.");
}

/** Encrypts a secret that is kept outside the vault. The result is one line of ASCII that carries its own cost. */
export async function sealUnderPassphrase(
  secret: Uint8Array,
  passphrase: string,
  options: { kdfCost?: KdfCost | undefined } = {},
): Promise<string> {
  checkNewPassphrase(passphrase);
  const kdf = newKdf(options.kdfCost);
  return borrow(await deriveSealKey(passphrase, kdf), (key) => `${kdf}$${encrypt(key, "file", secret)}`);
}

/** Throws `wrong_passphrase`. */
export async function openUnderPassphrase(sealed: string, passphrase: string): Promise<Uint8Array> {
  const [kdf = "", ciphertext = ""] = sealed.trim().split("$");
  const secret = await borrow(await deriveSealKey(passphrase, kdf), (key) => decrypt(key, "file", ciphertext));
  if (!secret) throw wrongPassphrase();
  return secret;
}
