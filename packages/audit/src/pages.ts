// The log as one sequence, whether its events are plain or packed. Packing may commit between any two statements here.
// That loses nothing, since events move only from rows to blocks, a block never changes, and a new one follows all others.
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Reader, tables } from "@clavion/store";
import { sql } from "kysely";
import { decodeBlock, type EventContent, isSameEvent, MAX_BLOCK_BYTES, refKey } from "./block.js";
import type { BlockRow, EventRow, Tables } from "./schema.js";

export const PAGE = 1000;

export type Wanted = (event: EventContent) => boolean;

/** A block's place among the ids. */
export type Span = Omit<BlockRow, "body">;

export interface Block extends Span {
  /** `undefined` if it can't be read. */
  readonly rows: EventRow[] | undefined;
}

export interface Page {
  /** In the order of the walk. */
  readonly rows: EventRow[];
  /** The block that begins in this page. */
  readonly block?: Block | undefined;
}

interface Walk {
  /** The lowest id and the highest. */
  readonly from: number;
  readonly through: number;
  readonly order: "asc" | "desc";
  readonly wanted?: Wanted | undefined;
  /** How many plain rows are read at a time. */
  readonly pageSize?: number;
}

/** A block's ids are those after the end of the block before it, so that no two can speak for the same event. */
async function readBlock(reader: Reader, lastId: number, wanted?: Wanted): Promise<Block> {
  const { rows } = await sql<BlockRow & { follows: number | null }>`
    select first_id, last_id, case when length(body) <= ${sql.lit(MAX_BLOCK_BYTES)} then body end as body,
      (select max(last_id) from audit_blocks where last_id < ${lastId}) as follows
    from audit_blocks where last_id = ${lastId}`.execute(reader.db);
  const [block] = rows;
  const start = (block?.follows ?? 0) + 1;
  if (!block || !(block.first_id >= start && block.first_id <= lastId)) {
    return { first_id: Math.min(start, lastId), last_id: lastId, rows: undefined };
  }
  return { first_id: block.first_id, last_id: lastId, rows: await decodeBlock(block, wanted) };
}

/** The ends of the blocks on either side of `id`. If it is packed, it is in the block that ends at `above`. */
async function blocksAround(reader: Reader, id: number): Promise<{ below: number | null; above: number | null }> {
  const { rows } = await sql<{ below: number | null; above: number | null }>`select
    (select max(last_id) from audit_blocks where last_id < ${id}) as below,
    (select min(last_id) from audit_blocks where last_id >= ${id}) as above`.execute(reader.db);
  return rows[0] ?? { below: null, above: null };
}

/** Oldest first. An event that is both plain and packed comes once, unless the two differ. */
function merge(plain: readonly EventRow[], packed: readonly EventRow[]): EventRow[] {
  const byId = new Map(plain.map((row) => [row.id, row]));
  const others = packed.filter((row) => {
    const copy = byId.get(row.id);
    return !copy || !isSameEvent(row, copy);
  });
  return [...plain, ...others].sort((a, b) => a.id - b.id);
}

/** Walks a range of ids, at most a block or a page of rows to a turn of the event loop. */
export async function* eventPages(reader: Reader, walk: Walk): AsyncGenerator<Page> {
  const { order, wanted = () => true, pageSize = PAGE } = walk;
  const events = tables<Tables>(reader).selectFrom("audit_events").selectAll().orderBy("id", order).limit(pageSize);
  let { from, through } = walk;
  let block: Block | undefined;
  while (from <= through) {
    // A step stays within the ids of one block, or within those that follow the last.
    const start = order === "asc" ? from : through;
    const { below, above } = await blocksAround(reader, start);
    let low = Math.max(from, below === null ? from : Math.floor(below) + 1);
    let high = Math.min(through, above ?? through);
    const plain = await events.where("id", ">=", low).where("id", "<=", high).execute();
    if (above === null) {
      const now = await blocksAround(reader, start);
      if (now.above !== null || now.below !== below) continue;
    }
    const edge = plain[pageSize - 1]?.id;
    if (order === "asc") high = edge ?? high;
    else low = edge ?? low;

    const begins = above !== null && above !== block?.last_id;
    if (begins) block = await readBlock(reader, above, wanted);
    const packed = block?.rows?.filter(({ id }) => id >= low && id <= high) ?? [];
    const rows = merge(plain.filter(wanted), packed);
    yield { rows: order === "asc" ? rows : rows.reverse(), block: begins ? block : undefined };

    // Only a forged id is too large to count on from.
    if (Math.abs(order === "asc" ? high : low) >= Number.MAX_SAFE_INTEGER) return;
    if (order === "asc") from = Math.floor(high) + 1;
    else through = low - 1;
    // SQLite answers without leaving the event loop's turn, so payments would wait for the whole walk.
    await nextTurn();
  }
}

/** An intent's events, oldest first, and those of its blocks that can't be read. */
export async function eventsOfIntent(reader: Reader, ref: string): Promise<{ rows: EventRow[]; damaged: Span[] }> {
  const db = tables<Tables>(reader);
  const plain = await db.selectFrom("audit_events").selectAll().where("intent_ref", "=", ref).execute();
  const filed = await db.selectFrom("audit_block_refs").select("block").where("ref_key", "=", refKey(ref)).execute();
  const blocks: Block[] = [];
  for (const { block } of filed) blocks.push(await readBlock(reader, block, (event) => event.intent_ref === ref));
  const packed = blocks.flatMap((block) => block.rows ?? []);
  return { rows: merge(plain, packed), damaged: blocks.filter((block) => !block.rows) };
}

export type HashFinder = (chain: string, seq: number) => Promise<string | undefined>;

/** Finds hashes by position. Checkpoints ask in about the order of writing, so a few blocks are kept open. */
export function hashFinder(reader: Reader): HashFinder {
  const OPEN_BLOCKS = 4;
  const db = tables<Tables>(reader);
  const open: Block[] = [];
  const lastFound = new Map<string, { seq: number; hash: string | undefined }>();

  async function blockWith(id: number): Promise<Block | undefined> {
    const known = open.find((block) => block.first_id <= id && id <= block.last_id);
    if (known) return known;
    const { above } = await blocksAround(reader, id);
    if (above === null) return undefined;
    const block = await readBlock(reader, above);
    if (open.push(block) > OPEN_BLOCKS) open.shift();
    return block;
  }

  async function find(chain: string, seq: number): Promise<string | undefined> {
    const events = db.selectFrom("audit_events").select(["id", "hash"]).where("chain", "=", chain);
    const plain = await events.where("seq", "=", seq).executeTakeFirst();
    // A row that no walk reaches must not vouch for the log.
    if (plain && Number.isSafeInteger(plain.id)) return plain.hash;
    const ends = db.selectFrom("audit_block_chains").select("last_id").where("chain", "=", chain);
    const end = await ends.where("last_seq", ">=", seq).orderBy("last_seq").limit(1).executeTakeFirst();
    const block = end && (await blockWith(end.last_id));
    return block?.rows?.find((row) => row.seq === seq && row.chain === chain)?.hash;
  }

  return async (chain, seq) => {
    if (lastFound.get(chain)?.seq !== seq) lastFound.set(chain, { seq, hash: await find(chain, seq) });
    return lastFound.get(chain)?.hash;
  };
}
