// What a window holds is all that was ever charged, less what authentic rows show to be older than the window.
// So the cost is one index lookup whatever the history, and a deleted row can only make more look used.
import { prepared, type Reader, type RowKey, type Tx } from "@clavion/store";
import { sql } from "kysely";
import { db, type SpendRow, type Tagged, type TotalRow } from "../tables.js";
import { tagged, verified } from "../tags.js";
import { columnsOf, NOTHING, plus, type Tally, tallyOf, walletShare, withAdded } from "./tally.js";

/** Bounds the work of settling out of order. A spend that is later still ages from a later time than it could. */
const MAX_REWRITES = 256;

export interface Probe {
  /** The wallet's address, or the id of one of its grants. */
  readonly account: string;
  readonly at: number;
}

async function settledBy(reader: Reader, rowKey: RowKey, probes: readonly Probe[]): Promise<Tally[]> {
  const lookups = probes.map(
    ({ account, at }) => sql`select * from (select * from spend_totals
      where account = ${account} and at <= ${at} order by at desc limit 1) as latest`,
  );
  const rows: TotalRow[] = [];
  // SQLite takes at most 500 terms in a union.
  for (let from = 0; from < lookups.length; from += 250) {
    const union = sql<Tagged<TotalRow>>`${sql.join(lookups.slice(from, from + 250), sql` union all `)}`;
    rows.push(...(await union.execute(reader.db)).rows.map((row) => verified(rowKey, "spend_totals", row)));
  }
  rows.sort((a, b) => b.at - a.at);
  return probes.map(({ account, at }) => tallyOf(rows.find((row) => row.account === account && row.at <= at)));
}

const unsettledRows = prepared((reader, { wallet, at }: { wallet: string; at: number }) =>
  db(reader)
    .selectFrom("spends")
    .selectAll()
    .where("settled", "=", 0)
    .where("wallet", "=", wallet)
    .where("mined_at", "<=", at)
    .orderBy("mined_at"),
);

async function unsettledBy(reader: Reader, rowKey: RowKey, wallet: string, at: number): Promise<SpendRow[]> {
  const rows = await unsettledRows(reader, { wallet, at });
  return rows.map((row) => verified(rowKey, "spends", row));
}

function shareOf(spend: SpendRow, account: string): Tally {
  if (account === spend.wallet) return walletShare(tallyOf(spend));
  return account === spend.grant_id ? tallyOf(spend) : NOTHING;
}

/** For each probe, the sum of its account's spends that were mined at or before its time. */
export async function minedBy(
  reader: Reader,
  rowKey: RowKey,
  wallet: string,
  probes: readonly Probe[],
): Promise<Tally[]> {
  if (probes.length === 0) return [];
  // Outside a transaction a spend may settle between these reads. In this order that never causes a false refusal.
  const unsettled = await unsettledBy(reader, rowKey, wallet, Math.max(...probes.map(({ at }) => at)));
  const settled = await settledBy(reader, rowKey, probes);
  return probes.map(({ account, at }, index) =>
    unsettled
      .filter((spend) => Number(spend.mined_at) <= at)
      .map((spend) => shareOf(spend, account))
      .reduce(plus, settled[index] as Tally),
  );
}

interface Goal {
  readonly account: string;
  readonly kind: keyof Tally;
  readonly sum: bigint;
  /** A time at which it was not reached yet. */
  readonly after: number;
}

async function settledReaches(reader: Reader, { account, kind, sum, after }: Goal): Promise<number> {
  const [column, digits] = [sql.ref(kind), String(sum)];
  // Decimal text of one length sorts as the numbers do.
  const { rows } = await sql<{ at: number }>`select at from spend_totals where account = ${account}
    and at >= coalesce((select max(at) from spend_totals where account = ${account} and at <= ${after}), 0)
    and (length(${column}) > ${digits.length} or (length(${column}) = ${digits.length} and ${column} >= ${digits}))
    order by at limit 1`.execute(reader.db);
  return rows[0]?.at ?? Infinity;
}

/** The first time by which an account's mined spends add up to `sum`, or Infinity if they don't. It is only advice. */
export async function whenMinedReaches(reader: Reader, rowKey: RowKey, wallet: string, goal: Goal): Promise<number> {
  const { account, kind } = goal;
  const unsettled = await unsettledBy(reader, rowKey, wallet, Number.MAX_SAFE_INTEGER);
  const [settled = NOTHING] = await settledBy(reader, rowKey, [{ account, at: Number.MAX_SAFE_INTEGER }]);
  const reach = async (sum: bigint): Promise<number> => {
    if (sum <= 0n) return 0;
    return sum > settled[kind] ? Infinity : settledReaches(reader, { ...goal, sum });
  };
  let lacking = goal.sum;
  let first = await reach(lacking);
  // Unsettled spends are the most recent as a rule, so this seldom asks more than once.
  for (const spend of unsettled) {
    if (Number(spend.mined_at) >= first) break;
    lacking -= shareOf(spend, account)[kind];
    first = Math.min(first, Math.max(Number(spend.mined_at), await reach(lacking)));
  }
  return first;
}

const totalsSince = prepared((tx, { account, at }: Probe) =>
  db(tx)
    .selectFrom("spend_totals")
    .selectAll()
    .where("account", "=", account)
    .where("at", ">=", at)
    .orderBy("at", "desc")
    .limit(sql.lit(MAX_REWRITES)),
);
const insertTotal = prepared((tx, row: Tagged<TotalRow>) => db(tx).insertInto("spend_totals").values(row));

/** Enters a settled spend in an account's totals. Returns how many rows it wrote, and how many of them are new. */
export async function addToTotals(
  tx: Tx,
  rowKey: RowKey,
  { wallet, account, minedAt, tally }: { wallet: string; account: string; minedAt: number; tally: Tally },
): Promise<{ written: number; added: number }> {
  const later = await totalsSince(tx, { account, at: minedAt });
  for (const row of later) {
    const { count, amount, fee, tag } = tagged(
      rowKey,
      "spend_totals",
      withAdded(verified(rowKey, "spend_totals", row), tally),
    );
    await db(tx)
      .updateTable("spend_totals")
      .set({ count, amount, fee, tag })
      .where("account", "=", account)
      .where("at", "=", row.at)
      .execute();
  }
  if (later.length === MAX_REWRITES || later.at(-1)?.at === minedAt) return { written: later.length, added: 0 };
  const before = await settledBy(tx, rowKey, [{ account, at: minedAt }]);
  const row = { account, at: minedAt, wallet, ...columnsOf(before.reduce(plus, tally)) };
  await insertTotal(tx, tagged(rowKey, "spend_totals", row));
  return { written: later.length + 1, added: 1 };
}
