import { type Migration, type Tx, tables } from "@clavion/store";
import type { Intent } from "@clavion/types/internal";
import { sql } from "kysely";
import type { Pinned } from "../intents/record.js";
import type { IntentTables } from "../intents/tables.js";
import { allowanceKeyOf, callKeyOf } from "./terms.js";

/**
 * `answering` is stored before a reply is written and `answered` after, so that a crash between the two shows as a
 * doubt, and is never taken for either. A reply that its caller may not have waited for stays in doubt too.
 */
export type CallerState = "waiting" | "answering" | "answered" | "left";

export interface CallerRow {
  id: string;
  client_id: string;
  repeat_key: string;
  intent_ref: string;
  call_id: string | null;
  node: string;
  state: CallerState;
  /** The node's last sign of life for this caller, by the machine's own clock. */
  seen_at: number;
  /** When it was answered or found gone. */
  ended_at: number | null;
}

export interface CallerTables {
  callers: CallerRow;
}

/** Format 1 kept its callers in memory, so nobody knows whether those of a payment in flight got their answer. */
async function carryOverUnfinished(tx: Tx): Promise<void> {
  const db = tables<IntentTables & CallerTables>(tx);
  const rows = await db
    .selectFrom("intents")
    .select(["ref", "client_id", "content", "state"])
    .where("final", "=", 0)
    .execute();
  for (const row of rows) {
    const { intent, pinned } = JSON.parse(row.content) as { intent: Intent; pinned?: Pinned };
    const allowanceKey = allowanceKeyOf(intent);
    if (allowanceKey)
      await db.updateTable("intents").set("allowance_key", allowanceKey).where("ref", "=", row.ref).execute();
    const unmined = ["awaiting_approval", "approved", "signed", "broadcast"].includes(row.state);
    if (!pinned || !unmined) continue;
    await db
      .insertInto("callers")
      .values({
        id: row.ref,
        client_id: row.client_id,
        repeat_key: callKeyOf(intent),
        intent_ref: row.ref,
        node: "",
        state: row.state === "broadcast" ? "answering" : "waiting",
        seen_at: 0,
      })
      .execute();
  }
}

export const migrations: Migration[] = [
  {
    name: "core/002-repeats",
    async up(tx) {
      const { db } = tx;
      await db.schema
        .createTable("callers")
        .addColumn("id", "text", (column) => column.primaryKey())
        .addColumn("client_id", "text", (column) => column.notNull())
        .addColumn("repeat_key", "text", (column) => column.notNull())
        .addColumn("intent_ref", "text", (column) => column.notNull())
        .addColumn("call_id", "text")
        .addColumn("node", "text", (column) => column.notNull())
        .addColumn("state", "text", (column) => column.notNull())
        .addColumn("seen_at", "bigint", (column) => column.notNull())
        .addColumn("ended_at", "bigint")
        .execute();
      await sql`create index callers_key on callers (repeat_key)`.execute(db);
      await sql`create index callers_intent on callers (intent_ref)`.execute(db);
      await db.schema.alterTable("intents").addColumn("allowance_key", "text").execute();
      await sql`drop index intents_repeat_key`.execute(db);
      await sql`create index intents_repeats on intents (repeat_key, final, updated_at) where repeat_key is not null`.execute(
        db,
      );
      await sql`create index intents_allowances on intents (allowance_key, final, updated_at) where allowance_key is not null`.execute(
        db,
      );
      await sql`create index intents_unpaid on intents (client_id, updated_at) where state in ('approved', 'cancelled', 'expired')`.execute(
        db,
      );
      await carryOverUnfinished(tx);
    },
  },
  {
    name: "core/009-answered-late",
    async up({ db }) {
      await sql`create index intents_answered_late on intents (repeat_key, updated_at) where request_id is not null and updated_at - created_at > 300000`.execute(
        db,
      );
    },
  },
];
