import { setImmediate as nextTurn } from "node:timers/promises";
import { type Reader, tables } from "@clavion/store";
import type { AuditEvent } from "@clavion/types/internal/api/audit";
import { sql } from "kysely";
import { countEvents, lastEventId, readHeads } from "./chain.js";
import { lastCheckpoint } from "./checkpoints.js";
import type { EventRow, Tables } from "./schema.js";

// A search reads this many rows between turns of the event loop.
const SEARCH_WINDOW = 5000;

/** A row that was tampered with must still be shown, since that is when people look. */
function parseObject(text: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(text);
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return { ...value };
  } catch {
    // Shown as it is, below.
  }
  return { unreadable: text };
}

function toEvent(row: EventRow): AuditEvent {
  const { id, role, name } = parseObject(row.actor);
  return {
    id: String(row.id),
    timestamp: row.at,
    chain: row.chain,
    seq: row.seq,
    event: row.event,
    actor: { id: typeof id === "string" ? id : null, role: String(role), name: String(name) },
    intentId: row.intent_id,
    intentRef: row.intent_ref,
    data: parseObject(row.data),
    prev: row.prev,
    hash: row.hash,
  };
}

/** Newest first. */
export async function recentIntentEvents(
  reader: Reader,
  limit: number,
): Promise<(AuditEvent & { intentId: string })[]> {
  const query = tables<Tables>(reader).selectFrom("audit_events").selectAll().where("intent_id", "is not", null);
  const rows = await query.orderBy("id", "desc").limit(limit).execute();
  return rows.map((row) => ({ ...toEvent(row), intentId: row.intent_id as string }));
}

/** Oldest first. */
export async function intentEvents(reader: Reader, intentRef: string): Promise<AuditEvent[]> {
  const query = tables<Tables>(reader).selectFrom("audit_events").selectAll().where("intent_ref", "=", intentRef);
  return (await query.orderBy("id").execute()).map(toEvent);
}

interface Search {
  /** Part of an event's name, actor, chain, intent id or data. The case of ASCII letters is ignored. */
  readonly search?: string | undefined;
  readonly event?: string | undefined;
  readonly chain?: string | undefined;
  readonly intentRef?: string | undefined;
  readonly cursor?: string | undefined;
  readonly limit: number;
}

/** Newest first. */
export async function searchEvents(
  reader: Reader,
  { search, event, chain, intentRef, cursor, limit }: Search,
): Promise<{ events: AuditEvent[]; nextCursor?: string }> {
  let query = tables<Tables>(reader).selectFrom("audit_events").selectAll().orderBy("id", "desc");
  if (event) query = query.where("event", "=", event);
  if (intentRef) query = query.where("intent_ref", "=", intentRef);
  // The concatenation keeps the planner on the id's range, rather than on all of a long chain.
  if (chain) query = query.where(sql`chain || ''`, "=", chain);
  if (search) {
    // The stored text is JSON, so a quote or a backslash is looked for in its escaped form.
    const pattern = `%${JSON.stringify(search).slice(1, -1).replace(/[!%_]/g, "!$&")}%`;
    const text = sql`event || ' ' || chain || ' ' || actor || ' ' || coalesce(intent_id, '') || ' ' || data`;
    query = query.where(sql<boolean>`lower(${text}) like lower(${pattern}) escape '!'`);
  }

  const rows: EventRow[] = [];
  let before = Math.min(Number(cursor ?? Number.POSITIVE_INFINITY), (await lastEventId(reader)) + 1);
  while (before > 1 && rows.length <= limit) {
    const older = tables<Tables>(reader).selectFrom("audit_events").select("id").where("id", "<", before);
    const edge = intentRef
      ? undefined
      : await older.orderBy("id", "desc").limit(1).offset(SEARCH_WINDOW).executeTakeFirst();
    const window = query.where("id", "<", before).where("id", ">=", edge?.id ?? 0);
    rows.push(...(await window.limit(limit + 1 - rows.length).execute()));
    before = edge?.id ?? 0;
    await nextTurn();
  }
  const events = rows.slice(0, limit).map(toEvent);
  return rows.length > limit ? { events, nextCursor: String(rows[limit - 1]?.id) } : { events };
}

/** Oldest first. The cursor carries where the log ended at the first page, so an export ends while the log grows. */
export async function exportEvents(
  reader: Reader,
  { cursor, limit }: { cursor?: string | undefined; limit: number },
): Promise<{ events: AuditEvent[]; nextCursor?: string }> {
  const [after = 0, through = await lastEventId(reader)] = cursor?.split("-").map(Number) ?? [];
  const query = tables<Tables>(reader).selectFrom("audit_events").selectAll().orderBy("id").limit(limit);
  const rows = await query.where("id", ">", after).where("id", "<=", through).execute();
  const last = rows.at(-1)?.id ?? through;
  return { events: rows.map(toEvent), ...(last < through && { nextCursor: `${last}-${through}` }) };
}

/** What the log says of itself, unverified. */
export async function auditState(
  reader: Reader,
): Promise<{ events: number; chains: number; lastCheckpoint: { number: number; at: number } | null }> {
  const [heads, last] = await Promise.all([readHeads(reader), lastCheckpoint(reader)]);
  return {
    events: countEvents(heads),
    chains: heads.length,
    lastCheckpoint: last ? { number: last.number, at: last.at } : null,
  };
}
