// For people's eyes only. Replies that programs read, and all that is stored, stay exact.
import { formatAmount } from "./amount.js";

/** Never the flattering way: "up" for what leaves or is allowed, "down" for what arrives, is held or is left. */
export type Rounding = "up" | "down";

const SIGNIFICANT_DIGITS = 6;
const LEAST_DECIMALS = 2;
const ROUNDED_MARK = "≈";

/**
 * Unsigned whole units, with or without thousands commas, as six significant digits and at least two decimals. Only a
 * figure that lost digits starts with "≈", and none becomes zero. Any other text comes back as it is.
 */
export function roundAmount(exact: string, direction: Rounding): string {
  const [, whole, fraction = ""] = /^(\d[\d,]*)(?:\.(\d{1,255}))?$/.exec(exact) ?? [];
  if (whole === undefined) return exact;
  const units = BigInt(whole.replaceAll(",", "") + fraction);
  const spare = Math.min(units.toString().length - SIGNIFICANT_DIGITS, fraction.length - LEAST_DECIMALS);
  const step = 10n ** BigInt(Math.max(0, spare));
  const rest = units % step;
  if (rest === 0n) return formatAmount(units, fraction.length, { grouped: true });
  const rounded = direction === "up" ? units - rest + step : units - rest;
  return ROUNDED_MARK + formatAmount(rounded, fraction.length, { grouped: true });
}

const FIGURE = String.raw`\d[\d,]*\.\d+(?= )`;
const LEAVING = new RegExp(
  `(?<=^(?:Send|Sent|Pay|Paid|Swap|Swap at most|Swapped|Wrap|Wrapped|Unwrap|Unwrapped|Allow .+? to spend up to) )${FIGURE}`,
);
const ARRIVING = new RegExp(`(?<= (?:for|for at least|into) )${FIGURE}`, "g");
const EXCHANGE = /^(?:Swap|Wrap|Unwrap)/;

/** An intent's sentence as a headline. A figure stays exact unless the wording says which way it moves. */
export function roundSentence(sentence: string): string {
  const headline = sentence.replace(LEAVING, (figure) => roundAmount(figure, "up"));
  return EXCHANGE.test(sentence) ? headline.replace(ARRIVING, (figure) => roundAmount(figure, "down")) : headline;
}

/** The figures that `roundSentence` rounds, such as "Unrounded: 0.039764202271931678 WETH". Undefined if there are none. */
export function exactFigures(sentence: string): string | undefined {
  const words = sentence.split(" ");
  const shown = roundSentence(sentence).split(" ");
  const figures = words.flatMap((word, index) =>
    word === shown[index] ? [] : [`${word} ${words[index + 1]?.replace(/,$/, "")}`],
  );
  return figures.length > 0 ? `Unrounded: ${figures.join(" and ")}` : undefined;
}
