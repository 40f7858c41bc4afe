import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Hex } from "./address.js";
import { remembering } from "./remembering.js";

const quoted = remembering((key) => JSON.stringify(key));

/**
 * The RFC 8785 form of a JSON value, which is ECMAScript's own with keys sorted by UTF-16 code unit. `undefined` is
 * treated as by `JSON.stringify`. A lone surrogate, which the RFC refuses, is escaped, so that any text can be recorded.
 * Written here because json-canonicalize leaves an object unsorted if it has a key named `toJSON`.
 * A value that JSON has no form for is refused, unless `convert` gives one in its place.
 */
export function canonicalJson(value: unknown, convert?: (value: unknown) => unknown): string {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  if (Array.isArray(value)) return `[${Array.from(value, (item) => canonicalJson(item ?? null, convert)).join(",")}]`;
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    if (convert) return canonicalJson(convert(value));
    throw new TypeError(`JSON has no form for this ${typeof value}`);
  }
  let members = "";
  // The default order is by UTF-16 code units, as the RFC has it.
  for (const key of Object.keys(value as object).sort()) {
    const member = (value as Record<string, unknown>)[key];
    if (member !== undefined) members += `${members && ","}${quoted(key)}:${canonicalJson(member, convert)}`;
  }
  return `{${members}}`;
}

const hashText = remembering((text): Hex => `0x${bytesToHex(keccak_256(utf8ToBytes(text)))}`);

/** keccak-256 of the RFC 8785 form. */
export function canonicalHash(value: unknown): Hex {
  return hashText(canonicalJson(value));
}
