import { type Reader, type Store, type Tx, tables } from "@clavion/store";
import { sql } from "kysely";
import { BLOCK_CHARACTERS, charactersOf, decodeBlock, encodeBlock, indexOf, isPackable, isSameEvent } from "./block.js";
import { readExtent } from "./chain.js";
import type { BlockRow, EventRow, Tables } from "./schema.js";

interface Options {
  /** How many of the newest events stay plain. */
  readonly kept?: number;
  /** How many events make a block. */
  readonly size?: number;
}

/** The rows of the next block, and the id at which it ends. What can't be packed stays where it is. */
function fill(candidates: readonly EventRow[]): { rows: EventRow[]; lastId: number } {
  const rows: EventRow[] = [];
  let characters = 0;
  let lastId = 0;
  for (const row of candidates) {
    lastId = row.id;
    if (!isPackable(row)) continue;
    rows.push(row);
    characters += charactersOf(row);
    if (characters > BLOCK_CHARACTERS) break;
  }
  return { rows, lastId };
}

/** Rows that were packed earlier, stayed as their chain's head, and are followed by one of `rows`. */
async function formerHeads(reader: Reader, rows: readonly EventRow[], packedThrough: number): Promise<EventRow[]> {
  const chains = [...new Set(rows.map((row) => row.chain))];
  const left = await tables<Tables>(reader)
    .selectFrom("audit_events")
    .selectAll()
    .where("id", "<=", packedThrough)
    // The concatenation keeps the planner on the id's range, rather than on all of a long chain.
    .where(sql`chain || ''`, "in", chains)
    .where(sql<boolean>`exists (select 1 from audit_block_chains as packed
      where packed.chain = audit_events.chain and last_seq = audit_events.seq and last_id = audit_events.id)`)
    .execute();
  const links = new Set(rows.map((row) => row.prev));
  return left.filter((row) => links.has(row.hash) && isPackable(row));
}

async function storeBlock(
  tx: Tx,
  block: BlockRow,
  rows: readonly EventRow[],
  spare: readonly EventRow[],
): Promise<void> {
  const db = tables<Tables>(tx);
  await db.insertInto("audit_blocks").values(block).execute();
  if (rows.length === 0) return;
  const { keys, ends } = indexOf(rows);
  const refs = keys.map((key) => ({ ref_key: key, block: block.last_id }));
  if (refs.length > 0) await db.insertInto("audit_block_refs").values(refs).execute();
  const chains = ends.map(({ chain, seq, id }) => ({ chain, last_seq: seq, last_id: id }));
  await db.insertInto("audit_block_chains").values(chains).execute();
  // By id and not by range: on PostgreSQL an event in that range may have committed since it was read.
  const ids = [...spare, ...rows].map((row) => row.id);
  await db
    .deleteFrom("audit_events")
    .where("id", "in", ids)
    // A chain's last event stays as well, since the next one is linked to it.
    .where(sql<boolean>`seq < (select max(seq) from audit_events as later where later.chain = audit_events.chain)`)
    .execute();
}

/**
 * Moves the oldest plain events into one block, if there are enough, and says whether it did.
 * It needs no key, and takes no lock that a payment takes.
 */
export async function packEvents(store: Store, { kept = 1000, size = 512 }: Options = {}): Promise<boolean> {
  const { packedThrough, lastId: newest } = await readExtent(store);
  if (newest - packedThrough < kept + size) return false;
  const candidates = await tables<Tables>(store)
    .selectFrom("audit_events")
    .selectAll()
    .where("id", ">", packedThrough)
    .where("id", "<=", newest - kept)
    .orderBy("id")
    .limit(size)
    .execute();
  if (candidates.length < size) return false;

  const { rows, lastId } = fill(candidates);
  const block = { first_id: rows[0]?.id ?? lastId, last_id: lastId, body: await encodeBlock(rows) };
  const readBack = await decodeBlock(block);
  if (!readBack || !rows.every((row, at) => readBack[at] && isSameEvent(row, readBack[at]))) {
    throw new Error(`The audit events ${block.first_id} to ${lastId} did not read back as packed, and stay plain`);
  }
  const spare = rows.length > 0 ? await formerHeads(store, rows, packedThrough) : [];

  return store.transaction(async (tx) => {
    await tx.lock("audit:packing");
    // Another node was quicker.
    if ((await readExtent(tx)).packedThrough !== packedThrough) return false;
    await storeBlock(tx, block, rows, spare);
    return true;
  });
}
