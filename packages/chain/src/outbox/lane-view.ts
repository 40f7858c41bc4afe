// What the tracker needs to know of a lane: read in one statement, and kept until something announces a change. A view
// that is out of date can only delay a step, since every write reads its entry again under the wallet's lock.
import { prepared, type Reader } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { type RawBuilder, sql } from "kysely";
import { type Entry, type Lane, toEntry } from "./entry.js";
import { type EntryRow, outboxDb, STAGE, UNSETTLED } from "./tables.js";

/** For this many, the wallet's count is a cheaper question than each one's receipt. */
export const MANY_UNMINED = 16;

/** The entries that are mined and have work left. */
interface Mined {
  readonly count: number;
  /** The earliest block that holds one. */
  readonly blockNumber: number;
  /** When the first was found, by the machine's own clock. */
  readonly foundAt: number;
}

export interface LaneView {
  /** Final entries are work too while unsealed, until they are settled. */
  readonly unsealed: boolean;
  /** The lowest nonces come first, and there are `MANY_UNMINED` at most. */
  unmined: readonly Entry[];
  mined: Mined | undefined;
  readonly highestNonce: number;
}

export function isEmpty({ unmined, mined }: LaneView): boolean {
  return unmined.length === 0 && !mined;
}

const lastStage = (unsealed: boolean): number => (unsealed ? STAGE.final : STAGE.open);
const always: RawBuilder<boolean> = sql`1 = 1`;

const viewRows = prepared((reader, { chainId, wallet, stage }: Lane & { stage: number }) => {
  const work = outboxDb(reader)
    .selectFrom("outbox")
    .where((eb) => eb.and({ wallet, chain_id: chainId }))
    .where(UNSETTLED)
    .where("stage", "<=", stage);
  const totals = work.select(({ fn }) => [
    fn.count("block_number").as("mined_count"),
    fn.min("block_number").as("first_block"),
    fn.min("found_at").as("first_found_at"),
    // `+ 0` keeps the planner off the index of all nonces, which would walk the wallet's whole history.
    sql<number | null>`max(nonce + 0)`.as("highest_nonce"),
  ]);
  const unmined = work
    .selectAll()
    .where("block_number", "is", null)
    .orderBy(sql`nonce + 0`)
    .limit(sql.lit(MANY_UNMINED));
  return outboxDb(reader)
    .selectFrom(totals.as("totals"))
    .leftJoin(unmined.as("unmined"), (join) => join.on(always))
    .selectAll()
    .orderBy("unmined.nonce");
});

export async function readLaneView(reader: Reader, { chainId, wallet }: Lane, unsealed: boolean): Promise<LaneView> {
  const rows = await viewRows(reader, { chainId, wallet, stage: lastStage(unsealed) });
  const [totals] = rows;
  const count = Number(totals?.mined_count ?? 0);
  const mined = { count, blockNumber: Number(totals?.first_block), foundAt: Number(totals?.first_found_at) };
  return {
    unsealed,
    unmined: rows.filter(({ id }) => id !== null).map((row) => toEntry(row as EntryRow)),
    mined: count > 0 ? mined : undefined,
    highestNonce: Number(totals?.highest_nonce ?? -1),
  };
}

/** Brings the view up to date with an entry that this tracker has just recorded as mined. */
export function noteMined(view: LaneView, { id }: Entry, blockNumber: number, final: boolean): void {
  view.unmined = view.unmined.filter((entry) => entry.id !== id);
  if (final) return;
  view.mined = {
    count: (view.mined?.count ?? 0) + 1,
    blockNumber: Math.min(view.mined?.blockNumber ?? blockNumber, blockNumber),
    foundAt: view.mined?.foundAt ?? Date.now(),
  };
}

export async function lanesWithWork(reader: Reader, unsealed: boolean): Promise<(Lane & { highestNonce: number })[]> {
  const rows = await outboxDb(reader)
    .selectFrom("outbox")
    .select(["wallet", "chain_id", sql<number>`max(nonce)`.as("highest_nonce")])
    .where(UNSETTLED)
    .where("stage", "<=", lastStage(unsealed))
    .groupBy(["wallet", "chain_id"])
    .execute();
  return rows.map((row) => ({
    chainId: row.chain_id,
    wallet: row.wallet as Address,
    highestNonce: Number(row.highest_nonce),
  }));
}
