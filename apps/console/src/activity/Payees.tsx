import { type PayeeView, type PurchaseStanding, purchasesApi } from "@clavion/types/internal/api/purchases";
import { Globe } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Badge, Tile, type Tone } from "../ui/Badge.js";
import { count, units } from "../ui/format.js";
import { Failure } from "../ui/Notice.js";
import { Panel } from "../ui/Page.js";
import { Pager, useCursor } from "../ui/Paging.js";
import { Rounded } from "../ui/Rounded.js";
import { Hex, Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import "./activity.css";

/** Few, so that what is below them stays in view. */
const PAYEES_AT_ONCE = 5;

const STANDINGS: readonly (readonly [PurchaseStanding, string, Tone])[] = [
  ["waiting", "not signed yet", "warning"],
  ["open", "open", "accent"],
  ["paid", "paid", "success"],
  ["expired", "expired unused", "neutral"],
  ["unsigned", "refused or dropped", "danger"],
];

export function PayeeCounts({ counts }: Pick<PayeeView, "counts">): ReactNode {
  return STANDINGS.filter(([standing]) => counts[standing] > 0).map(([standing, words, tone]) => (
    <Badge key={standing} tone={tone}>
      {count(counts[standing])} {words}
    </Badge>
  ));
}

export function PayeeTotals({ totals }: Pick<PayeeView, "totals">): ReactNode {
  if (totals.length === 0) return <span>Nothing paid</span>;
  return totals.map(({ chainId, chainName, asset, paid, open }) => (
    <span key={`${chainId} ${asset.asset}`} className="figure">
      <Rounded amount={units(paid, asset.decimals)} direction="up" /> <Name text={asset.symbol} /> paid on {chainName}
      {open !== "0" && (
        <>
          , and <Rounded amount={units(open, asset.decimals)} direction="up" /> open
        </>
      )}
    </span>
  ));
}

export function PayeeRows({ payees }: { payees: PayeeView[] }): ReactNode {
  return (
    <ul className="rows">
      {payees.map((group) => (
        <li key={group.payee} className="row">
          <Tile icon={Globe} />
          <div className="row-main">
            <Link className="row-link" href={`/activity/purchases/${group.payee}`}>
              {count(group.count, "purchase")} from <Hex value={group.payee} />
            </Link>
            <div className="cluster muted small payee-totals">
              <PayeeTotals totals={group.totals} />
              <span>
                Latest <Time at={group.latestAt} to="second" />
              </span>
            </div>
          </div>
          <div className="cluster payee-counts">
            <PayeeCounts counts={group.counts} />
          </div>
        </li>
      ))}
    </ul>
  );
}

export function PayeesPanel(): ReactNode {
  const { cursor, pager } = useCursor("");
  const query = { cursor, limit: PAYEES_AT_ONCE };
  const { data, error } = useRead(purchasesApi.payees, { query }, { keepPrevious: true });
  if (!data) return <Failure error={error} title="Purchases unavailable" />;
  if (data.payees.length === 0 && !cursor) return null;
  return (
    <Panel title="Purchases" about="API calls, grouped by payee">
      <PayeeRows payees={data.payees} />
      <Pager {...pager(data.nextCursor)} />
    </Panel>
  );
}
