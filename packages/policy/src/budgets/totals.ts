// What a window holds is all that was ever charged, less what authentic rows show to be older than the window.
// So the cost is one index lookup whatever the history, and a deleted row can only make more look used.

import { prepared, type Read, type Reader, type RowKey, readAhead, remembered, type Tx } from "@clavion/store";
import { sql } from "kysely";
import { db, type SpendRow, type TotalRow } from "../tables.js";
import { tagged, verified } from "../tags.js";
import { accountsOf, shareOf } from "./accounts.js";
import { changeLatestTotal, type OpenBook, writeTotal } from "./open-book.js";
import { columnsOf, minus, plus, type Tally, tallyOf, withAdded } from "./tally.js";

/** Bounds the work of settling out of order. A spend that is later still ages from a later time than it could. */
const MAX_REWRITES = 256;

const INSERT_BATCH = 500;
const FOR_EVER = Number.MAX_SAFE_INTEGER;

export interface Probe {
  /** The wallet's address, one of its fee accounts, or the id of one of its grants. */
  readonly account: string;
  readonly at: number;
}

const latestBy = remembered((reader, { account, at }: Probe) =>
  db(reader)
    .selectFrom("spend_totals")
    .selectAll()
    .where("account", "=", account)
    .where("at", "<=", at)
    .orderBy("at", "desc")
    .limit(sql.lit(1)),
);

async function totalBy(reader: Reader, rowKey: RowKey, { account, at }: Probe): Promise<TotalRow | undefined> {
  const [row] = await latestBy(reader, { account, at });
  return row && verified(rowKey, "spend_totals", row);
}

async function settledBy(reader: Reader, rowKey: RowKey, probe: Probe): Promise<Tally> {
  return tallyOf(await totalBy(reader, rowKey, probe));
}

const unsettledRows = remembered(
  (reader, { wallet, at }: { wallet: string; at: number }) =>
    db(reader)
      .selectFrom("spends")
      .selectAll()
      .where("settled", "=", 0)
      .where("wallet", "=", wallet)
      .where("mined_at", "<=", at)
      .orderBy("mined_at"),
  { after: (rows, write) => (write.kind === "insert" && write.row.mined_at === null ? rows : undefined) },
);

async function unsettledBy(reader: Reader, rowKey: RowKey, wallet: string, at: number): Promise<SpendRow[]> {
  const rows = await unsettledRows(reader, { wallet, at });
  return rows.map((row) => verified(rowKey, "spends", row));
}

/** For each probe, the sum of its account's spends that were mined at or before its time. */
export async function minedBy(
  reader: Reader,
  rowKey: RowKey,
  wallet: string,
  probes: readonly Probe[],
): Promise<Tally[]> {
  if (probes.length === 0) return [];
  const latest = probes.reduce((most, { at }) => Math.max(most, at), -Infinity);
  // Outside a transaction a spend may settle between two statements. In this order that never causes a false refusal.
  const ahead = await readAhead(reader, [
    unsettledRows.of({ wallet, at: latest }),
    ...probes.map(({ account, at }) => latestBy.of({ account, at })),
  ]);
  const unsettled = await unsettledBy(ahead, rowKey, wallet, latest);
  const sums = new Map<string, Tally>();
  for (const { account, at } of probes) {
    if (sums.has(`${account} ${at}`)) continue;
    const shares = unsettled.filter((spend) => Number(spend.mined_at) <= at).map((spend) => shareOf(spend, account));
    sums.set(`${account} ${at}`, shares.reduce(plus, await settledBy(ahead, rowKey, { account, at })));
  }
  return probes.map(({ account, at }) => sums.get(`${account} ${at}`) as Tally);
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
  const unsettled = await unsettledBy(reader, rowKey, wallet, FOR_EVER);
  const settled = await settledBy(reader, rowKey, { account, at: FOR_EVER });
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

interface Settled {
  readonly account: string;
  readonly minedAt: number;
  readonly tally: Tally;
}

/** For a spend that is older than the account's latest total. Returns how many rows it added. */
async function addOutOfOrder(tx: Tx, book: OpenBook, { account, minedAt, tally }: Settled): Promise<number> {
  const { rowKey } = book;
  const later = await totalsSince(tx, { account, at: minedAt });
  for (const row of later) {
    writeTotal(tx, book, withAdded(verified(rowKey, "spend_totals", row), tally), "changed");
  }
  if (later.length === MAX_REWRITES || later.at(-1)?.at === minedAt) return 0;
  const sum = plus(tally, await settledBy(tx, rowKey, { account, at: minedAt }));
  writeTotal(tx, book, { account, at: minedAt, wallet: book.wallet.wallet, ...columnsOf(sum) }, "new");
  return 1;
}

/** What `holdLatestTotal` reads. */
export function latestTotalRead(account: string): Read {
  return latestBy.of({ account, at: FOR_EVER });
}

export async function holdLatestTotal(tx: Tx, { totals, rowKey }: OpenBook, account: string): Promise<void> {
  if (!totals.has(account)) totals.set(account, { row: await totalBy(tx, rowKey, { account, at: FOR_EVER }) });
}

/** Enters a settled spend in the totals of an account whose latest is held. Returns how many rows it added. */
export async function addToTotals(tx: Tx, book: OpenBook, settled: Settled): Promise<number> {
  const { account, minedAt, tally } = settled;
  const latest = book.totals.get(account)?.row;
  if (latest && latest.at > minedAt) {
    const added = await addOutOfOrder(tx, book, settled);
    book.totals.delete(account);
    return added;
  }
  const isNew = latest?.at !== minedAt;
  const row = { account, at: minedAt, wallet: book.wallet.wallet, ...columnsOf(plus(tallyOf(latest), tally)) };
  changeLatestTotal(tx, book, row, isNew);
  return isNew ? 1 : 0;
}

/** An account's totals over `spends`, oldest first, such that they end at `last`. */
function runningTotals(account: string, spends: readonly SpendRow[], last: Tally): TotalRow[] {
  const own = spends.filter((spend) => accountsOf(spend).includes(account));
  let total = own.map((spend) => shareOf(spend, account)).reduce(minus, last);
  const rows = new Map<number, TotalRow>();
  for (const spend of own) {
    const at = Number(spend.mined_at);
    total = plus(total, shareOf(spend, account));
    rows.set(at, { account, at, wallet: spend.wallet, ...columnsOf(total) });
  }
  return [...rows.values()];
}

/** After settled spends were moved to earlier dates: makes their accounts' totals anew from the earliest on. */
export async function rewriteTotals(
  tx: Tx,
  rowKey: RowKey,
  wallet: string,
  moved: readonly SpendRow[],
): Promise<{ written: number; added: number }> {
  if (moved.length === 0) return { written: 0, added: 0 };
  const from = moved.reduce((earliest, spend) => Math.min(earliest, Number(spend.mined_at)), Infinity);
  const since = await db(tx)
    .selectFrom("spends")
    .selectAll()
    .where("settled", "=", 1)
    .where("wallet", "=", wallet)
    .where("mined_at", ">=", from)
    .orderBy("mined_at")
    .execute();
  const spends = since.map((row) => verified(rowKey, "spends", row));
  let [deleted, inserted] = [0, 0];
  for (const account of new Set(moved.flatMap(accountsOf))) {
    const last = await settledBy(tx, rowKey, { account, at: FOR_EVER });
    const gone = await db(tx)
      .deleteFrom("spend_totals")
      .where("account", "=", account)
      .where("at", ">=", from)
      .returning("at")
      .execute();
    const rows = runningTotals(account, spends, last).map((row) => tagged(rowKey, "spend_totals", row));
    for (let start = 0; start < rows.length; start += INSERT_BATCH) {
      await db(tx)
        .insertInto("spend_totals")
        .values(rows.slice(start, start + INSERT_BATCH))
        .execute();
    }
    deleted += gone.length;
    inserted += rows.length;
  }
  return { written: deleted + inserted, added: inserted - deleted };
}
