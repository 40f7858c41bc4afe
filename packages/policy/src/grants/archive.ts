// Lets a payment skip a client's lapsed grants. An archive is believed only if it is authentic and, with the grants that
// it leaves open, adds up to the wallet's own sum of revisions. A missing, forged or older one costs a full read, no more.
import { IntegrityError, type Read, type Reader, type RowKey, remembered, type Tx } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { readBook } from "../budgets/book.js";
import { clientsBookRead } from "../budgets/book-rows.js";
import { db, type GrantRow, type WalletRow } from "../tables.js";
import { isAuthentic, tagged } from "../tags.js";
import { grantOf, hasLapsed, scopesOf } from "./grant.js";

/** Both databases take this many parameters in a statement. */
const MAX_OPEN = 30_000;

interface Archive {
  /** The ids of the grants that are not in it. */
  readonly open: readonly string[];
  /** The sum of the revisions of those that are. */
  readonly revisions: number;
  /** What they were for. */
  readonly scopes: readonly string[];
  /** When the last of them expired. A clock that is set back to before this revives it. */
  readonly expiredBy: number;
}

const EMPTY: Archive = { open: [], revisions: 0, scopes: [], expiredBy: 0 };

interface Holder {
  readonly wallet: Address;
  readonly clientId: string;
  readonly now: number;
}

/** A wallet's row, a client's grants that are not archived, and what is known of the rest. */
interface Holdings {
  readonly wallet: WalletRow;
  readonly grants: readonly GrantRow[];
  readonly archive: Archive;
}

const archiveRow = remembered((reader, { wallet, clientId }: { wallet: string; clientId: string }) =>
  db(reader).selectFrom("grant_archives").selectAll().where("wallet", "=", wallet).where("client_id", "=", clientId),
);

/** What `readHoldings` reads. For a client with an archive it reads once more. */
export function holdingsReads(wallet: Address, clientId: string): Read[] {
  return [archiveRow.of({ wallet, clientId }), clientsBookRead(wallet, clientId)];
}

export async function readHoldings(
  reader: Reader,
  rowKey: RowKey,
  { wallet, clientId, now }: Holder,
): Promise<Holdings> {
  const [row] = await archiveRow(reader, { wallet, clientId });
  const archive: Archive | undefined =
    row && isAuthentic(rowKey, "grant_archives", row) ? JSON.parse(row.archive) : undefined;
  if (archive && archive.expiredBy <= now) {
    try {
      return { ...(await readBook(reader, rowKey, wallet, { clientId, only: archive })), archive };
    } catch (error) {
      // The full read tells an outdated archive from damage.
      if (!(error instanceof IntegrityError)) throw error;
    }
  }
  return { ...(await readBook(reader, rowKey, wallet, { clientId })), archive: EMPTY };
}

/** A grant with a payment in flight will still change, so it stays open. */
async function readyForArchive(tx: Tx, { wallet, now }: Holder, grants: readonly GrantRow[]): Promise<Set<GrantRow>> {
  const lapsed = grants.filter((row) => hasLapsed(grantOf(row), now));
  if (lapsed.length === 0) return new Set();
  const unsettled = await db(tx)
    .selectFrom("spends")
    .select("grant_id")
    .where("settled", "=", 0)
    .where("wallet", "=", wallet)
    .execute();
  const busy = new Set(unsettled.map((spend) => spend.grant_id));
  return new Set(lapsed.filter(({ id }) => !busy.has(id)));
}

/** Brings the archive up to date with `holdings`, which were read in this transaction. It writes only a change. */
export async function archiveLapsed(
  tx: Tx,
  rowKey: RowKey,
  holder: Holder,
  { grants, archive }: Holdings,
): Promise<void> {
  const ready = await readyForArchive(tx, holder, grants);
  const open = grants.filter((row) => !ready.has(row)).map(({ id }) => id);
  const unchanged = ready.size === 0 && (archive === EMPTY || open.length === archive.open.length);
  if (unchanged || open.length > MAX_OPEN) return;

  let { revisions, expiredBy } = archive;
  const scopes = new Set(archive.scopes);
  for (const row of ready) {
    const { terms, revokedAt } = grantOf(row);
    revisions += row.revision;
    if (revokedAt === undefined) expiredBy = Math.max(expiredBy, terms.validUntil ?? 0);
    for (const scope of scopesOf(terms)) scopes.add(scope);
  }
  const next: Archive = { open, revisions, scopes: [...scopes], expiredBy };
  const row = tagged(rowKey, "grant_archives", {
    wallet: holder.wallet,
    client_id: holder.clientId,
    archive: JSON.stringify(next),
  });
  await db(tx)
    .insertInto("grant_archives")
    .values(row)
    .onConflict((conflict) => conflict.columns(["wallet", "client_id"]).doUpdateSet(row))
    .execute();
}
