import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { canonicalize } from "json-canonicalize";
import type { Hex } from "./address.js";

/** The RFC 8785 form of a JSON value. */
export function canonicalJson(value: unknown): string {
  return canonicalize(value);
}

/** keccak-256 of the RFC 8785 form. */
export function canonicalHash(value: unknown): Hex {
  return `0x${bytesToHex(keccak_256(utf8ToBytes(canonicalJson(value))))}`;
}
