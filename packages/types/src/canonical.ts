import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Hex } from "./address.js";
import { remembering } from "./remembering.js";

/**
 * The RFC 8785 form of a JSON value, which is ECMAScript's own with keys sorted by UTF-16 code unit. `undefined` is
 * treated as by `JSON.stringify`. A lone surrogate, which the RFC refuses, is escaped, so that any text can be recorded.
 * Written here because json-canonicalize leaves an object unsorted if it has a key named `toJSON`.
 */
export function canonicalJson(value: unknown): string {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  if (Array.isArray(value)) return `[${Array.from(value, (item) => canonicalJson(item ?? null)).join(",")}]`;
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw new TypeError(`JSON has no form for this ${typeof value}`);
  }
  const members: string[] = [];
  // The default order is by UTF-16 code units, as the RFC has it.
  for (const key of Object.keys(value as object).sort()) {
    const member = (value as Record<string, unknown>)[key];
    if (member !== undefined) members.push(`${JSON.stringify(key)}:${canonicalJson(member)}`);
  }
  return `{${members.join(",")}}`;
}

const hashText = remembering((text): Hex => `0x${bytesToHex(keccak_256(utf8ToBytes(text)))}`);

/** keccak-256 of the RFC 8785 form. */
export function canonicalHash(value: unknown): Hex {
  return hashText(canonicalJson(value));
}
