import { type Reader, tables } from "@clavion/store";
import { inertText } from "@clavion/types/internal";
import type { AuditFault, ChainHead } from "@clavion/types/internal/api/audit";
import { indexOf } from "./block.js";
import { GENESIS, hashEvent, lastEventId } from "./chain.js";
import { type Block, eventPages } from "./pages.js";
import type { EventRow, Tables } from "./schema.js";

type SoundEvent = Pick<EventRow, "id" | "chain" | "seq" | "event" | "hash">;

const START = { seq: 0, hash: GENESIS };

/** The position of a chain's head, which is always a plain row. */
export async function lengthOf(reader: Reader, chain: string): Promise<number> {
  const events = tables<Tables>(reader).selectFrom("audit_events").select("seq").where("chain", "=", chain);
  return (await events.orderBy("seq", "desc").limit(1).executeTakeFirst())?.seq ?? 0;
}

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

async function findSuccessor(reader: Reader, row: EventRow, hash: string): Promise<EventRow | undefined> {
  const pages = eventPages(reader, {
    from: row.id,
    through: await lastEventId(reader),
    order: "asc",
    wanted: (event) => event.chain === row.chain,
  });
  for await (const { rows } of pages) {
    const successor = rows.find((event) => event.prev === hash);
    if (successor) return successor;
  }
  return undefined;
}

/** Says why `row` does not follow `before`, the last sound event of its chain. */
async function diagnose(reader: Reader, row: EventRow, before: SoundEvent | undefined): Promise<AuditFault> {
  const head = before ?? START;
  if (hashEvent(row) !== row.hash) return faultAt("edited", row, "was edited");
  if (row.prev === head.hash) return faultAt("reordered", row, `was renumbered: it was number ${head.seq + 1}`);
  if (row.id === before?.id) return faultAt("edited", row, "was edited: its row and its packed form differ");

  const successor = await findSuccessor(reader, row, head.hash);
  if (successor) return faultAt("reordered", row, `is out of order: event ${successor.id} was written before it`);

  // An event that was edited and hashed again is sound in itself, and shows only in the link from the next one.
  if (before && row.seq === head.seq + 1) {
    return faultAt("edited", before, "was edited and hashed again, or events right after it were removed");
  }
  const seq = head.seq + 1;
  const which = row.seq > seq + 1 ? `Events number ${seq} to ${row.seq - 1}` : `Event number ${seq}`;
  const message = `${which} in ${describeChain(row.chain)} ${row.seq > seq + 1 ? "were" : "was"} removed, just before event ${row.id} (${inertText(row.event, 50)}).`;
  return { kind: "removed", chain: row.chain, seq, message };
}

function blockFault(block: Block, what: string): AuditFault {
  const message = `The block of packed events ${block.first_id} to ${block.last_id} ${what}.`;
  return { kind: "edited", eventId: String(block.first_id), message };
}

/** Events that were taken out of the index would be missing from their intent's trail. */
async function isIndexed(reader: Reader, block: Block): Promise<boolean> {
  const { keys } = indexOf(block.rows ?? []);
  if (keys.length === 0) return true;
  const refs = tables<Tables>(reader).selectFrom("audit_block_refs").select("ref_key");
  return (await refs.where("ref_key", "in", keys).where("block", "=", block.last_id).execute()).length === keys.length;
}

/** For an event past the end that its chain had when the walk began: it is new, unless the head is still short of it. */
async function missingHead(reader: Reader, row: EventRow): Promise<AuditFault | undefined> {
  if ((await lengthOf(reader, row.chain)) >= row.seq) return undefined;
  const message = `The last events in ${describeChain(row.chain)} were removed: only packed ones are left at its end.`;
  return { kind: "cut_off", chain: row.chain, seq: row.seq + 1, message };
}

/** Walks the log in the order written, up to `heads`, and stops at the first broken link. Memory is one head a chain. */
export async function verifyChains(
  reader: Reader,
  heads: readonly ChainHead[],
  onProgress?: (events: number) => void,
): Promise<AuditFault | undefined> {
  const ends = new Map(heads.map((head) => [head.chain, head.seq]));
  const reached = new Map<string, SoundEvent>();
  const headless = new Map<string, AuditFault>();
  let done = 0;
  const walk = { from: Number.MIN_SAFE_INTEGER, through: await lastEventId(reader), order: "asc" } as const;
  for await (const { rows, block } of eventPages(reader, walk)) {
    if (block && !block.rows) return blockFault(block, "is damaged, and can't be read");
    for (const row of rows) {
      if (row.seq > (ends.get(row.chain) ?? 0)) {
        const fault = await missingHead(reader, row);
        // On PostgreSQL, events written since the walk began can appear with holes between them.
        if (!fault) continue;
        headless.set(row.chain, fault);
      }
      const before = reached.get(row.chain);
      const head = before ?? START;
      if (row.seq !== head.seq + 1 || row.prev !== head.hash || row.hash !== hashEvent(row)) {
        return diagnose(reader, row, before);
      }
      reached.set(row.chain, { id: row.id, chain: row.chain, seq: row.seq, event: row.event, hash: row.hash });
      done += 1;
    }
    if (block && !(await isIndexed(reader, block))) return blockFault(block, "is missing from the index of intents");
    onProgress?.(done);
  }
  return [...headless.values()][0] ?? unreached(heads, reached);
}

/** A head whose id was moved out of the range that can be walked. */
function unreached(heads: readonly ChainHead[], reached: Map<string, SoundEvent>): AuditFault | undefined {
  for (const { chain, seq: length } of heads) {
    const seq = (reached.get(chain)?.seq ?? 0) + 1;
    if (seq > length) continue;
    return {
      kind: "reordered",
      chain,
      seq,
      message: `Event number ${seq} in ${describeChain(chain)} is out of place.`,
    };
  }
  return undefined;
}
