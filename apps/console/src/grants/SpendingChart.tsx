import { formatAmount, type RouteReply } from "@clavion/types/internal";
import { grantsApi } from "@clavion/types/internal/api/grants";
import { type ReactNode, useState } from "react";
import { useRead } from "../api/queries.js";
import { Options } from "../ui/Form.js";
import { count } from "../ui/format.js";
import { Panel } from "../ui/Page.js";
import { Rounded } from "../ui/Rounded.js";
import { Loaded } from "../ui/States.js";
import { Name } from "../ui/Text.js";

const RANGES = {
  day: { label: "Last 24 hours", query: { bucket: "1h", buckets: 24 } },
  month: { label: "Last 30 days", query: { bucket: "1d", buckets: 30 } },
  quarter: { label: "Last 90 days", query: { bucket: "1d", buckets: 90 } },
};

const HOUR_MS = 3_600_000;
const DAY = new Intl.DateTimeFormat("en", { month: "short", day: "numeric", timeZone: "UTC" });
const HOUR = new Intl.DateTimeFormat("en", { hour: "2-digit", minute: "2-digit", hourCycle: "h23", timeZone: "UTC" });
const TICK = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

type Spending = RouteReply<typeof grantsApi.spending>;
type Bucket = Spending["buckets"][number];

function when(bucket: Bucket | undefined): string | undefined {
  return bucket && (bucket.to - bucket.from > HOUR_MS ? DAY : HOUR).format(bucket.from);
}

/** The least round figure that is not below `value`. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return ([1, 2, 4, 6, 8].find((step) => step * power >= value) ?? 10) * power;
}

/** With an unlimited allowance in it, a sum is beyond what any one amount may be. */
function baseUnits(amount: string, decimals: number): bigint {
  const [whole = "", fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(decimals, "0"));
}

function Bars({ spending: { asset, buckets }, counted }: { spending: Spending; counted: string }): ReactNode {
  const [pointed, setPointed] = useState<number>();
  const total = buckets.reduce((sum, { amount }) => sum + baseUnits(amount, asset.decimals), 0n);
  const payments = buckets.reduce((sum, bucket) => sum + bucket.count, 0);
  const top = roundUp(Math.max(...buckets.map(({ amount }) => Number(amount))) || 1);
  const focus = buckets.find(({ from }) => from === pointed);
  return (
    <div className="padded stack figure">
      <p className="muted">
        <strong className="headline-figure">
          <Rounded amount={focus?.amount ?? formatAmount(total, asset.decimals)} direction="up" />{" "}
          <Name text={asset.symbol} />
        </strong>
        in {count(focus?.count ?? payments, counted)}
        {focus && `, ${when(focus)}`}
      </p>
      <div className="chart muted">
        <div className="chart-scale" aria-hidden>
          {[top, top / 2, 0].map((tick) => (
            <span key={tick}>{TICK.format(tick)}</span>
          ))}
        </div>
        <ol className="chart-bars" onPointerLeave={() => setPointed(undefined)}>
          {buckets.map((bucket) => (
            <li key={bucket.from} aria-hidden={bucket.count === 0} onPointerEnter={() => setPointed(bucket.from)}>
              {bucket.count > 0 && <i style={{ height: `${(100 * Number(bucket.amount)) / top}%` }} />}
              <span className="unseen">{`${when(bucket)}: ${bucket.amount}`}</span>
            </li>
          ))}
        </ol>
        <div className="chart-times" aria-hidden>
          <span>{when(buckets[0])}</span>
          <span>{when(buckets[Math.floor(buckets.length / 2)])}</span>
          <span>{when(buckets.at(-1))} UTC</span>
        </div>
      </div>
    </div>
  );
}

export function SpendingChart({ grantId, counted }: { grantId: string; counted: string }): ReactNode {
  const [range, setRange] = useState<keyof typeof RANGES>("month");
  const input = { params: { id: grantId }, query: RANGES[range].query };
  const spending = useRead(grantsApi.spending, input, { keepPrevious: true });
  const chooser = (
    <select
      className="input"
      aria-label="Range"
      value={range}
      onChange={(e) => setRange(e.target.value as typeof range)}
    >
      <Options choices={Object.entries(RANGES).map(([key, { label }]) => [key, label])} />
    </select>
  );
  return (
    <Panel title="Spending" actions={chooser}>
      <Loaded query={spending} what="Spending">
        {(data) => <Bars spending={data} counted={counted} />}
      </Loaded>
    </Panel>
  );
}
