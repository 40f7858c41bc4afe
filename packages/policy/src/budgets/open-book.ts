// A wallet's running totals while a transaction works on them. However many spends it records, each row is checked
// once, and tagged and written once.
import { type Drafts, drafts, keep, type RowKey, type Tx, table } from "@clavion/store";
import { sql } from "kysely";
import { db, type GrantRow, type Tagged, type TotalRow, type WalletRow } from "../tables.js";
import { tagged } from "../tags.js";
import { revisionsOf } from "./book-rows.js";

/** How a row stands to the database's. */
type Unsaved = "new" | "changed";

export interface OpenBook {
  readonly rowKey: RowKey;
  wallet: WalletRow;
  /** Of the wallet's row as the database has it. */
  storedTag: string | null;
  /** What its counter of all writes should stand at, once those that are kept are made. */
  writes: number;
  /** The grants that have been read, by id. */
  readonly grants: Map<string, GrantRow>;
  readonly unsavedGrants: Map<string, Unsaved>;
  /** The ids that each filter by client has chosen. */
  readonly chosen: Map<string, readonly string[]>;
  /** Each account's latest total, where that has been read. */
  readonly totals: Map<string, { readonly row: TotalRow | undefined; unsaved?: Unsaved | undefined }>;
}

const grants = table<Tagged<GrantRow>>("grants");
const totals = table<Tagged<TotalRow>>("spend_totals");

/** Had anyone written the row since it was read, the null would fail the transaction, though nobody waits for this. */
const updateWallet = keep(
  "wallet_budgets",
  (tx, { wallet, previous, own_writes, ...columns }: Tagged<WalletRow> & { previous: string | null }) =>
    db(tx)
      .updateTable("wallet_budgets")
      .set({ ...columns, own_writes: sql`case when tag = ${previous} then cast(${own_writes} as bigint) end` })
      .where("wallet", "=", wallet),
);

export function writeTotal(
  tx: Tx,
  book: OpenBook,
  { account, at, wallet, count, amount, fee }: TotalRow,
  unsaved: Unsaved,
): void {
  const row = tagged(book.rowKey, "spend_totals", { account, at, wallet, count, amount, fee });
  if (unsaved === "new") totals.insert(tx, row);
  else totals.update(tx, { account, at }, { count, amount, fee, tag: row.tag });
  book.writes += 1;
}

function writeGrant(tx: Tx, book: OpenBook, grant: GrantRow, unsaved: Unsaved): void {
  const row = tagged(book.rowKey, "grants", grant);
  const { id, count, amount, fee, revoked_at, revision, tag } = row;
  if (unsaved === "new") grants.insert(tx, row);
  else grants.update(tx, { id }, { count, amount, fee, revoked_at, revision, tag });
  book.writes += 1;
}

function save(tx: Tx, book: OpenBook): void {
  for (const total of book.totals.values()) {
    if (total.row && total.unsaved) writeTotal(tx, book, total.row, total.unsaved);
    total.unsaved = undefined;
  }
  for (const [id, unsaved] of book.unsavedGrants) writeGrant(tx, book, book.grants.get(id) as GrantRow, unsaved);
  book.unsavedGrants.clear();
  const row = tagged(book.rowKey, "wallet_budgets", { ...book.wallet, own_writes: book.writes });
  updateWallet(tx, { ...row, previous: book.storedTag });
  book.storedTag = row.tag;
}

/** By wallet. */
export const openBooks: Drafts<OpenBook> = drafts(save);

/** Sets an account's latest total: a further one, or the one that is held with more in it. */
export function changeLatestTotal(tx: Tx, book: OpenBook, row: TotalRow, isNew: boolean): void {
  const held = book.totals.get(row.account);
  if (isNew && held?.row && held.unsaved) writeTotal(tx, book, held.row, held.unsaved);
  book.totals.set(row.account, { row, unsaved: isNew ? "new" : (held?.unsaved ?? "changed") });
  openBooks.changed(tx, book, ["spend_totals", "wallet_budgets"]);
}

interface Change {
  readonly wallet?: WalletRow;
  readonly grant?: GrantRow | undefined;
  /** The rows of spends and totals that the caller has written itself. */
  readonly writes?: number;
}

/** For a writer, who holds the wallet's lock. */
export function changeBook(tx: Tx, book: OpenBook, { wallet = book.wallet, grant, writes = 0 }: Change): void {
  book.wallet = wallet;
  book.writes += writes;
  if (grant) {
    const isNew = grant.revision === 0;
    const revisions = revisionsOf(wallet);
    revisions[grant.client_id] = (revisions[grant.client_id] ?? 0) + 1;
    book.wallet = { ...wallet, revisions: JSON.stringify(revisions) };
    book.grants.set(grant.id, { ...grant, revision: grant.revision + 1 });
    if (!book.unsavedGrants.has(grant.id)) book.unsavedGrants.set(grant.id, isNew ? "new" : "changed");
    if (isNew) book.chosen.clear();
  }
  openBooks.changed(tx, book, ["wallet_budgets", "grants"]);
}
