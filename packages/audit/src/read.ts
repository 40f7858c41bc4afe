import type { Reader } from "@clavion/store";
import type { AuditEvent } from "@clavion/types/internal/api/audit";
import { countEvents, lastEventId, readHeads } from "./chain.js";
import { lastCheckpoint } from "./checkpoints.js";
import { eventPages, eventsOfIntent, PAGE, type Page, type Span, type Wanted } from "./pages.js";
import type { EventRow } from "./schema.js";

/** The name of the stand-in that readers get for a block of events that can't be read. */
export const UNREADABLE = "events_unreadable";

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

function standInFor(block: Span): EventRow {
  return {
    id: block.first_id,
    chain: "",
    seq: 0,
    at: 0,
    event: UNREADABLE,
    actor: JSON.stringify({ id: null, name: "daemon", role: "system" }),
    intent_id: null,
    intent_ref: null,
    data: JSON.stringify({ firstId: String(block.first_id), lastId: String(block.last_id) }),
    prev: "",
    hash: "",
  };
}

/** The first `count` events of a walk. A damaged block may have held what is looked for, so it is always shown. */
async function take(reader: Reader, walk: Parameters<typeof eventPages>[1], count: number): Promise<EventRow[]> {
  const direction = walk.order === "asc" ? 1 : -1;
  const rows: EventRow[] = [];
  const standIns: EventRow[] = [];
  for await (const page of eventPages(reader, walk)) {
    rows.push(...page.rows);
    standIns.push(...standInsOf(page).filter(({ id }) => id >= walk.from && id <= walk.through));
    if (rows.length >= count || standIns.length > count) break;
  }
  return [...rows, ...standIns].sort((a, b) => direction * (a.id - b.id)).slice(0, count);
}

function standInsOf({ block }: Page): EventRow[] {
  return block && !block.rows ? [standInFor(block)] : [];
}

async function trailOf(reader: Reader, intentRef: string): Promise<EventRow[]> {
  const { rows, damaged } = await eventsOfIntent(reader, intentRef);
  return [...rows, ...damaged.map(standInFor)].sort((a, b) => a.id - b.id);
}

/** Newest first. */
export async function recentIntentEvents(
  reader: Reader,
  limit: number,
): Promise<(AuditEvent & { intentId: string })[]> {
  const pages = eventPages(reader, {
    from: 1,
    through: await lastEventId(reader),
    order: "desc",
    wanted: (event) => event.intent_id !== null,
    pageSize: Math.max(limit, 100),
  });
  const rows: EventRow[] = [];
  for await (const page of pages) if (rows.push(...page.rows) >= limit) break;
  return rows.slice(0, limit).map((row) => ({ ...toEvent(row), intentId: row.intent_id as string }));
}

/** Oldest first. */
export async function intentEvents(reader: Reader, intentRef: string): Promise<AuditEvent[]> {
  return (await trailOf(reader, intentRef)).map(toEvent);
}

interface Search {
  /** Part of an event's name, actor, chain, intent id or data. Case is ignored. */
  readonly search?: string | undefined;
  readonly event?: string | undefined;
  readonly chain?: string | undefined;
  readonly intentRef?: string | undefined;
  readonly cursor?: string | undefined;
  readonly limit: number;
}

function matcher({ search, event, chain }: Search): Wanted {
  // The stored text is JSON, so a quote or a backslash is looked for in its escaped form.
  // Capitals, since a small letter can depend on its neighbours.
  const part = search && JSON.stringify(search).slice(1, -1).toUpperCase();
  return (row) => {
    if (event && row.event !== event) return false;
    if (chain && row.chain !== chain) return false;
    if (!part) return true;
    return `${row.event} ${row.chain} ${row.actor} ${row.intent_id ?? ""} ${row.data}`.toUpperCase().includes(part);
  };
}

async function findEvents(reader: Reader, query: Search, count: number): Promise<EventRow[]> {
  const wanted = matcher(query);
  const through = Math.min(Number(query.cursor ?? Number.POSITIVE_INFINITY) - 1, await lastEventId(reader));
  if (query.intentRef) {
    const trail = await trailOf(reader, query.intentRef);
    return trail.filter((row) => row.id <= through && (row.event === UNREADABLE || wanted(row))).reverse();
  }
  const pageSize = query.search || query.event || query.chain ? PAGE : count;
  return take(reader, { from: 1, through, order: "desc", wanted, pageSize }, count);
}

/** Newest first. */
export async function searchEvents(
  reader: Reader,
  query: Search,
): Promise<{ events: AuditEvent[]; nextCursor?: string }> {
  const { limit } = query;
  const rows = await findEvents(reader, query, limit + 1);
  const events = rows.slice(0, limit).map(toEvent);
  return rows.length > limit ? { events, nextCursor: String(rows[limit - 1]?.id) } : { events };
}

/** Oldest first. The cursor carries where the log ended at the first page, so an export ends while the log grows. */
export async function exportEvents(
  reader: Reader,
  { cursor, limit }: { cursor?: string | undefined; limit: number },
): Promise<{ events: AuditEvent[]; nextCursor?: string }> {
  const [after = 0, through = await lastEventId(reader)] = cursor?.split("-").map(Number) ?? [];
  const rows = await take(reader, { from: after + 1, through, order: "asc", pageSize: limit }, limit);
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
