import { locks, type Reader, type RowKey, type Tx } from "@clavion/store";
import { type Address, ClavionError, type GrantId, inertText, newId, type PrincipalId } from "@clavion/types/internal";
import { openBook, readBook } from "../budgets/book.js";
import { readMeters } from "../budgets/meters.js";
import { changeBook } from "../budgets/open-book.js";
import { columnsOf, minus, NOTHING, type Tally } from "../budgets/tally.js";
import { minedBy } from "../budgets/totals.js";
import { db, type GrantRow } from "../tables.js";
import { verified } from "../tags.js";
import { archiveLapsed, readHoldings } from "./archive.js";
import { type Grant, grantBudgets, grantOf, type MeteredGrant, withMeters } from "./grant.js";
import type { GrantTerms } from "./terms.js";

const MIN_ID_PREFIX = 8;

export async function createGrant(
  tx: Tx,
  rowKey: RowKey,
  { clientId, wallet, terms, now }: { clientId: PrincipalId; wallet: Address; terms: GrantTerms; now: number },
): Promise<Grant> {
  await tx.lock(locks.wallet(wallet));
  const book = await openBook(tx, rowKey, wallet, null);
  const holder = { wallet, clientId, now };
  const holdings = await readHoldings(tx, rowKey, holder);
  const grant = {
    id: newId<GrantId>(),
    client_id: clientId,
    wallet,
    terms: JSON.stringify(terms),
    created_at: now,
    revoked_at: null,
    revision: 0,
    ...columnsOf(NOTHING),
  };
  changeBook(tx, book, { grant });
  await archiveLapsed(tx, rowKey, holder, { ...holdings, grants: [...holdings.grants, { ...grant, revision: 1 }] });
  return grantOf(grant);
}

/** By its id, or by the start of it. */
export async function findGrant(reader: Reader, rowKey: RowKey, id: string): Promise<Grant> {
  const prefix = id.trim().toLowerCase();
  const [row, another] =
    prefix.length >= MIN_ID_PREFIX && /^[0-9a-f-]+$/.test(prefix)
      ? await db(reader).selectFrom("grants").selectAll().where("id", "like", `${prefix}%`).limit(2).execute()
      : [];
  if (!row) throw new ClavionError("not_found", `No grant has the id "${inertText(id, 40)}". See: clavion grant list`);
  if (another) throw new ClavionError("conflict", `Several grants' ids begin with ${prefix}. Give the whole id.`);
  return grantOf(verified(rowKey, "grants", row));
}

/** Every signature under a grant holds its wallet's lock, so none follows this. False if it was revoked already. */
export async function revokeGrant(
  tx: Tx,
  rowKey: RowKey,
  { grant, now }: { grant: Grant; now: number },
): Promise<boolean> {
  await tx.lock(locks.wallet(grant.wallet));
  const book = await openBook(tx, rowKey, grant.wallet, grant.id);
  const row = book.grants.get(grant.id);
  if (row?.revoked_at !== null) return false;
  changeBook(tx, book, { grant: { ...row, revoked_at: now } });
  const holder = { wallet: grant.wallet, clientId: grant.clientId, now };
  await archiveLapsed(tx, rowKey, holder, await readHoldings(tx, rowKey, holder));
  return true;
}

/** Which of a wallet's grants: all, one, or a client's. With `open`, those that have lapsed may be left out. */
export interface GrantChoice {
  readonly grantId?: GrantId;
  readonly clientId?: PrincipalId;
  readonly open?: boolean;
}

type Listing = GrantChoice & { wallet: Address; now: number };

async function chosenRows(
  reader: Reader,
  rowKey: RowKey,
  { wallet, now, grantId, clientId, open }: Listing,
): Promise<readonly GrantRow[]> {
  if (grantId) return (await readBook(reader, rowKey, wallet, { grantId })).grants;
  if (clientId && open) return (await readHoldings(reader, rowKey, { wallet, clientId, now })).grants;
  return (await readBook(reader, rowKey, wallet, clientId ? { clientId } : "all")).grants;
}

/** A wallet's grants, lapsed ones included, with what is used of each. */
export async function listGrants(reader: Reader, rowKey: RowKey, listing: Listing): Promise<MeteredGrant[]> {
  const { wallet, now } = listing;
  const grants = (await chosenRows(reader, rowKey, listing)).map(grantOf);
  const meters = await readMeters(reader, rowKey, { wallet, budgets: grants.flatMap(grantBudgets), now });
  return grants.map((grant) => withMeters(grant, meters));
}

/** The last `buckets` spans of `bucketMs`, oldest first. The last also holds what is not mined yet. */
export async function spendingOverTime(
  reader: Reader,
  rowKey: RowKey,
  { grant, bucketMs, buckets, now }: { grant: Grant; bucketMs: number; buckets: number; now: number },
): Promise<(Tally & { from: number; to: number })[]> {
  const starts = Array.from({ length: buckets }, (_, n) => (Math.floor(now / bucketMs) - buckets + 1 + n) * bucketMs);
  const before = await minedBy(
    reader,
    rowKey,
    grant.wallet,
    starts.map((start) => ({ account: grant.id, at: start - 1 })),
  );
  return starts.map((from, n) => ({
    from,
    to: from + bucketMs,
    ...minus(before[n + 1] ?? grant.charged, before[n] ?? NOTHING),
  }));
}
