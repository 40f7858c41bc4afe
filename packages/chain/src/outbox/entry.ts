import { IntegrityError, type Read, type Reader, type RowKey, type Table, type Tx, table } from "@clavion/store";
import { type Address, type AssetKey, ClavionError, type Hex, type IntentRef } from "@clavion/types/internal";
import { type EntryRow, STAGE } from "./tables.js";

/** One wallet on one chain: a single sequence of nonces. */
export interface Lane {
  readonly chainId: number;
  readonly wallet: Address;
}

export const laneKey = ({ chainId, wallet }: Lane): string => `${chainId}:${wallet}`;

/** One signature at an entry's nonce. A cancellation is a zero transfer from the wallet to itself. */
export interface Attempt {
  readonly kind: "payment" | "cancellation";
  readonly hash: Hex;
  readonly raw: Hex;
  readonly gas: string;
  readonly maxFeePerGas: string;
  readonly maxPriorityFeePerGas: string;
  /** The most that it can cost. */
  readonly feeWei: string;
  readonly signedAt: number;
}

/** All that a further signature depends on. The row's tag covers it. */
export interface Terms {
  /** Seconds. */
  readonly deadline: number;
  readonly holds: { readonly asset: AssetKey; readonly amount: string };
  /** Coin that other payments must leave beside that: what its plan's later steps need. */
  readonly reservesWei?: string;
  /** Tokens that it is to bring in, though its calldata may not name them. */
  readonly expects?: readonly Address[];
  readonly maxFeeWei: string;
  readonly replaceable: boolean;
  /** It is one of several transactions of its intent. */
  readonly isStep?: true;
  /** An operator had it signed in a freeze, which therefore doesn't hold it. */
  readonly passesFreeze?: true;
  readonly cancelRequested: boolean;
  /** Why it was cancelled for the sake of the wallet's later payments, if it was. */
  readonly gaveWay?: string;
  readonly attempts: readonly [Attempt, ...Attempt[]];
}

/** What used the nonce. */
export interface Outcome {
  readonly state: "confirmed" | "reverted" | "replaced";
  readonly by: Attempt["kind"] | "another_program";
  /** Absent if providers agree that the nonce is used, but none can show by what. */
  readonly hash?: Hex;
  readonly blockNumber: number;
  readonly gasUsed: string;
  /** What our own transaction cost: zero for another program's. */
  readonly feeWei: string;
  /** The block's own time, in milliseconds. */
  readonly blockTime?: number | undefined;
  /** Base units of `terms.holds.asset` that left the wallet, where the receipt shows it. */
  readonly paid?: string | undefined;
  /** Base units, by asset, that reached a transfer's recipient, or for any other call the wallet. */
  readonly received?: Readonly<Partial<Record<AssetKey, string>>> | undefined;
  /** Why it counts as reverted though its receipt says success: the token did nothing. */
  readonly ignored?: "transfer" | "approve" | undefined;
  /** The token logged nothing, and its block's state shows neither that it acted nor that it didn't. */
  readonly unproven?: true | undefined;
}

/** One nonce of a lane, with everything signed for it. */
export interface Entry extends Lane {
  readonly id: string;
  /** Absent from an entry that only fills a gap in the nonces. */
  readonly ref: IntentRef | undefined;
  readonly nonce: number;
  readonly terms: Terms;
  readonly state: "signed" | "broadcast" | Outcome["state"];
  readonly stage: number;
  readonly outcome: Outcome | undefined;
  /** The last hash that a node accepted. */
  readonly sentHash: Hex | undefined;
  /** Why it is not moving, for people. */
  readonly problem: string | undefined;
  readonly createdAt: number;
  readonly row: EntryRow;
}

export function toEntry(row: EntryRow): Entry {
  try {
    return {
      id: row.id,
      ref: (row.ref ?? undefined) as IntentRef | undefined,
      chainId: row.chain_id,
      wallet: row.wallet as Address,
      nonce: row.nonce,
      terms: JSON.parse(row.terms),
      state: row.state as Entry["state"],
      stage: row.stage,
      outcome: row.outcome ? JSON.parse(row.outcome) : undefined,
      sentHash: (row.sent_hash ?? undefined) as Hex | undefined,
      problem: row.problem ?? undefined,
      createdAt: row.created_at,
      row,
    };
  } catch {
    throw new IntegrityError("outbox", row.id);
  }
}

export function latestAttempt({ terms }: Pick<Entry, "terms">): Attempt {
  return terms.attempts.at(-1) ?? terms.attempts[0];
}

export function isFinal({ stage }: Entry): boolean {
  return stage !== STAGE.open;
}

/** Final, and found so by an unsealed node. */
export function isSettled({ stage }: Entry): boolean {
  return stage === STAGE.settled;
}

/** The payment must no longer be sent, and its nonce is to be used up by a cancellation. */
export function isAbandoned({ terms }: Entry, now: number): boolean {
  return terms.cancelRequested || now > terms.deadline * 1000 || latestAttempt({ terms }).kind === "cancellation";
}

type Tagged = Pick<EntryRow, "id" | "ref" | "chain_id" | "wallet" | "nonce" | "terms">;

const tagFields = (row: Tagged): (string | number | null)[] => [
  row.id,
  row.ref,
  row.chain_id,
  row.wallet,
  row.nonce,
  row.terms,
];

/** False while sealed, when nothing can be shown to be. */
export function isAuthentic(rowKey: RowKey, row: EntryRow): boolean {
  return rowKey.available() && rowKey.verify("outbox", tagFields(row), row.tag);
}

/** A row that only claims so stays held, and so does any while the vault is sealed. */
export function passesFreeze(rowKey: RowKey, { terms, row }: Entry): boolean {
  return terms.passesFreeze === true && isAuthentic(rowKey, row);
}

export function assertAuthentic(rowKey: RowKey, row: EntryRow): void {
  if (!rowKey.verify("outbox", tagFields(row), row.tag)) throw new IntegrityError("outbox", row.id);
}

function needs({
  holds,
  reservesWei = "0",
  attempts,
}: Terms): Pick<EntryRow, "need_wei" | "need_token" | "need_amount"> {
  const fee = attempts.reduce((most, { feeWei }) => (BigInt(feeWei) > most ? BigInt(feeWei) : most), 0n);
  const wei = fee + BigInt(reservesWei);
  return holds.asset === "ETH"
    ? { need_wei: String(wei + BigInt(holds.amount)), need_token: null, need_amount: "0" }
    : { need_wei: String(wei), need_token: holds.asset, need_amount: holds.amount };
}

export const entries: Table<EntryRow, EntryRow> = table<EntryRow>("outbox");
const hashes = table<{ hash: Hex; entry_id: string }>("outbox_hashes", { ignoresDuplicates: true });
const rowById = entries.by("id");

export function indexHash(tx: Tx, hash: Hex, id: string): void {
  hashes.insert(tx, { hash, entry_id: id });
}

export function insertEntry(
  tx: Tx,
  rowKey: RowKey,
  { id, ref, chainId, wallet, nonce, terms }: Pick<Entry, "id" | "ref" | "chainId" | "wallet" | "nonce" | "terms">,
): Entry {
  const tagged = { id, ref: ref ?? null, chain_id: chainId, wallet, nonce, terms: JSON.stringify(terms) };
  const row: EntryRow = {
    ...tagged,
    ...needs(terms),
    tag: rowKey.tag("outbox", tagFields(tagged)),
    state: "signed",
    stage: STAGE.open,
    outcome: null,
    block_number: null,
    sent_hash: null,
    problem: null,
    found_at: null,
    created_at: terms.attempts[0].signedAt,
  };
  entries.insert(tx, row);
  indexHash(tx, terms.attempts[0].hash, id);
  return toEntry(row);
}

export function updateEntry(tx: Tx, entry: Entry, columns: Partial<EntryRow>): Entry {
  entries.update(tx, { id: entry.id }, columns);
  return toEntry({ ...entry.row, ...columns });
}

export function amendTerms(tx: Tx, rowKey: RowKey, entry: Entry, change: Partial<Terms>): Entry {
  assertAuthentic(rowKey, entry.row);
  const amended = { ...entry.terms, ...change };
  const terms = JSON.stringify(amended);
  const tag = rowKey.tag("outbox", tagFields({ ...entry.row, terms }));
  indexHash(tx, latestAttempt({ terms: amended }).hash, entry.id);
  return updateEntry(tx, entry, { terms, tag, ...needs(amended), problem: null });
}

/** What `findEntry` reads. */
export function entryRead(id: string): Read {
  return rowById.of({ id });
}

/** An intent's first entry has its `ref` for an id. */
export async function findEntry(reader: Reader, id: string): Promise<Entry | undefined> {
  const [row] = await rowById(reader, { id });
  return row && toEntry(row);
}

export async function getEntry(reader: Reader, id: string): Promise<Entry> {
  const entry = await findEntry(reader, id);
  if (entry) return entry;
  throw new ClavionError("not_found", "No signed intent has this ref. `clavion outbox list` shows those in flight.");
}

/** Whether `hash` is one of the entry's own, signed after the last that a node is known to have taken. */
export function isNewerThanSent({ terms, sentHash }: Entry, hash: Hex | undefined): boolean {
  const hashes: (Hex | undefined)[] = terms.attempts.map((attempt) => attempt.hash);
  return hashes.indexOf(hash) > hashes.indexOf(sentHash);
}
