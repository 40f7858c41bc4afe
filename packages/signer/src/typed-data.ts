// EIP-712. Digests are made inside this package, so that no caller can have a bare hash signed.
import { type Hex, type MessageDomain, remembering } from "@clavion/types/internal";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { signDigest } from "./ecdsa.js";

const hashText = remembering((text): Uint8Array => keccak_256(utf8ToBytes(text)));

export function word(value: string | number): Uint8Array {
  const integer = BigInt(value);
  if (integer < 0n || integer >= 2n ** 256n) throw new RangeError(`${value} does not fit an authorization's field`);
  return hexToBytes(integer.toString(16).padStart(64, "0"));
}

export function hashStruct(type: string, fields: readonly Uint8Array[]): Uint8Array {
  return keccak_256(concatBytes(hashText(type), ...fields));
}

function separatorOf({ name, version, chainId, verifyingContract }: MessageDomain): Uint8Array {
  const place = [word(chainId), word(verifyingContract)];
  if (version === undefined) {
    return hashStruct("EIP712Domain(string name,uint256 chainId,address verifyingContract)", [
      hashText(name),
      ...place,
    ]);
  }
  const type = "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)";
  return hashStruct(type, [hashText(name), hashText(version), ...place]);
}

/** EIP-191, as r, s and v. The leading 0x19 keeps it from ever being a transaction. */
export function signPrefixed(key: Uint8Array, ...parts: Uint8Array[]): Hex {
  const digest = keccak_256(concatBytes(Uint8Array.of(0x19), ...parts));
  const { rs, yParity } = signDigest(key, digest);
  return `0x${bytesToHex(Uint8Array.of(...rs, 27 + yParity))}`;
}

export function signStruct(key: Uint8Array, domain: MessageDomain, struct: Uint8Array): Hex {
  return signPrefixed(key, Uint8Array.of(0x01), separatorOf(domain), struct);
}
