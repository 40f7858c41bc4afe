import type { Migration } from "@clavion/store";

export interface VaultRow {
  /** Always 1. */
  id: number;
  /** How the seal key comes from the passphrase. */
  kdf: string;
  /** The root key, under the seal key. */
  root_key: string;
  root_version: number;
  /** The subkeys, under the root key. */
  subkeys: string;
  /** Goes up with each seal, so that a node which missed the notification still finds out. */
  seal_count: number;
  /** Passphrases tried since the last right one, and when the latest was. */
  guesses: number;
  guessed_at: number;
}

export interface WalletRow {
  id: string;
  address: string;
  label: string | null;
  created_at: number;
  /** The wallet's key, under the root key. */
  secret: string;
  tag: string;
}

export interface Tables {
  vault: VaultRow;
  vault_root_keys: { version: number; created_at: number; retired_at: number | null };
  vault_exchanges: { id: string; expires_at: number };
  wallets: WalletRow;
}

/** Exclusive to change the vault's row, shared to encrypt under the root key that it names. */
export const VAULT_LOCK = "vault";

export const migrations: Migration[] = [
  {
    name: "signer/001-vault",
    async up({ db }) {
      await db.schema
        .createTable("vault")
        .addColumn("id", "integer", (column) => column.primaryKey())
        .addColumn("kdf", "text", (column) => column.notNull())
        .addColumn("root_key", "text", (column) => column.notNull())
        .addColumn("root_version", "integer", (column) => column.notNull())
        .addColumn("subkeys", "text", (column) => column.notNull())
        .addColumn("seal_count", "integer", (column) => column.notNull())
        .addColumn("guesses", "integer", (column) => column.notNull())
        .addColumn("guessed_at", "bigint", (column) => column.notNull())
        .execute();
      await db.schema
        .createTable("vault_exchanges")
        .addColumn("id", "text", (column) => column.primaryKey())
        .addColumn("expires_at", "bigint", (column) => column.notNull())
        .execute();
      await db.schema
        .createTable("vault_root_keys")
        .addColumn("version", "integer", (column) => column.primaryKey())
        .addColumn("created_at", "bigint", (column) => column.notNull())
        .addColumn("retired_at", "bigint")
        .execute();
      await db.schema
        .createTable("wallets")
        .addColumn("id", "text", (column) => column.primaryKey())
        .addColumn("address", "text", (column) => column.notNull().unique())
        .addColumn("label", "text")
        .addColumn("created_at", "bigint", (column) => column.notNull())
        .addColumn("secret", "text", (column) => column.notNull())
        .addColumn("tag", "text", (column) => column.notNull())
        .execute();
    },
  },
];
