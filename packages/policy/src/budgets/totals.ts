// What a window holds is all that was ever charged, less what authentic rows show to be older than the window.
// So the cost is one index lookup whatever the history, and a deleted row can only make more look used.
import type { Reader, RowKey, Tx } from "@clavion/store";
import { sql } from "kysely";
import { db, type Tagged, type TotalRow } from "../tables.js";
import { tagged, verified } from "../tags.js";
import { columnsOf, plus, type Tally, tallyOf, walletShare, withAdded } from "./tally.js";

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

/** For each probe, the sum of its account's spends that were mined at or before its time. */
export async function minedBy(
  reader: Reader,
  rowKey: RowKey,
  wallet: string,
  probes: readonly Probe[],
): Promise<Tally[]> {
  if (probes.length === 0) return [];
  // Outside a transaction a spend may settle between these reads. In this order that never causes a false refusal.
  const unsettled = await db(reader)
    .selectFrom("spends")
    .selectAll()
    .where("settled", "=", 0)
    .where("wallet", "=", wallet)
    .where("mined_at", "<=", Math.max(...probes.map(({ at }) => at)))
    .execute();
  for (const row of unsettled) verified(rowKey, "spends", row);
  const settled = await settledBy(reader, rowKey, probes);
  return probes.map(({ account, at }, index) =>
    unsettled
      .filter((row) => row.mined_at !== null && row.mined_at <= at && (account === wallet || account === row.grant_id))
      .map((row) => (account === wallet ? walletShare(tallyOf(row)) : tallyOf(row)))
      .reduce(plus, settled[index] as Tally),
  );
}

/** Enters a settled spend in an account's totals. Returns how many rows it wrote, and how many of them are new. */
export async function addToTotals(
  tx: Tx,
  rowKey: RowKey,
  { wallet, account, minedAt, tally }: { wallet: string; account: string; minedAt: number; tally: Tally },
): Promise<{ written: number; added: number }> {
  const later = await db(tx)
    .selectFrom("spend_totals")
    .selectAll()
    .where("account", "=", account)
    .where("at", ">=", minedAt)
    .orderBy("at", "desc")
    .limit(MAX_REWRITES)
    .execute();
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
  await db(tx)
    .insertInto("spend_totals")
    .values(tagged(rowKey, "spend_totals", row))
    .execute();
  return { written: later.length + 1, added: 1 };
}
