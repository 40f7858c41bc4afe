import { type Migration, type Reader, tables } from "@clavion/store";
import { type Kysely, sql } from "kysely";

/** An entry is open until it is deep enough in the chain, and settled once its budgets agree with its receipt. */
export const STAGE = { open: 0, final: 1, settled: 2 } as const;

export interface EntryRow {
  id: string;
  ref: string | null;
  chain_id: number;
  wallet: string;
  nonce: number;
  terms: string;
  tag: string;
  state: string;
  stage: number;
  outcome: string | null;
  block_number: number | null;
  sent_hash: string | null;
  problem: string | null;
  need_wei: string;
  need_token: string | null;
  need_amount: string;
  created_at: number;
  /** When it was found mined, by the machine's own clock. */
  found_at: number | null;
}

interface Tables {
  outbox: EntryRow;
  outbox_hashes: { hash: string; entry_id: string };
  outbox_leases: { lane: string; owner: string; can_sign: number; expires_at: number };
}

export function outboxDb(reader: Reader): Kysely<Tables> {
  return tables<Tables>(reader);
}

/** Spelt out, since neither database uses a partial index for a bound value. */
export const UNSETTLED = sql<boolean>`stage < 2`;

export const migrations: Migration[] = [
  {
    name: "chain/001-outbox",
    async up({ db }) {
      await db.schema
        .createTable("outbox")
        .addColumn("id", "text", (column) => column.primaryKey())
        .addColumn("ref", "text")
        .addColumn("chain_id", "bigint", (column) => column.notNull())
        .addColumn("wallet", "text", (column) => column.notNull())
        .addColumn("nonce", "bigint", (column) => column.notNull())
        .addColumn("terms", "text", (column) => column.notNull())
        .addColumn("tag", "text", (column) => column.notNull())
        .addColumn("state", "text", (column) => column.notNull())
        .addColumn("stage", "integer", (column) => column.notNull())
        .addColumn("outcome", "text")
        .addColumn("block_number", "bigint")
        .addColumn("sent_hash", "text")
        .addColumn("problem", "text")
        .addColumn("need_wei", "text", (column) => column.notNull())
        .addColumn("need_token", "text")
        .addColumn("need_amount", "text", (column) => column.notNull())
        .addColumn("created_at", "bigint", (column) => column.notNull())
        .addColumn("found_at", "bigint")
        .execute();
      await sql`create index outbox_nonces on outbox (wallet, chain_id, nonce)`.execute(db);
      await sql`create index outbox_unsettled on outbox (wallet, chain_id, stage, nonce) where stage < 2`.execute(db);
      await db.schema
        .createTable("outbox_hashes")
        .addColumn("hash", "text", (column) => column.primaryKey())
        .addColumn("entry_id", "text", (column) => column.notNull())
        .execute();
      await db.schema
        .createTable("outbox_leases")
        .addColumn("lane", "text", (column) => column.primaryKey())
        .addColumn("owner", "text", (column) => column.notNull())
        .addColumn("can_sign", "integer", (column) => column.notNull())
        .addColumn("expires_at", "bigint", (column) => column.notNull())
        .execute();
    },
  },
];
