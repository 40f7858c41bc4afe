import { bytesType, createTableWithSerialId, type Migration } from "@clavion/store";
import type { IntentState } from "@clavion/types/internal/api/intents";
import { type Generated, sql } from "kysely";

export interface IntentTables {
  intents: {
    id: Generated<number>;
    ref: string;
    client_id: string;
    client_name: string;
    /** `intent.id` in lower case. */
    intent_key: string;
    wallet_id: string;
    skill: string | null;
    repeat_key: string | null;
    /** The allowance that it sets or draws on. */
    allowance_key: string | null;
    /** Of a purchase, and empty for anything else. */
    payee: string;
    /** `content`, `summary` and `description`, compressed, which leaves their own columns empty. See body.ts. */
    body: Buffer | null;
    /** Of the `content` in the body. */
    content_length: number | null;
    /** JSON: what was asked, and what was built from it. */
    content: string;
    daemon_sends: number;
    state: IntentState;
    final: number;
    description: string;
    summary: string | null;
    /** Abbreviated JSON: the reasons for the state, and a refusal or a receipt. */
    outcome: string;
    request_id: string | null;
    tx_hash: string | null;
    /** Set exactly while the intent is open. */
    expires_at: number | null;
    created_at: number;
    updated_at: number;
    tag: string | null;
  };
  /** Whom each wallet has signed a payment or an allowance to. */
  counterparties: { wallet_id: string; look_alike_key: string; address: string };
}

export const migrations: Migration[] = [
  {
    name: "core/001-intents",
    async up(tx) {
      const { schema } = tx.db;
      await createTableWithSerialId(tx, "intents")
        .addColumn("ref", "text", (column) => column.notNull().unique())
        .addColumn("client_id", "text", (column) => column.notNull())
        .addColumn("client_name", "text", (column) => column.notNull())
        .addColumn("intent_key", "text", (column) => column.notNull())
        .addColumn("wallet_id", "text", (column) => column.notNull())
        .addColumn("skill", "text")
        .addColumn("repeat_key", "text")
        .addColumn("content", "text", (column) => column.notNull())
        .addColumn("daemon_sends", "integer", (column) => column.notNull())
        .addColumn("state", "text", (column) => column.notNull())
        .addColumn("final", "integer", (column) => column.notNull())
        .addColumn("description", "text", (column) => column.notNull())
        .addColumn("summary", "text")
        .addColumn("outcome", "text", (column) => column.notNull())
        .addColumn("request_id", "text")
        .addColumn("tx_hash", "text")
        .addColumn("expires_at", "bigint")
        .addColumn("created_at", "bigint", (column) => column.notNull())
        .addColumn("updated_at", "bigint", (column) => column.notNull())
        .addColumn("tag", "text")
        .addUniqueConstraint("intents_key", ["client_id", "intent_key"])
        .execute();
      for (const column of ["expires_at", "repeat_key"]) {
        await schema
          .createIndex(`intents_${column}`)
          .on("intents")
          .column(column)
          .where(sql.ref(column), "is not", null)
          .execute();
      }
      await schema
        .createTable("counterparties")
        .addColumn("wallet_id", "text", (column) => column.notNull())
        .addColumn("look_alike_key", "text", (column) => column.notNull())
        .addColumn("address", "text", (column) => column.notNull())
        .addPrimaryKeyConstraint("counterparties_key", ["wallet_id", "look_alike_key", "address"])
        .execute();
    },
  },
];

/** It runs after the others that add to `intents`, since `move` needs the same order of columns in every database. */
export const bodyMigrations: Migration[] = [
  {
    name: "core/010-intent-bodies",
    async up(tx) {
      await tx.db.schema.alterTable("intents").addColumn("content_length", "integer").execute();
      await tx.db.schema.alterTable("intents").addColumn("body", bytesType(tx)).execute();
    },
  },
];
