import { type Reader, type Tx, tables } from "@clavion/store";
import type { IntentRef, PrincipalId } from "@clavion/types/internal";
import type { Kysely } from "kysely";
import type { Caller } from "./rules.js";
import type { CallerRow, CallerTables } from "./tables.js";

/** Tells every node that there is a caller, whose own node may die. */
export const CALLERS_CHANNEL = "callers";
export const HEARTBEAT_MS = 1000;
/** A node that was only slow finds its caller claimed by the retry, and tells it so. No call is answered twice. */
const LAPSE_MS = 3 * HEARTBEAT_MS;

export function callersDb(reader: Reader): Kysely<CallerTables> {
  return tables<CallerTables>(reader);
}

/** Whether its node still holds its connection, as far as the node `here` can tell. */
export function isPresent({ dialect }: Reader, row: CallerRow, here: string, lapseMs = LAPSE_MS): boolean {
  if (row.ended_at !== null) return false;
  // A SQLite folder has one daemon, so any other is dead.
  if (dialect === "sqlite" && row.node !== here) return false;
  return Date.now() - row.seen_at < lapseMs;
}

export function byIntent(rows: readonly CallerRow[]): Map<IntentRef, CallerRow[]> {
  const groups = new Map<IntentRef, CallerRow[]>();
  for (const row of rows) {
    const ref = row.intent_ref as IntentRef;
    groups.set(ref, [...(groups.get(ref) ?? []), row]);
  }
  return groups;
}

export async function callersWithKey(reader: Reader, clientId: PrincipalId, key: string): Promise<CallerRow[]> {
  const rows = await callersDb(reader).selectFrom("callers").selectAll().where("repeat_key", "=", key).execute();
  return rows.filter((row) => row.client_id === clientId);
}

export function callersOf(reader: Reader, ref: IntentRef): Promise<CallerRow[]> {
  return callersDb(reader).selectFrom("callers").selectAll().where("intent_ref", "=", ref).execute();
}

/** In the transaction that stores or finds the intent, under its wallet's lock. */
export async function addCaller(
  tx: Tx,
  caller: Caller,
  { ref, client }: { ref: IntentRef; client: { id: PrincipalId } },
): Promise<void> {
  await callersDb(tx)
    .insertInto("callers")
    .values({
      id: caller.id,
      client_id: client.id,
      repeat_key: caller.key,
      intent_ref: ref,
      call_id: caller.callId ?? null,
      node: caller.node,
      state: "waiting",
      seen_at: Date.now(),
    })
    .execute();
  tx.notify(CALLERS_CHANNEL, "");
}

export async function forgetCallersOf(tx: Tx, ref: IntentRef): Promise<void> {
  await callersDb(tx).deleteFrom("callers").where("intent_ref", "=", ref).execute();
}

/** For a restored backup, whose callers may have been answered since, or may still be trying. */
export async function doubtAllCallers(tx: Tx): Promise<void> {
  await callersDb(tx)
    .updateTable("callers")
    .set({ state: "answering", node: "", seen_at: 0, ended_at: null })
    .where("state", "!=", "answered")
    .execute();
}
