// An authorization that was used at confirmation depth never changes again, and is seldom read. It moves from
// `authorizations` to a row a third the size, which has short keys for the three questions that are still asked of it.
import { hash } from "node:crypto";
import { IntegrityError, type Reader, type Tx, tables } from "@clavion/store";
import { remembering } from "@clavion/types/internal";
import { type Kysely, type SelectQueryBuilder, sql } from "kysely";
import { abbreviate, compress, decompress, expand } from "../coding/text.js";
import type { IntentTables } from "../intents/tables.js";
import type { AuthorizationRow, AuthorizationTables } from "./tables.js";

type Tables = AuthorizationTables & IntentTables;
export interface Used {
  readonly row: AuthorizationRow & { used_block: number };
  /** Its intent's column of that name. */
  readonly payee: string;
}
interface Purse {
  readonly chainId: number;
  readonly wallet: string;
  readonly token: string;
}

/** The order of a stored body's values. */
const IN_BODY = [
  "chain_id",
  "token",
  "wallet",
  "payee",
  "client_id",
  "nonce",
  "signature",
  "tx_hash",
  "tag",
  "valid_before",
  "signed_at",
  "from_block",
] as const;
/** Those that are left out of it, since its intent has them. */
type Shared = Pick<IntentTables["intents"], "client_id" | "payee" | "tx_hash">;

function db(reader: Reader): Kysely<Tables> {
  return tables<Tables>(reader);
}

function digest(...parts: (string | number)[]): Buffer {
  return hash("sha256", parts.join(" "), "buffer");
}

const keyOfPurse = remembering((purse) => digest(purse).readIntBE(0, 6));

/** Two purses with one key would only count each other's latest payments as still to leave. */
export function purseKey({ chainId, wallet, token }: Purse): number {
  return keyOfPurse(`${chainId} ${wallet} ${token}`);
}

export function nonceKey({ chainId, wallet, token }: Purse, nonce: string): Buffer {
  return digest(chainId, wallet, token, nonce).subarray(0, 16);
}

function hashKey(txHash: string): number {
  return digest(txHash).readIntBE(0, 4);
}

function phrasesOf({ client_id, payee, tx_hash }: Shared): string[] {
  return [client_id, payee, tx_hash ?? ""];
}

export function usedAuthorizations(reader: Reader): SelectQueryBuilder<Tables, "used_authorizations", object> {
  return db(reader).selectFrom("used_authorizations");
}

/** Under the wallet's lock, once each one's intent has been confirmed for good, with the same `tx_hash`. */
export async function retireAuthorizations(tx: Tx, used: readonly Used[]): Promise<void> {
  if (used.length === 0) return;
  const values = used.map(({ row, payee }) => {
    const purse = { chainId: row.chain_id, wallet: row.wallet, token: row.token };
    const json = JSON.stringify(IN_BODY.map((column) => row[column]));
    return {
      intent_id: sql<number>`(select id from intents where ref = ${row.ref})`,
      purse_key: purseKey(purse),
      nonce_key: nonceKey(purse, row.nonce),
      hash_key: row.tx_hash === null ? null : hashKey(row.tx_hash),
      used_block: row.used_block,
      amount: row.amount,
      body: compress(abbreviate(json, phrasesOf({ ...row, payee }))),
    };
  });
  await db(tx)
    .insertInto("used_authorizations")
    .values(values)
    .onConflict((conflict) => conflict.column("intent_id").doNothing())
    .execute();
  const refs = used.map(({ row }) => row.ref);
  await db(tx).deleteFrom("authorizations").where("ref", "in", refs).execute();
}

/** The row as it was, with its tag, which the caller checks. */
export async function findUsed(reader: Reader, ref: string): Promise<AuthorizationRow | undefined> {
  const found = await usedAuthorizations(reader)
    .innerJoin("intents", "intents.id", "intent_id")
    .select(["used_authorizations.body", "used_block", "amount", "client_id", "payee", "tx_hash"])
    .where("ref", "=", ref)
    .executeTakeFirst();
  if (!found) return undefined;
  try {
    const values: unknown[] = JSON.parse(expand(decompress(found.body), phrasesOf(found)));
    const columns = Object.fromEntries(IN_BODY.map((column, at) => [column, values[at]]));
    return { ...columns, ref, amount: found.amount, used_block: found.used_block, open: 0 } as AuthorizationRow;
  } catch {
    throw new IntegrityError("authorizations", ref);
  }
}

export async function usedRefSettledBy(reader: Reader, txHash: string): Promise<string | undefined> {
  const row = await usedAuthorizations(reader)
    .innerJoin("intents", "intents.id", "intent_id")
    .select("ref")
    .where("hash_key", "=", hashKey(txHash))
    .where("tx_hash", "=", txHash)
    .limit(1)
    .executeTakeFirst();
  return row?.ref;
}
