import { type Reader, tables } from "@clavion/store";
import { inertText } from "@clavion/types/internal";
import type { AuditFault, ChainHead } from "@clavion/types/internal/api/audit";
import { eventPages, GENESIS, hashEvent, lastEventId } from "./chain.js";
import type { EventRow, Tables } from "./schema.js";

export function describeChain(chain: string): string {
  return chain === "admin" ? "the admin chain" : `the chain of wallet ${inertText(chain, 50)}`;
}

function faultAt(
  kind: AuditFault["kind"],
  row: Pick<EventRow, "id" | "chain" | "seq" | "event">,
  what: string,
): AuditFault {
  const message = `Event ${row.id} (${inertText(row.event, 50)}, number ${row.seq} in ${describeChain(row.chain)}) ${what}.`;
  return { kind, chain: row.chain, seq: row.seq, eventId: String(row.id), message };
}

/** Says why `row` does not follow `head`, the last sound event of its chain. */
async function diagnose(reader: Reader, row: EventRow, head: Omit<ChainHead, "chain">): Promise<AuditFault> {
  if (hashEvent(row) !== row.hash) return faultAt("edited", row, "was edited");
  if (row.prev === head.hash) return faultAt("reordered", row, `was renumbered: it was number ${head.seq + 1}`);

  const chain = tables<Tables>(reader).selectFrom("audit_events").selectAll().where("chain", "=", row.chain);
  const successor = await chain.where("prev", "=", head.hash).executeTakeFirst();
  if (successor) return faultAt("reordered", row, `is out of order: event ${successor.id} was written before it`);

  // An event that was edited and hashed again is sound in itself, and shows only in the link from the next one.
  const before = await chain.where("seq", "=", head.seq).executeTakeFirst();
  if (before && row.seq === head.seq + 1) {
    return faultAt("edited", before, "was edited and hashed again, or events right after it were removed");
  }
  const seq = head.seq + 1;
  const which = row.seq > seq + 1 ? `Events number ${seq} to ${row.seq - 1}` : `Event number ${seq}`;
  const message = `${which} in ${describeChain(row.chain)} ${row.seq > seq + 1 ? "were" : "was"} removed, just before event ${row.id} (${inertText(row.event, 50)}).`;
  return { kind: "removed", chain: row.chain, seq, message };
}

/** Walks the log in the order written, up to `heads`, and stops at the first broken link. Memory is one head a chain. */
export async function verifyChains(
  reader: Reader,
  heads: readonly ChainHead[],
  onProgress?: (events: number) => void,
): Promise<AuditFault | undefined> {
  const ends = new Map(heads.map((head) => [head.chain, head.seq]));
  const reached = new Map<string, Omit<ChainHead, "chain">>();
  let done = 0;
  for await (const page of eventPages(reader, await lastEventId(reader))) {
    for (const row of page) {
      // On PostgreSQL, events written since the walk began can appear with holes between them.
      if (row.seq > (ends.get(row.chain) ?? 0)) continue;
      const head = reached.get(row.chain) ?? { seq: 0, hash: GENESIS };
      if (row.seq !== head.seq + 1 || row.prev !== head.hash || row.hash !== hashEvent(row)) {
        return diagnose(reader, row, head);
      }
      reached.set(row.chain, { seq: row.seq, hash: row.hash });
      done += 1;
    }
    onProgress?.(done);
  }
  return undefined;
}
