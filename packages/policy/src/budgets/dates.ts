// A spend ages from when it was mined, by the daemon's clock. Where the block's time disagrees, the later of the two
// holds, so that neither a wrong clock nor a lying provider frees a budget. Only a clock that is then set back, to
// before the date that it gave, has shown itself wrong: the spend moves to its block's time.
import { locks, type Read, type Reader, type RowKey, remembered, type Store, type Tx } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { sql } from "kysely";
import { db, type SpendRow } from "../tables.js";
import { isAuthentic, tagged, verified } from "../tags.js";
import { openBook } from "./book.js";
import { changeBook } from "./open-book.js";
import { recount } from "./recount.js";
import { rewriteTotals } from "./totals.js";

/** What a block's time, and the clocks of several nodes, may differ by in good order. */
const TOLERANCE_MS = 60_000;

/** The time from which a spend ages. */
export async function dateSpend(
  tx: Tx,
  rowKey: RowKey,
  { ref, wallet }: SpendRow,
  { minedAt, blockTime }: { minedAt: number; blockTime: number | undefined },
): Promise<number> {
  if (blockTime === undefined || Math.abs(minedAt - blockTime) <= TOLERANCE_MS) return minedAt;
  if (blockTime > minedAt) return blockTime;
  const row = tagged(rowKey, "doubtful_dates", { ref, wallet, at: minedAt, block_time: blockTime });
  await db(tx)
    .insertInto("doubtful_dates")
    .values(row)
    .onConflict((conflict) => conflict.column("ref").doUpdateSet(row))
    .execute();
  return minedAt;
}

const firstAfter = remembered((reader, { wallet, at }: { wallet: string; at: number }) =>
  db(reader)
    .selectFrom("doubtful_dates")
    .select("ref")
    .where("wallet", "=", wallet)
    .where("at", ">", at)
    .limit(sql.lit(1)),
);

async function moveSpends(tx: Tx, rowKey: RowKey, wallet: Address, after: number): Promise<SpendRow[]> {
  const dates = await db(tx)
    .deleteFrom("doubtful_dates")
    .where("wallet", "=", wallet)
    .where("at", ">", after)
    .returningAll()
    .execute();
  const moved: SpendRow[] = [];
  for (const date of dates.filter((row) => isAuthentic(rowKey, "doubtful_dates", row))) {
    const row = await db(tx).selectFrom("spends").selectAll().where("ref", "=", date.ref).executeTakeFirst();
    if (row?.mined_at !== date.at) continue;
    const spend = tagged(rowKey, "spends", { ...verified(rowKey, "spends", row), mined_at: date.block_time });
    await db(tx)
      .updateTable("spends")
      .set({ mined_at: spend.mined_at, tag: spend.tag })
      .where("ref", "=", spend.ref)
      .execute();
    moved.push(spend);
  }
  return moved;
}

interface Moment {
  readonly wallet: Address;
  readonly now: number;
}

/** All that `correctDates` reads where there is nothing to correct. */
export function datesRead({ wallet, now }: Moment): Read {
  return firstAfter.of({ wallet, at: now + TOLERANCE_MS });
}

/** Dates anew the wallet's spends that a clock that ran ahead put in the future. */
export async function correctDates(
  store: Store,
  rowKey: RowKey,
  { wallet, now }: Moment,
  reader: Reader = store,
): Promise<void> {
  const after = now + TOLERANCE_MS;
  if (!rowKey.available() || (await firstAfter(reader, { wallet, at: after })).length === 0) return;
  await store.transaction(
    async (tx) => {
      await tx.lock(locks.wallet(wallet));
      if ((await firstAfter(tx, { wallet, at: after })).length === 0) return;
      const book = await openBook(tx, rowKey, wallet, null);
      // The totals are about to be made anew from the spends, so none of those may be missing.
      await recount(tx, rowKey, wallet);
      const moved = await moveSpends(tx, rowKey, wallet, after);
      const { written, added } = await rewriteTotals(
        tx,
        rowKey,
        wallet,
        moved.filter(({ settled }) => settled),
      );
      const changed = { ...book.wallet, totals: book.wallet.totals + added };
      changeBook(tx, book, { wallet: changed, writes: moved.length + written });
    },
    { patient: true },
  );
}
