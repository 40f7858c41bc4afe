import { bytesType, type Migration } from "@clavion/store";
import { type ColumnDefinitionBuilder, sql } from "kysely";

/** A signed EIP-3009 authorization. Its tag covers what was signed; the rest is found again on the chain. */
export interface AuthorizationRow {
  ref: string;
  client_id: string;
  chain_id: number;
  wallet: string;
  token: string;
  nonce: string;
  payee: string;
  /** Base units. */
  amount: string;
  /** Unix seconds. */
  valid_before: number;
  /** No earlier block can have used it. */
  from_block: number;
  signature: string;
  signed_at: number;
  tag: string;
  /** Where its use was seen. */
  used_block: number | null;
  tx_hash: string | null;
  /** 1 until it is used or has expired, at confirmation depth. */
  open: number;
}

/** What is kept of one that was used at confirmation depth. See used.ts. */
interface UsedRow {
  /** The `id` of its intent's row. */
  intent_id: number;
  purse_key: number;
  nonce_key: Buffer;
  hash_key: number | null;
  used_block: number;
  amount: string;
  /** Its other columns, compressed. */
  body: Buffer;
}

export interface AuthorizationTables {
  used_authorizations: UsedRow;
  authorizations: AuthorizationRow;
}

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

export const migrations: Migration[] = [
  {
    name: "core/003-authorizations",
    async up({ db: { schema } }) {
      await schema
        .createTable("authorizations")
        .addColumn("ref", "text", (column) => column.primaryKey())
        .addColumn("client_id", "text", required)
        .addColumn("chain_id", "bigint", required)
        .addColumn("wallet", "text", required)
        .addColumn("token", "text", required)
        .addColumn("nonce", "text", required)
        .addColumn("payee", "text", required)
        .addColumn("amount", "text", required)
        .addColumn("valid_before", "bigint", required)
        .addColumn("from_block", "bigint", required)
        .addColumn("signature", "text", required)
        .addColumn("signed_at", "bigint", required)
        .addColumn("tag", "text", required)
        .addColumn("used_block", "bigint")
        .addColumn("tx_hash", "text")
        .addColumn("open", "integer", required)
        .addUniqueConstraint("authorizations_nonce", ["nonce", "wallet", "chain_id", "token"])
        .execute();
      await schema
        .createIndex("authorizations_open")
        .on("authorizations")
        .columns(["wallet", "chain_id", "token"])
        .where(sql.ref("open"), "=", 1)
        .execute();
      await schema
        .createIndex("authorizations_unused")
        .on("authorizations")
        .columns(["client_id", "signed_at"])
        .where(sql.ref("used_block"), "is", null)
        .execute();
      await schema
        .createIndex("authorizations_used")
        .on("authorizations")
        .columns(["wallet", "chain_id", "token", "used_block"])
        .execute();
      await schema
        .createIndex("authorizations_hash")
        .on("authorizations")
        .column("tx_hash")
        .where(sql.ref("tx_hash"), "is not", null)
        .execute();
    },
  },
  {
    name: "core/010-used-authorizations",
    async up(tx) {
      await tx.db.schema
        .createTable("used_authorizations")
        // On SQLite only an `integer` key is the row's own id, and needs no index.
        .addColumn("intent_id", tx.dialect === "sqlite" ? "integer" : "bigint", (column) => column.primaryKey())
        .addColumn("purse_key", "bigint", required)
        .addColumn("nonce_key", bytesType(tx), (column) => column.notNull().unique())
        .addColumn("hash_key", "integer")
        .addColumn("used_block", "bigint", required)
        .addColumn("amount", "text", required)
        .addColumn("body", bytesType(tx), required)
        .execute();
      await sql`create index used_authorizations_block on used_authorizations (purse_key, used_block)`.execute(tx.db);
      await sql`create index used_authorizations_hash on used_authorizations (hash_key)`.execute(tx.db);
    },
  },
];
