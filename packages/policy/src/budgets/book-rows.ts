import { type Read, type Reader, type RowKey, remembered } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { type RawBuilder, sql } from "kysely";
import { db, type GrantRow, type Tagged, type WalletRow } from "../tables.js";
import { COLUMNS, damaged, verified } from "../tags.js";

/** A wallet's running totals with some or all of its grants, as one moment saw them. */
export interface BookRows {
  readonly wallet: Tagged<WalletRow> & { all_writes: number };
  readonly grants: Tagged<GrantRow>[];
}

/** A client's grants. With `only`, just those ids, given what the revisions of the rest add up to. */
interface ClientFilter {
  readonly clientId: string;
  readonly only?: { readonly open: readonly string[]; readonly revisions: number };
}

/** Which grants to read: one client's, one alone or none, or all. */
export type GrantFilter = ClientFilter | { readonly grantId: string | null } | "all";

/** A wallet's columns, and those of one grant after `g_`. */
type Joined = Record<string, unknown>;

const GRANT_COLUMNS = [...COLUMNS.grants, "tag"];
const GRANT_SELECTION = sql.raw(GRANT_COLUMNS.map((column) => `g."${column}" as g_${column}`).join(", "));

export function revisionsOf(wallet: WalletRow): Record<string, number> {
  return JSON.parse(wallet.revisions);
}

export async function readRoll(reader: Reader, rowKey: RowKey): Promise<string[]> {
  const row = await db(reader).selectFrom("budget_roll").selectAll().where("id", "=", 1).executeTakeFirst();
  return JSON.parse(verified(rowKey, "budget_roll", row).wallets);
}

function checkRevisions({ wallet, grants }: BookRows, filter: GrantFilter): void {
  const expected = revisionsOf(wallet);
  if (filter !== "all" && "grantId" in filter) {
    if (filter.grantId && grants.length === 0) throw damaged("grants", filter.grantId);
    return;
  }
  const clients =
    filter === "all" ? [...Object.keys(expected), ...grants.map((row) => row.client_id)] : [filter.clientId];
  const unread = filter === "all" ? 0 : (filter.only?.revisions ?? 0);
  for (const client of new Set(clients)) {
    const sum = grants.reduce((total, row) => total + (row.client_id === client ? row.revision : 0), unread);
    if (sum !== (expected[client] ?? 0)) throw damaged("grants", `client ${client} on ${wallet.wallet}`);
  }
}

function withGrants(wallet: Address, chosen: RawBuilder<unknown>): RawBuilder<Joined> {
  // One statement, so that the two tables agree even outside a transaction.
  return sql`select w.*, ${GRANT_SELECTION} from wallet_budgets w left join grants g on ${chosen} where w.wallet = ${wallet}`;
}

function chosenBy(filter: GrantFilter): RawBuilder<unknown> {
  if (filter === "all") return sql`g.wallet = w.wallet`;
  if ("grantId" in filter) return sql`g.wallet = w.wallet and g.id = ${filter.grantId}`;
  if (!filter.only) return sql`g.wallet = w.wallet and g.client_id = ${filter.clientId}`;
  // By id alone, so that no plan can go through the wallet's other grants. The null keeps the list from being empty.
  return sql`g.id in (${sql.join([null, ...filter.only.open])})`;
}

export const withOneGrant = remembered((reader, { wallet, grantId }: { wallet: Address; grantId: string | null }) => ({
  compile: () => withGrants(wallet, chosenBy({ grantId })).compile(reader.db),
}));

/** No rows for a client with an archive, who may have thousands of lapsed grants. */
const unarchived = remembered((reader, { wallet, clientId }: { wallet: Address; clientId: string }) => ({
  compile: () =>
    sql<Joined>`${withGrants(wallet, chosenBy({ clientId }))}
      and not exists (select 1 from grant_archives where wallet = ${wallet} and client_id = ${clientId})`.compile(
      reader.db,
    ),
}));

/** What the book of a client without an archive is read from. */
export function clientsBookRead(wallet: Address, clientId: string): Read {
  return unarchived.of({ wallet, clientId });
}

async function readAfresh(reader: Reader, wallet: Address, filter: GrantFilter): Promise<Joined[]> {
  return (await withGrants(wallet, chosenBy(filter)).execute(reader.db)).rows;
}

async function rowsOf(reader: Reader, wallet: Address, filter: GrantFilter): Promise<readonly Joined[]> {
  if (filter === "all") return readAfresh(reader, wallet, filter);
  if ("grantId" in filter) return withOneGrant(reader, { wallet, grantId: filter.grantId });
  const rows = filter.only ? [] : await unarchived(reader, { wallet, clientId: filter.clientId });
  return rows.length > 0 ? rows : readAfresh(reader, wallet, filter);
}

function bookOf(rowKey: RowKey, rows: readonly Joined[], filter: GrantFilter): BookRows | undefined {
  const [first] = rows;
  if (!first) return undefined;
  const pick = <Row>(row: Record<string, unknown>, columns: string[], prefix = ""): Row =>
    Object.fromEntries(columns.map((column) => [column, row[prefix + column]])) as Row;
  const head = pick<BookRows["wallet"]>(first, [...COLUMNS.wallet_budgets, "tag", "all_writes"]);
  const book = {
    wallet: verified(rowKey, "wallet_budgets", head),
    grants: rows
      .filter((row) => row.g_wallet !== null)
      .map((row) => verified(rowKey, "grants", pick<Tagged<GrantRow>>(row, GRANT_COLUMNS, "g_"))),
  };
  checkRevisions(book, filter);
  return book;
}

/** Authenticated rows, or undefined for a wallet that never had a spend or a grant. */
export async function readBookRows(
  reader: Reader,
  rowKey: RowKey,
  wallet: Address,
  filter: GrantFilter,
): Promise<BookRows | undefined> {
  const book = bookOf(rowKey, await rowsOf(reader, wallet, filter), filter);
  if (book || !(await readRoll(reader, rowKey)).includes(wallet)) return book;
  // The wallet's first spend may have committed between the two reads.
  const again = bookOf(rowKey, await readAfresh(reader, wallet, filter), filter);
  if (!again) throw damaged("wallet_budgets", wallet);
  return again;
}
