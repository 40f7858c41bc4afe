import { bytesType, createTableWithSerialId, type Migration } from "@clavion/store";
import { type Generated, sql } from "kysely";

export interface EventRow {
  id: number;
  chain: string;
  /** The position in its chain, from 1. */
  seq: number;
  at: number;
  event: string;
  /** RFC 8785 JSON, like `data`. */
  actor: string;
  intent_id: string | null;
  intent_ref: string | null;
  data: string;
  prev: string;
  hash: string;
}

export interface CheckpointRow {
  number: number;
  at: number;
  /** RFC 8785 JSON. */
  heads: string;
  prev: string;
  signature: string;
}

/** Packed events, known by `last_id`. */
export interface BlockRow {
  first_id: number;
  last_id: number;
  body: Buffer;
}

export interface Tables {
  audit_events: Omit<EventRow, "id"> & { id: Generated<number> };
  audit_checkpoints: CheckpointRow;
  audit_blocks: BlockRow;
  /** The blocks that hold events of an intent. */
  audit_block_refs: { ref_key: number; block: number };
  /** Each block's last event of each chain. */
  audit_block_chains: { chain: string; last_seq: number; last_id: number };
}

export const migrations: Migration[] = [
  {
    name: "audit/001-events",
    async up(tx) {
      const { schema } = tx.db;
      await createTableWithSerialId(tx, "audit_events")
        .addColumn("chain", "text", (column) => column.notNull())
        .addColumn("seq", "bigint", (column) => column.notNull())
        .addColumn("at", "bigint", (column) => column.notNull())
        .addColumn("event", "text", (column) => column.notNull())
        .addColumn("actor", "text", (column) => column.notNull())
        .addColumn("intent_id", "text")
        .addColumn("intent_ref", "text")
        .addColumn("data", "text", (column) => column.notNull())
        .addColumn("prev", "text", (column) => column.notNull())
        .addColumn("hash", "text", (column) => column.notNull())
        .execute();
      await schema.createIndex("audit_events_chain").on("audit_events").columns(["chain", "seq"]).unique().execute();
      await schema.createIndex("audit_events_intent").on("audit_events").column("intent_ref").execute();
      await schema
        .createTable("audit_checkpoints")
        .addColumn("number", "bigint", (column) => column.primaryKey())
        .addColumn("at", "bigint", (column) => column.notNull())
        .addColumn("heads", "text", (column) => column.notNull())
        .addColumn("prev", "text", (column) => column.notNull())
        .addColumn("signature", "text", (column) => column.notNull())
        .execute();
    },
  },
  {
    name: "audit/002-blocks",
    async up(tx) {
      const { schema } = tx.db;
      // These tables are all key, which SQLite would otherwise store twice.
      const keyOnly = sql.raw(tx.dialect === "sqlite" ? "without rowid" : "");
      await schema
        .createTable("audit_blocks")
        .addColumn("last_id", "bigint", (column) => column.primaryKey())
        .addColumn("first_id", "bigint", (column) => column.notNull())
        .addColumn("body", bytesType(tx), (column) => column.notNull())
        .execute();
      await schema
        .createTable("audit_block_refs")
        .addColumn("ref_key", "integer", (column) => column.notNull())
        .addColumn("block", "bigint", (column) => column.notNull())
        .addPrimaryKeyConstraint("audit_block_refs_key", ["ref_key", "block"])
        .modifyEnd(keyOnly)
        .execute();
      await schema
        .createTable("audit_block_chains")
        .addColumn("chain", "text", (column) => column.notNull())
        .addColumn("last_seq", "bigint", (column) => column.notNull())
        .addColumn("last_id", "bigint", (column) => column.notNull())
        .addPrimaryKeyConstraint("audit_block_chains_key", ["chain", "last_seq", "last_id"])
        .modifyEnd(keyOnly)
        .execute();
    },
  },
];
