import { locks, type RowKey, type Store } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { openBook } from "../../packages/policy/dist/budgets/book.js";
import { changeBook } from "../../packages/policy/dist/budgets/open-book.js";
import { columnsOf, type Tally, walletShare, withAdded } from "../../packages/policy/dist/budgets/tally.js";
import { db } from "../../packages/policy/dist/tables.js";
import { tagged } from "../../packages/policy/dist/tags.js";

const BATCH = 1000;

interface Seed {
  readonly wallet: Address;
  readonly grantId?: string;
  readonly spends: number;
  /** They are mined one millisecond or more apart, evenly over this span. */
  readonly from: number;
  readonly to: number;
}

/** Gives a wallet that has none a history of valid, settled spends, each of one base unit and one wei in fees. */
export async function seedSpends(
  store: Store,
  rowKey: RowKey,
  { wallet, grantId, spends, from, to }: Seed,
): Promise<void> {
  const step = Math.floor((to - from) / spends);
  if (step < 1) throw new Error("The span is too short for so many spends");
  const times = (n: number): Tally => ({ count: BigInt(n), amount: BigInt(n), fee: BigInt(n) });
  const accounts = grantId ? [wallet, grantId] : [wallet];
  await store.transaction(async (tx) => {
    await tx.lock(locks.wallet(wallet));
    const book = await openBook(tx, rowKey, wallet, grantId ?? null);
    if (book.wallet.count !== "0") throw new Error("Seed a wallet before its first payment");
    for (let done = 0; done < spends; done += BATCH) {
      const numbers = Array.from({ length: Math.min(BATCH, spends - done) }, (_, n) => done + n + 1);
      const spend = { wallet, grant_id: grantId ?? null, settled: 1, ...columnsOf(times(1)) };
      await db(tx)
        .insertInto("spends")
        .values(
          numbers.map((n) =>
            tagged(rowKey, "spends", { ...spend, ref: crypto.randomUUID(), mined_at: from + n * step }),
          ),
        )
        .execute();
      for (const account of accounts) {
        const total = (n: number): Tally => (account === wallet ? walletShare(times(n)) : times(n));
        await db(tx)
          .insertInto("spend_totals")
          .values(
            numbers.map((n) =>
              tagged(rowKey, "spend_totals", { account, wallet, at: from + n * step, ...columnsOf(total(n)) }),
            ),
          )
          .execute();
      }
    }
    const grant = book.grants.get(grantId);
    changeBook(tx, book, {
      wallet: { ...withAdded(book.wallet, walletShare(times(spends))), totals: spends * accounts.length },
      grant: grant && withAdded(grant, times(spends)),
      writes: spends * (accounts.length + 1),
    });
  });
}
