import { type Read, type Reader, remembered } from "@clavion/store";
import type { Address, AssetKey, Hex, IntentRef } from "@clavion/types/internal";
import { sql } from "kysely";
import { type Entry, entries, findEntry, type Lane, latestAttempt, toEntry } from "./entry.js";
import { type EntryRow, outboxDb, STAGE, UNSETTLED } from "./tables.js";

/** The most entries that one pass works on; the lowest nonces come first. */
const PASS_LIMIT = 256;
/** A transaction may become final after a balance was read. One that was mined longer ago is surely in the balance. */
const MAX_BALANCE_AGE_MS = 60_000;

export interface Signed extends Lane {
  readonly nonce: number;
  /** The first signature. */
  readonly raw: Hex;
  readonly hash: Hex;
  readonly hashes: readonly Hex[];
  readonly latestHash: Hex;
  readonly minedHash: Hex | undefined;
}

export async function findSigned(reader: Reader, ref: IntentRef): Promise<Signed | undefined> {
  const entry = await findEntry(reader, ref);
  if (!entry) return undefined;
  const { chainId, wallet, nonce, terms, outcome } = entry;
  const { raw, hash } = terms.attempts[0];
  const hashes = terms.attempts.map((attempt) => attempt.hash);
  return { chainId, wallet, nonce, raw, hash, hashes, latestHash: latestAttempt(entry).hash, minedHash: outcome?.hash };
}

/** The entry for whose nonce this hash was signed, or was found mined. */
export async function entryOfHash(reader: Reader, hash: Hex): Promise<Entry | undefined> {
  const row = await outboxDb(reader)
    .selectFrom("outbox_hashes")
    .innerJoin("outbox", "outbox.id", "outbox_hashes.entry_id")
    .selectAll("outbox")
    .where("hash", "=", hash.toLowerCase())
    .executeTakeFirst();
  return row && toEntry(row);
}

type Needs = Pick<EntryRow, "need_wei" | "need_token" | "need_amount">;

function isInLane(row: EntryRow, { chainId, wallet }: Lane): boolean {
  return row.chain_id === chainId && row.wallet === wallet;
}

const needsFrom = remembered<Lane & { nonce: number; foundAfter: number }, Needs>(
  (reader, { chainId, wallet, nonce, foundAfter }) =>
    outboxDb(reader)
      .selectFrom("outbox")
      .select(["need_wei", "need_token", "need_amount"])
      .where((eb) => eb.and({ wallet, chain_id: chainId }))
      .where("nonce", ">=", nonce)
      .where((eb) => eb.or([eb("stage", "=", STAGE.open), eb("found_at", ">", foundAfter)])),
  {
    after(rows, write, from) {
      const row = entries.insertedBy(write);
      return row && (isInLane(row, from) && row.nonce >= from.nonce ? [...rows, row] : rows);
    },
  },
);

function inFlight({ chainId, wallet, minedNonce }: Lane & { minedNonce: number }): Parameters<typeof needsFrom>[1] {
  // In whole seconds, so that payments which are decided together ask the same.
  const foundAfter = Math.floor((Date.now() - MAX_BALANCE_AGE_MS) / 1000) * 1000;
  return { chainId, wallet, nonce: minedNonce, foundAfter };
}

/** What `promised` and `highestRow` read. */
export function laneReads(lane: Lane & { minedNonce: number }): Read[] {
  return [needsFrom.of(inFlight(lane)), lastOfLane.of({ chainId: lane.chainId, wallet: lane.wallet })];
}

/**
 * What the wallet's transactions in flight may still take: ETH with fees, and tokens. `minedNonce` is the mined count
 * that was read with the balance, which already reflects every transaction below it.
 */
export async function promised(reader: Reader, lane: Lane & { minedNonce: number }): Promise<Map<AssetKey, bigint>> {
  const rows = await needsFrom(reader, inFlight(lane));
  const sums = new Map<AssetKey, bigint>();
  const add = (asset: AssetKey, amount: string): unknown => sums.set(asset, (sums.get(asset) ?? 0n) + BigInt(amount));
  for (const row of rows) {
    add("ETH", row.need_wei);
    if (row.need_token) add(row.need_token as Address, row.need_amount);
  }
  return sums;
}

const lastOfLane = remembered(
  (reader, { chainId, wallet }: Lane) =>
    outboxDb(reader)
      .selectFrom("outbox")
      .selectAll()
      .where((eb) => eb.and({ wallet, chain_id: chainId }))
      .orderBy("nonce", "desc")
      .limit(sql.lit(1)),
  {
    after(rows, write, lane) {
      const row = entries.insertedBy(write);
      if (!row || row.nonce === rows[0]?.nonce) return undefined;
      return isInLane(row, lane) && row.nonce > (rows[0]?.nonce ?? -1) ? [row] : rows;
    },
  },
);

export async function highestRow(reader: Reader, { chainId, wallet }: Lane): Promise<EntryRow | undefined> {
  return (await lastOfLane(reader, { chainId, wallet }))[0];
}

/** The first transaction that no node has accepted. */
export async function lowestUnsentNonce(reader: Reader, { chainId, wallet }: Lane): Promise<number | undefined> {
  const row = await outboxDb(reader)
    .selectFrom("outbox")
    .select("nonce")
    .where((eb) => eb.and({ wallet, chain_id: chainId, stage: STAGE.open, state: "signed" }))
    .where(UNSETTLED)
    .orderBy((eb) => eb("nonce", "+", 0))
    .limit(1)
    .executeTakeFirst();
  return row?.nonce;
}

export async function entriesAt(reader: Reader, { chainId, wallet }: Lane, nonce: number): Promise<Entry[]> {
  const rows = await outboxDb(reader)
    .selectFrom("outbox")
    .selectAll()
    .where((eb) => eb.and({ wallet, chain_id: chainId, nonce }))
    .execute();
  return rows.map(toEntry);
}

/** Final entries are work too while unsealed, until they are settled. */
const stagesToWorkOn = (unsealed: boolean): number[] => (unsealed ? [STAGE.open, STAGE.final] : [STAGE.open]);

/** The entries that may change now. One that is mined and only waits for depth is left alone. */
export async function dueEntries(
  reader: Reader,
  { chainId, wallet }: Lane,
  due: { unsealed: boolean; mined: number; deepBlock: number },
): Promise<Entry[]> {
  const rows = await outboxDb(reader)
    .selectFrom("outbox")
    .selectAll()
    .where((eb) => eb.and({ wallet, chain_id: chainId }))
    .where(UNSETTLED)
    .where("stage", "in", stagesToWorkOn(due.unsealed))
    .where((eb) =>
      eb.or([eb("block_number", "is", null), eb("block_number", "<=", due.deepBlock), eb("nonce", ">=", due.mined)]),
    )
    // `+ 0` keeps the planner off the index of all nonces, which would walk the wallet's whole history.
    .orderBy((eb) => eb("nonce", "+", 0))
    .limit(PASS_LIMIT)
    .execute();
  return rows.map(toEntry);
}

/** The lowest nonces come first. */
export async function unminedEntries(
  reader: Reader,
  { chainId, wallet }: Lane,
  { unsealed, limit }: { unsealed: boolean; limit: number },
): Promise<Entry[]> {
  const rows = await outboxDb(reader)
    .selectFrom("outbox")
    .selectAll()
    .where((eb) => eb.and({ wallet, chain_id: chainId }))
    .where(UNSETTLED)
    .where("stage", "in", stagesToWorkOn(unsealed))
    .where("block_number", "is", null)
    .orderBy((eb) => eb("nonce", "+", 0))
    .limit(limit)
    .execute();
  return rows.map(toEntry);
}

/** Everything that is signed and not final, oldest first. */
export async function openEntries(reader: Reader, limit: number): Promise<Entry[]> {
  const rows = await outboxDb(reader)
    .selectFrom("outbox")
    .selectAll()
    .where(UNSETTLED)
    .where("stage", "=", STAGE.open)
    .orderBy("created_at")
    .orderBy("nonce")
    .limit(limit)
    .execute();
  return rows.map(toEntry);
}
