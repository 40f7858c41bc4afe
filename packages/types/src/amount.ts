import * as z from "zod";
import { ClavionError } from "./errors.js";
import { inertText } from "./text.js";

export const MAX_UINT256 = 2n ** 256n - 1n;
const MAX_AMOUNT_LENGTH = 400;

/** Base units on the wire. */
export const uintSchema = z
  .string()
  .regex(/^[0-9]+$/, { error: "must be a string of digits", abort: true })
  .refine((text) => text.length <= MAX_AMOUNT_LENGTH && BigInt(text) <= MAX_UINT256, "must be below 2^256")
  .overwrite((text) => text.replace(/^0+(?=[0-9])/, ""));

/** With `undefined` or `NaN` here, 1.5 would be read as 15 base units. */
function checkDecimals(decimals: number): void {
  if (!Number.isInteger(decimals) || decimals < 0 || decimals > 255) {
    throw new RangeError(`An asset's decimals must be a whole number from 0 to 255, not ${decimals}`);
  }
}

/**
 * Reads whole units as people write them (`0.25`, `.5`, `1_000`, `1 000`) into base units.
 * It never rounds and never guesses: anything inexact or ambiguous throws, naming the cause.
 */
export function parseAmount(text: string, decimals: number): bigint {
  checkDecimals(decimals);
  const refusal = (cause: string): ClavionError =>
    new ClavionError("bad_request", `Amount "${inertText(text, 40)}" ${cause}`);
  if (text.length > MAX_AMOUNT_LENGTH) throw refusal("is too long.");
  const written = text.trim();
  if (/^[-−]/.test(written)) throw refusal("is negative.");
  if (written.includes(",")) {
    throw refusal("is ambiguous: a comma can mark thousands or decimals. Leave it out, and use a point for decimals.");
  }
  // A space joins digits only as a thousands separator: "1 5" could be two numbers.
  const parts = /^(\d+(?:_\d+)*|[1-9]\d{0,2}(?:[ \u00a0\u202f]\d{3})+)?(?:\.(\d+(?:_\d+)*)?)?$/.exec(written);
  if (!parts || !/\d/.test(written)) throw refusal("is not a plain decimal number, such as 25 or 0.25.");
  const whole = (parts[1] ?? "0").replace(/\D/g, "");
  const fraction = (parts[2] ?? "").replaceAll("_", "").replace(/0+$/, "");
  if (fraction.length > decimals) {
    throw refusal(`has ${fraction.length} decimal places, but this asset has only ${decimals}.`);
  }
  const amount = BigInt(whole + fraction.padEnd(decimals, "0"));
  if (amount > MAX_UINT256) throw refusal("is too large: it must be below 2^256 in base units.");
  return amount;
}

/** Base units as exact whole units. `grouped` adds thousands commas, for people; `parseAmount` reads the plain form. */
export function formatAmount(amount: bigint, decimals: number, options: { grouped?: boolean } = {}): string {
  checkDecimals(decimals);
  const digits = (amount < 0n ? -amount : amount).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const whole = options.grouped ? digits.slice(0, point).replace(/\B(?=(\d{3})+$)/g, ",") : digits.slice(0, point);
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${amount < 0n ? "-" : ""}${whole}${fraction ? `.${fraction}` : ""}`;
}
