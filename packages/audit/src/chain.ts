import { hash } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Reader, tables } from "@clavion/store";
import type { ChainHead } from "@clavion/types/internal/api/audit";
import { sql } from "kysely";
import type { EventRow, Tables } from "./schema.js";

/** What the first event of a chain, and the first checkpoint, follow. */
export const GENESIS = "0".repeat(64);

const PAGE = 1000;

/** SHA-256 of one field a line, each in its RFC 8785 form, which has no line breaks. `prev` fixes the position. */
export function hashEvent(row: Omit<EventRow, "id" | "seq" | "hash">): string {
  const plain = [row.prev, row.chain, row.at, row.event, row.intent_id, row.intent_ref];
  return hash("sha256", [...plain.map((field) => JSON.stringify(field)), row.actor, row.data].join("\n"));
}

/** The last event of every chain at one moment. It hops along the index, so its cost follows the number of chains. */
export async function readHeads(reader: Reader): Promise<ChainHead[]> {
  const { rows } = await sql<ChainHead>`
    with recursive chains(name) as (
      select min(chain) from audit_events
      union all
      select (select min(chain) from audit_events where chain > chains.name) from chains where name is not null
    )
    select chain, seq, hash from audit_events
    where id in (select (select id from audit_events where chain = chains.name order by seq desc limit 1) from chains)
    order by chain`.execute(reader.db);
  return rows;
}

export function countEvents(heads: readonly ChainHead[]): number {
  return heads.reduce((sum, head) => sum + head.seq, 0);
}

export async function lastEventId(reader: Reader): Promise<number> {
  const query = tables<Tables>(reader).selectFrom("audit_events").select("id").orderBy("id", "desc").limit(1);
  return (await query.executeTakeFirst())?.id ?? 0;
}

/** The whole log up to the id `through`, oldest first, a page at a time. */
export async function* eventPages(reader: Reader, through: number): AsyncGenerator<EventRow[]> {
  const query = tables<Tables>(reader).selectFrom("audit_events").selectAll().where("id", "<=", through);
  for (let after: number | undefined; ; ) {
    const rest: typeof query = after === undefined ? query : query.where("id", ">", after);
    const page = await rest.orderBy("id").limit(PAGE).execute();
    yield page;
    if (page.length < PAGE) return;
    after = page.at(-1)?.id;
    // SQLite answers without leaving the event loop's turn, so payments would wait for the whole walk.
    await nextTurn();
  }
}
