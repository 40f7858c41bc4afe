import { IntegrityError } from "@clavion/store";
import { randomBytes } from "@noble/hashes/utils.js";
import { decrypt, encrypt, KEY_BYTES } from "./cipher.js";
import type { VaultRow } from "./schema.js";

/** Everything secret that an unsealed node holds. Wallet keys are not among it: each is opened for one signature. */
export interface Keyring {
  /** Kept so that this node can follow a rotation made on another. */
  readonly sealKey: Uint8Array;
  readonly rootKey: Uint8Array;
  readonly rootVersion: number;
  /** Random, not derived from the root key, so that row tags, checkpoints and wrapped secrets outlive a rotation. */
  readonly subkeys: Uint8Array;
}

const SUBKEYS = ["rows", "checkpoints", "secrets"] as const;

export function subkey(keyring: Keyring, name: (typeof SUBKEYS)[number]): Uint8Array {
  const start = SUBKEYS.indexOf(name) * KEY_BYTES;
  return keyring.subkeys.subarray(start, start + KEY_BYTES);
}

export function newKeyring(sealKey: Uint8Array): Keyring {
  return { sealKey, rootKey: randomBytes(KEY_BYTES), rootVersion: 1, subkeys: randomBytes(SUBKEYS.length * KEY_BYTES) };
}

export function encryptKeyring(keyring: Keyring): Pick<VaultRow, "root_key" | "root_version" | "subkeys"> {
  return {
    root_key: encrypt(keyring.sealKey, `root/${keyring.rootVersion}`, keyring.rootKey),
    root_version: keyring.rootVersion,
    subkeys: encrypt(keyring.rootKey, "subkeys", keyring.subkeys),
  };
}

/** `undefined` if the seal key is not this vault's. The keyring has its own copy of that key. */
export function decryptKeyring(sealKey: Uint8Array, row: VaultRow): Keyring | undefined {
  const rootKey = decrypt(sealKey, `root/${row.root_version}`, row.root_key);
  if (!rootKey) return undefined;
  const subkeys = decrypt(rootKey, "subkeys", row.subkeys);
  if (!subkeys) {
    rootKey.fill(0);
    throw new IntegrityError("vault", "subkeys");
  }
  return { sealKey: Uint8Array.from(sealKey), rootKey, rootVersion: row.root_version, subkeys };
}

export function wipeKeyring(keyring: Keyring): void {
  for (const key of [keyring.sealKey, keyring.rootKey, keyring.subkeys]) key.fill(0);
}
