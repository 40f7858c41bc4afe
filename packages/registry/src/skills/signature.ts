import { type Address, canonicalHash, type Hex, toAddress } from "@clavion/types/internal";
import type { Manifest } from "@clavion/types/internal/api/skills";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";

type Unsigned = Omit<Manifest, "signature">;

/** Ethereum adds this to the recovery bit, and puts it last where noble puts it first. */
const V_OFFSET = 27;

export function manifestHashOf(manifest: Unsigned): Hex {
  return canonicalHash({ ...manifest, signature: undefined });
}

function digestOf(manifest: Unsigned): Uint8Array {
  return hexToBytes(manifestHashOf(manifest).slice(2));
}

function addressOf(uncompressedKey: Uint8Array): Address {
  return toAddress(`0x${bytesToHex(keccak_256(uncompressedKey.subarray(1)).subarray(-20))}`);
}

/** `undefined` where the bytes are not a private key. */
export function publisherAddressOf(privateKey: Uint8Array): Address | undefined {
  return secp256k1.utils.isValidSecretKey(privateKey)
    ? addressOf(secp256k1.getPublicKey(privateKey, false))
    : undefined;
}

export function signManifest(manifest: Unsigned, privateKey: Uint8Array): Manifest {
  const [recovery = 0, ...rs] = secp256k1.sign(digestOf(manifest), privateKey, { prehash: false, format: "recovered" });
  return { ...manifest, signature: `0x${bytesToHex(Uint8Array.of(...rs, recovery + V_OFFSET))}` };
}

/** `undefined` where the signature is malformed. */
export function signerOf(manifest: Manifest): Address | undefined {
  const [, rs, v] = /^0x(.{128})(1[bc])$/i.exec(manifest.signature) ?? [];
  if (!rs || !v) return undefined;
  try {
    const signature = secp256k1.Signature.fromHex(rs, "compact").addRecoveryBit(Number.parseInt(v, 16) - V_OFFSET);
    return addressOf(signature.recoverPublicKey(digestOf(manifest)).toBytes(false));
  } catch {
    return undefined;
  }
}
