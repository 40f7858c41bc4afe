import {
  IntegrityError,
  prepared,
  type Read,
  type Reader,
  type RowKey,
  remembered,
  type Tx,
  table,
  tables,
} from "@clavion/store";
import type { Address, Hex } from "@clavion/types/internal";
import { type Kysely, type SelectQueryBuilder, sql } from "kysely";
import type { AuthorizationRow, AuthorizationTables } from "./tables.js";
import { findUsed, nonceKey, purseKey, usedAuthorizations, usedRefSettledBy } from "./used.js";

/** One wallet's authorizations in one token, which are followed together. */
export interface Purse {
  readonly chainId: number;
  readonly wallet: Address;
  readonly token: Address;
}

type Signed = Omit<AuthorizationRow, "tag" | "used_block" | "tx_hash" | "open">;

/** Spelt out, since neither database uses a partial index for a bound value. */
const IS_OPEN = sql<boolean>`open = 1`;

function db(reader: Reader): Kysely<AuthorizationTables> {
  return tables<AuthorizationTables>(reader);
}

function inPurse(
  reader: Reader,
  { chainId, wallet, token }: Purse,
): SelectQueryBuilder<AuthorizationTables, "authorizations", object> {
  return db(reader)
    .selectFrom("authorizations")
    .where((eb) => eb.and({ wallet, chain_id: chainId, token }));
}

function taggedFields(row: Signed): (string | number)[] {
  const { ref, chain_id, wallet, token, nonce, payee, amount, valid_before, from_block, signature } = row;
  return [ref, chain_id, wallet, token, nonce, payee, amount, valid_before, from_block, signature];
}

export function isAuthentic(rowKey: RowKey, row: AuthorizationRow): boolean {
  return rowKey.verify("authorizations", taggedFields(row), row.tag);
}

const authorizations = table<AuthorizationRow>("authorizations");
const rowByRef = authorizations.by("ref");
// Each of these two reads both tables in one statement, so that it can't miss a row on its way from one to the other.
const rowByNonce = prepared((reader, { nonce, key, ...purse }: Purse & { nonce: Hex; key: Buffer }) =>
  inPurse(reader, purse)
    .select("amount")
    .where("nonce", "=", nonce)
    .unionAll(usedAuthorizations(reader).select("amount").where("nonce_key", "=", key)),
);
const amountsAtLarge = remembered(
  (reader, { block, key, ...purse }: Purse & { block: number; key: number }) =>
    inPurse(reader, purse)
      .select(["amount", sql<number>`count(*)`.as("times")])
      .where((eb) => eb.or([eb.and([IS_OPEN, eb("used_block", "is", null)]), eb("used_block", ">", block)]))
      .groupBy("amount")
      .unionAll(
        usedAuthorizations(reader)
          .select(["amount", sql<number>`1`.as("times")])
          .where("purse_key", "=", key)
          .where("used_block", ">", block),
      ),
  {
    after(rows, write, { chainId, wallet, token }) {
      const row = authorizations.insertedBy(write);
      const isInPurse = row?.chain_id === chainId && row.wallet === wallet && row.token === token;
      return row && (isInPurse ? [...rows, { amount: row.amount, times: 1 }] : rows);
    },
  },
);
const unusedCount = remembered(
  (reader, { clientId, since }: { clientId: string; since: number }) =>
    db(reader)
      .selectFrom("authorizations")
      .select(sql<number>`count(*)`.as("count"))
      .where("client_id", "=", clientId)
      .where("signed_at", ">", since)
      .where("used_block", "is", null),
  {
    after(rows, write, { clientId, since }) {
      const row = authorizations.insertedBy(write);
      const counts = row?.client_id === clientId && row.signed_at > since;
      return row && (counts ? [{ count: Number(rows[0]?.count) + 1 }] : rows);
    },
  },
);

function atLarge(
  { chainId, wallet, token }: Purse,
  block = Number.MAX_SAFE_INTEGER,
): Parameters<typeof amountsAtLarge>[1] {
  const purse = { chainId, wallet, token };
  return { ...purse, block, key: purseKey(purse) };
}

/** What `getAuthorization` reads. */
export function authorizationRead(ref: string): Read {
  return rowByRef.of({ ref });
}

/** What `authorizedSum` reads. */
export function authorizedSumRead(purse: Purse, block?: number): Read {
  return amountsAtLarge.of(atLarge(purse, block));
}

/** What `countUnused` reads. */
export function unusedRead(clientId: string, since: number): Read {
  return unusedCount.of({ clientId, since });
}

/** Tells every node of a `LatestSigned`, as JSON. */
export const AUTHORIZATIONS_CHANNEL = "authorizations";

/** A purse, and when its latest open authorization was signed. */
export type LatestSigned = Purse & { readonly signedAt: number };

/** In the signing transaction, under the wallet's lock. */
export function addAuthorization(tx: Tx, rowKey: RowKey, signed: Signed): AuthorizationRow {
  const tag = rowKey.tag("authorizations", taggedFields(signed));
  const row = { tag, used_block: null, tx_hash: null, open: 1, ...signed };
  authorizations.insert(tx, row);
  const { chain_id: chainId, wallet, token, signed_at: signedAt } = signed;
  tx.notify(AUTHORIZATIONS_CHANNEL, JSON.stringify({ chainId, wallet, token, signedAt }));
  return row;
}

/** While the vault is sealed its tag can't be checked. */
export async function getAuthorization(reader: Reader, rowKey: RowKey, ref: string): Promise<AuthorizationRow> {
  const row = (await rowByRef(reader, { ref }))[0] ?? (await findUsed(reader, ref));
  if (!row || (rowKey.available() && !isAuthentic(rowKey, row))) throw new IntegrityError("authorizations", ref);
  return row;
}

/** One of the purchases that a transaction settled. */
export async function refSettledBy(reader: Reader, hash: Hex): Promise<string | undefined> {
  const row = await db(reader)
    .selectFrom("authorizations")
    .select("ref")
    .where("tx_hash", "=", hash)
    .limit(1)
    .executeTakeFirst();
  return row?.ref ?? usedRefSettledBy(reader, hash);
}

export async function isNonceSigned(reader: Reader, purse: Purse, nonce: Hex): Promise<boolean> {
  return (await rowByNonce(reader, { ...purse, nonce, key: nonceKey(purse, nonce) })).length > 0;
}

/** The client's authorizations since then that are still to be used, or never were. */
export async function countUnused(reader: Reader, clientId: string, since: number): Promise<number> {
  const [row] = await unusedCount(reader, { clientId, since });
  return Number(row?.count ?? 0);
}

/** What the wallet's authorizations may still take of a balance that was read at `block`, or else just now. */
export async function authorizedSum(reader: Reader, purse: Purse, block?: number): Promise<bigint> {
  const rows = await amountsAtLarge(reader, atLarge(purse, block));
  return rows.reduce((sum, { amount, times }) => sum + BigInt(amount) * BigInt(times), 0n);
}

/** Each purse with an open authorization. */
export async function openPurses(reader: Reader): Promise<LatestSigned[]> {
  const rows = await db(reader)
    .selectFrom("authorizations")
    .select(["wallet", "chain_id", "token", sql<number>`max(signed_at)`.as("signed_at")])
    .where(IS_OPEN)
    .groupBy(["wallet", "chain_id", "token"])
    .execute();
  return rows.map((row) => ({
    chainId: row.chain_id,
    wallet: row.wallet as Address,
    token: row.token as Address,
    signedAt: row.signed_at,
  }));
}

export function openAuthorizations(reader: Reader, purse: Purse): Promise<AuthorizationRow[]> {
  return inPurse(reader, purse).selectAll().where(IS_OPEN).execute();
}

export function updateAuthorization(
  tx: Tx,
  ref: string,
  change: Pick<AuthorizationRow, "used_block" | "tx_hash" | "open">,
): void {
  authorizations.update(tx, { ref }, change);
}
