import * as z from "zod";

const UNITS = [
  { letter: "w", noun: "week", ms: 604_800_000 },
  { letter: "d", noun: "day", ms: 86_400_000 },
  { letter: "h", noun: "hour", ms: 3_600_000 },
  { letter: "m", noun: "minute", ms: 60_000 },
  { letter: "s", noun: "second", ms: 1000 },
] as const;

const SHORTEST_WAIT_MS = 30_000;
export const LONGEST_WAIT_MS = 7 * 86_400_000;
const HINT = 'must be a length of time from "30s" to "7d", such as "15m" or "8h"';

/** Of text that `waitSchema` has accepted. */
export function waitMs(wait: string): number {
  const unit = UNITS.find(({ letter }) => wait.endsWith(letter));
  if (!unit) throw new TypeError(`Not a length of time: ${wait}`);
  return Number(wait.slice(0, -1)) * unit.ms;
}

/** How long a request waits for a person. A capital M is left out: it could mean minutes or months. */
export const waitSchema = z
  .string(HINT)
  .regex(/^ *[1-9]\d{0,5} ?[smhdwSHDW] *$/, { error: HINT, abort: true })
  .overwrite((text) => text.replaceAll(" ", "").toLowerCase())
  .refine((wait) => waitMs(wait) >= SHORTEST_WAIT_MS && waitMs(wait) <= LONGEST_WAIT_MS, HINT);

/** Its two largest units, such as "7 hours 59 minutes". It never says more time than there is. */
export function durationText(ms: number): string {
  const units = UNITS.slice(1);
  const first = units.findIndex((unit) => ms >= unit.ms);
  if (first === -1) return "0 seconds";
  const parts: string[] = [];
  let rest = ms;
  for (const unit of units.slice(first, first + 2)) {
    const count = Math.floor(rest / unit.ms);
    rest -= count * unit.ms;
    if (count > 0) parts.push(`${count} ${unit.noun}${count === 1 ? "" : "s"}`);
  }
  return parts.join(" ");
}
