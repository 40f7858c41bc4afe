import { type ReactNode, useEffect, useState } from "react";
import { daemonNow } from "../api/http.js";

const DAY = { month: "short", day: "numeric" } as const;
const CLOCK = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;
const FORMATS = {
  date: new Intl.DateTimeFormat("en", { ...DAY, year: "numeric" }),
  minute: new Intl.DateTimeFormat("en", { ...DAY, year: "numeric", ...CLOCK }),
  second: new Intl.DateTimeFormat("en", { ...DAY, ...CLOCK, second: "2-digit" }),
};

/** In this device's time zone, with UTC on hover. */
export function Time({ at, to = "minute" }: { at: number | string; to?: keyof typeof FORMATS }): ReactNode {
  const date = new Date(at);
  const utc: string | null = date.toJSON();
  if (!utc) return String(at);
  return (
    <time dateTime={utc} title={utc}>
      {FORMATS[to].format(date)}
    </time>
  );
}

export function useSecondsUntil(at: number): number {
  const [now, setNow] = useState(daemonNow);
  useEffect(() => {
    const timer = setInterval(() => setNow(daemonNow()), 1000);
    return () => clearInterval(timer);
  }, []);
  return Math.max(0, Math.floor((at - now) / 1000));
}
