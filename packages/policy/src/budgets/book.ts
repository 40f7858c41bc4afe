import type { Reader, RowKey, Tx } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { db, type GrantRow, type WalletRow } from "../tables.js";
import { tagged } from "../tags.js";
import { type BookRows, type GrantFilter, readBookRows, readRoll } from "./book-rows.js";
import { type OpenBook, openBooks } from "./open-book.js";
import { recount } from "./recount.js";
import { columnsOf, NOTHING } from "./tally.js";

export const ROLL_LOCK = "budget-roll";

/** A wallet's running totals, with the grants that were asked for. */
export interface Book {
  readonly wallet: WalletRow;
  readonly grants: readonly GrantRow[];
}

export function emptyWalletRow(wallet: Address): WalletRow {
  return { wallet, totals: 0, revisions: "{}", was_reset: 0, own_writes: 0, ...columnsOf(NOTHING) };
}

/** If anyone else has written to the wallet's spends or grants, all are checked first. */
async function readChecked(
  reader: Reader,
  rowKey: RowKey,
  wallet: Address,
  filter: GrantFilter,
): Promise<BookRows | undefined> {
  const rows = await readBookRows(reader, rowKey, wallet, filter);
  if (rows && rows.wallet.all_writes !== rows.wallet.own_writes) await recount(reader, rowKey, wallet);
  return rows;
}

/** Reading the rows has saved whatever was changed in them, so they are the whole truth. */
function hold(tx: Tx, rowKey: RowKey, rows: BookRows, filter: GrantFilter): OpenBook {
  const { tag, all_writes, ...wallet } = rows.wallet;
  const stored = { wallet, storedTag: tag, writes: all_writes };
  const book =
    openBooks.get(tx, wallet.wallet) ??
    openBooks.hold(tx, wallet.wallet, {
      rowKey,
      ...stored,
      grants: new Map(),
      unsavedGrants: new Map(),
      chosen: new Map(),
      totals: new Map(),
    });
  Object.assign(book, stored);
  for (const grant of rows.grants) book.grants.set(grant.id, grant);
  book.chosen.set(
    JSON.stringify(filter),
    rows.grants.map(({ id }) => id),
  );
  return book;
}

/** The rows that a decision rests on, all authentic. A transaction reads and checks them once. */
export async function readBook(
  reader: Reader | Tx,
  rowKey: RowKey,
  wallet: Address,
  filter: GrantFilter,
): Promise<Book> {
  const tx = "lock" in reader ? reader : undefined;
  const book = tx && openBooks.get(tx, wallet);
  const chosen = book?.chosen.get(JSON.stringify(filter));
  if (book && chosen) return { wallet: book.wallet, grants: chosen.map((id) => book.grants.get(id) as GrantRow) };
  const rows = await readChecked(reader, rowKey, wallet, filter);
  if (rows && tx) hold(tx, rowKey, rows, filter);
  return rows ?? { wallet: emptyWalletRow(wallet), grants: [] };
}

export async function writeRoll(tx: Tx, rowKey: RowKey, wallets: readonly string[]): Promise<void> {
  const row = tagged(rowKey, "budget_roll", { id: 1, wallets: JSON.stringify([...new Set(wallets)]) });
  await db(tx)
    .insertInto("budget_roll")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
}

async function enrol(tx: Tx, rowKey: RowKey, wallet: Address): Promise<BookRows> {
  await tx.lock(ROLL_LOCK);
  await writeRoll(tx, rowKey, [...(await readRoll(tx, rowKey)), wallet]);
  const row = { ...tagged(rowKey, "wallet_budgets", emptyWalletRow(wallet)), all_writes: 0 };
  await db(tx).insertInto("wallet_budgets").values(row).execute();
  return { wallet: row, grants: [] };
}

/** For a writer, who holds the wallet's lock: the book with that grant in it. It enters a new wallet in the roll. */
export async function openBook(tx: Tx, rowKey: RowKey, wallet: Address, grantId: string | null): Promise<OpenBook> {
  const book = openBooks.get(tx, wallet);
  if (book && (grantId === null || book.grants.has(grantId))) return book;
  const filter = { grantId };
  const rows = (await readChecked(tx, rowKey, wallet, filter)) ?? (await enrol(tx, rowKey, wallet));
  return hold(tx, rowKey, rows, filter);
}
