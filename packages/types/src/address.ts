import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import * as z from "zod";
import { remembering } from "./remembering.js";

export type Hex = `0x${string}`;

/** An address in its EIP-55 form. Every address is put in this form at the edge, so `===` compares them. */
export type Address = Hex & { readonly __brand: "Address" };

const SHAPE = /^0x[0-9a-fA-F]{40}$/;

const withChecksum = remembering((digits): Address => {
  const hash = bytesToHex(keccak_256(utf8ToBytes(digits)));
  const cased = digits.replace(/[a-f]/g, (letter, at: number) =>
    hash.charAt(at) >= "8" ? letter.toUpperCase() : letter,
  );
  return `0x${cased}` as Address;
});

function checksummed(text: string): Address {
  return withChecksum(text.slice(2).toLowerCase());
}

function checksumHolds(text: string): boolean {
  const mixedCase = /[a-f]/.test(text) && /[A-F]/.test(text);
  return !mixedCase || checksummed(text) === text;
}

export const addressSchema = z
  .string()
  .regex(SHAPE, { error: "must be an address: 0x and 40 hex digits", abort: true })
  .refine(checksumHolds, { error: "has a wrong EIP-55 checksum; check it for a typing error", abort: true })
  .overwrite((text) => (SHAPE.test(text) ? checksummed(text) : text)) as unknown as z.ZodType<Address, string>;

/** For addresses from the chain, the database or our own source. Input from a caller goes through `addressSchema`. */
export function toAddress(text: string): Address {
  if (!SHAPE.test(text)) throw new TypeError("Not an address: expected 0x and 40 hex digits");
  return checksummed(text);
}

export const ZERO_ADDRESS = `0x${"0".repeat(40)}` as Address;

export const hexSchema = z
  .string()
  .regex(/^0x([0-9a-fA-F]{2})*$/, "must be 0x and whole hex bytes") as unknown as z.ZodType<Hex, string>;

export const hashSchema = z
  .string()
  .regex(/^0x[0-9a-fA-F]{64}$/, "must be a hash: 0x and 64 hex digits")
  .toLowerCase() as unknown as z.ZodType<Hex, string>;
