import { locks, type RowKey, type Store } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { openBook } from "../../packages/policy/dist/budgets/book.js";
import { changeBook } from "../../packages/policy/dist/budgets/open-book.js";
import { columnsOf, NOTHING } from "../../packages/policy/dist/budgets/tally.js";
import { db } from "../../packages/policy/dist/tables.js";
import { tagged } from "../../packages/policy/dist/tags.js";

const BATCH = 1000;

interface Seed {
  readonly wallet: Address;
  readonly clientId: string;
  readonly grants: number;
  readonly terms: object;
  readonly lapsedAt: number;
}

/** Gives a client valid, unused grants that have lapsed: every other one revoked, the rest expired. */
export async function seedGrants(
  store: Store,
  rowKey: RowKey,
  { wallet, clientId, grants, terms, lapsedAt }: Seed,
): Promise<void> {
  const rows = Array.from({ length: grants }, (_, n) =>
    tagged(rowKey, "grants", {
      id: crypto.randomUUID(),
      client_id: clientId,
      wallet,
      terms: JSON.stringify(n % 2 ? terms : { ...terms, validUntil: lapsedAt }),
      created_at: lapsedAt - 1,
      revoked_at: n % 2 ? lapsedAt : null,
      revision: 1,
      ...columnsOf(NOTHING),
    }),
  );
  await store.transaction(async (tx) => {
    await tx.lock(locks.wallet(wallet));
    const book = await openBook(tx, rowKey, wallet, null);
    for (let done = 0; done < grants; done += BATCH) {
      await db(tx)
        .insertInto("grants")
        .values(rows.slice(done, done + BATCH))
        .execute();
    }
    const sums = JSON.parse(book.wallet.revisions);
    const revisions = JSON.stringify({ ...sums, [clientId]: (sums[clientId] ?? 0) + grants });
    changeBook(tx, book, { wallet: { ...book.wallet, revisions }, writes: grants });
  });
}
