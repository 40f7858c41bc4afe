import { formatAmount } from "@clavion/types/internal";

// Figures have one form whatever the browser's language, as in the daemon's sentences: 1,000 is never one.
export function count(value: number, noun?: string): string {
  const figure = value.toLocaleString("en-US");
  return noun ? `${figure} ${noun}${value === 1 ? "" : "s"}` : figure;
}

/** Base units as exact whole units. */
export function units(baseUnits: string, decimals: number): string {
  return formatAmount(BigInt(baseUnits), decimals, { grouped: true });
}

/** Whole units with thousands commas. */
export function grouped(amount: string): string {
  return amount.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function walletName(wallet: { label: string | null }): string {
  return wallet.label ?? "Unlabelled wallet";
}

const UNITS: Record<string, string> = { s: "second", m: "minute", h: "hour", d: "day", w: "week" };

/** "24h" as "24 hours". */
export function windowWords(window: string): string {
  return count(Number.parseInt(window, 10), UNITS[window.slice(-1)]);
}
