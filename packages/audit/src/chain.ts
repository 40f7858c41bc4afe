import { hash } from "node:crypto";
import type { Reader } from "@clavion/store";
import type { ChainHead } from "@clavion/types/internal/api/audit";
import { sql } from "kysely";
import type { EventRow } from "./schema.js";

/** What the first event of a chain, and the first checkpoint, follow. */
export const GENESIS = "0".repeat(64);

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

/** The highest id in the log, and the id at which its last block ends. */
export async function readExtent(reader: Reader): Promise<{ lastId: number; packedThrough: number }> {
  const { rows } = await sql<{ plain: number | null; packed: number | null }>`
    select (select max(id) from audit_events) as plain, (select max(last_id) from audit_blocks) as packed`.execute(
    reader.db,
  );
  const packedThrough = rows[0]?.packed ?? 0;
  return { lastId: Math.max(rows[0]?.plain ?? 0, packedThrough), packedThrough };
}

export async function lastEventId(reader: Reader): Promise<number> {
  return (await readExtent(reader)).lastId;
}
