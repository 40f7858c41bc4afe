import * as z from "zod";
import type { Address } from "./address.js";
import { formatAmount } from "./amount.js";
import type { Rounding } from "./rounding.js";

/**
 * Dollars are counted in millionths. Where an asset's address is wanted they have 840, their number in ISO 4217, as
 * they do in Chainlink's contracts.
 */
export const USD = {
  asset: "0x0000000000000000000000000000000000000348" as Address,
  symbol: "USD",
  decimals: 6,
  listed: true,
} as const;

const CENT = 10_000n;

/** Dollars for one base unit of an asset, exactly: a feed's answer, times ten to a negative power. */
export type Price = `${bigint}e-${number}`;

/** What a feed says of an asset. With a `problem`, `price` is only its last answer, if it has one above zero. */
export type Pricing =
  | { readonly price: Price; readonly problem?: undefined }
  | { readonly price?: Price | undefined; readonly problem: string };

/** Base units as millionths of a dollar. */
export function inDollars(amount: bigint, price: Price, rounding: Rounding): bigint {
  const [answer = "", exponent = ""] = price.split("e-");
  const scale = 10n ** BigInt(exponent);
  const exact = amount * BigInt(answer) * 10n ** BigInt(USD.decimals);
  return (rounding === "up" ? exact + scale - 1n : exact) / scale;
}

/** As replies give it, in dollars. Undefined without a price that can be trusted. */
export function worthOf(amount: bigint, pricing: Pricing | undefined, rounding: Rounding): string | undefined {
  if (!pricing || pricing.problem !== undefined) return undefined;
  return formatAmount(inDollars(amount, pricing.price, rounding), USD.decimals);
}

/** Reads back what `worthOf` wrote, which may be beyond 2^256. */
export function millionthsOf(dollars: string): bigint {
  const [whole = "", fraction = ""] = dollars.split(".");
  return BigInt(whole + fraction.padEnd(USD.decimals, "0"));
}

/** For people, to the cent and marked as approximate. What is paid is rounded up, and what is held or bought down. */
export function dollarText(dollars: string, rounding: Rounding): string {
  const millionths = millionthsOf(dollars);
  if (millionths > 0n && millionths < CENT) return "<$0.01";
  const cents = (rounding === "up" ? millionths + CENT - 1n : millionths) / CENT;
  return `≈$${formatAmount(cents / 100n, 0, { grouped: true })}.${String(cents % 100n).padStart(2, "0")}`;
}

/** `text`, followed by its worth where that is known. */
export function withWorth(text: string, dollars: string | undefined, rounding: Rounding): string {
  return dollars === undefined || dollars === "0" ? text : `${text} (${dollarText(dollars, rounding)})`;
}

export const worthSchema = z
  .object({
    amount: z.string().optional().describe("Of `amount`; for a swap or for calls, of what is expected to leave"),
    bought: z.string().optional().describe("Of what a swap is expected to buy"),
    fee: z.string().optional(),
    maxFee: z.string().optional(),
  })
  .describe("Approximate, in US dollars, by Chainlink's prices. What has no fresh price is left out");
export type Worth = z.output<typeof worthSchema>;

/** A payment's worth as every card words it. */
export function worthText({ usd, assetOut }: { usd?: Worth | undefined; assetOut?: unknown }): string | undefined {
  const paid = usd?.amount && dollarText(usd.amount, "up");
  if (!assetOut) return paid;
  const bought = usd?.bought && dollarText(usd.bought, "down");
  return [paid && `${paid} sold`, bought && `${bought} bought`].filter(Boolean).join(", ") || undefined;
}
