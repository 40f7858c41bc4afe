// Whoever calls a function here that takes a `Tx` holds the wallet's lock. All of them need the vault unsealed.

import { type Read, type Reader, type RowKey, readAhead, type Tx, table } from "@clavion/store";
import { type Address, type GrantId, inDollars, type Price, type Stake } from "@clavion/types/internal";
import type { Policy } from "@clavion/types/internal/api/policy";
import { capsOn } from "../chain-caps.js";
import { type Grant, grantBudgets, grantOf } from "../grants/grant.js";
import type { SpendRow, Tagged } from "../tables.js";
import { tagged, verified } from "../tags.js";
import { accountsOf, feeAccountOf, shareOf, withSpend } from "./accounts.js";
import { openBook, readBook } from "./book.js";
import { withOneGrant } from "./book-rows.js";
import { dateSpend } from "./dates.js";
import { readMeters, remaining, walletBudgets } from "./meters.js";
import { changeBook, openBooks } from "./open-book.js";
import { columnsOf, minus, NOTHING, smaller, tallyOf, withAdded } from "./tally.js";
import { addToTotals, holdLatestTotal, latestTotalRead } from "./totals.js";

const spends = table<Tagged<SpendRow>>("spends");
const spendByRef = spends.by("ref");

/** What `markMined` and `settle` read first. */
export function spendRead(ref: string): Read {
  return spendByRef.of({ ref });
}

async function findSpend(reader: Reader, rowKey: RowKey, ref: string): Promise<SpendRow | undefined> {
  const [row] = await spendByRef(reader, { ref });
  return row && verified(rowKey, "spends", row);
}

/** Base units as a spend counts them. */
function counted(amount: bigint, usdPrice: string | null | undefined): bigint {
  return usdPrice ? inDollars(amount, usdPrice as Price, "up") : amount;
}

/** What the transaction has yet to read, to enter a spend in the totals of `accounts`. */
function readsToSettle(tx: Tx, { wallet, grant_id: grantId }: SpendRow, accounts: readonly string[]): Read[] {
  const book = openBooks.get(tx, wallet);
  const reads = accounts.filter((account) => !book?.totals.has(account)).map(latestTotalRead);
  return book ? reads : [withOneGrant.of({ wallet: wallet as Address, grantId }), ...reads];
}

/** The one place where a spend is written, so that the running totals always move with it. */
async function record(tx: Tx, rowKey: RowKey, before: SpendRow | undefined, spend: SpendRow): Promise<void> {
  const accounts = spend.settled && spend.mined_at !== null ? accountsOf(spend) : [];
  const reads = accounts.length > 0 ? readsToSettle(tx, spend, accounts) : [];
  if (reads.length > 0) await readAhead(tx, reads);
  const book = await openBook(tx, rowKey, spend.wallet as Address, spend.grant_id);
  // Read before anything is changed, which would have them read again.
  for (const account of accounts) await holdLatestTotal(tx, book, account);

  const row = tagged(rowKey, "spends", spend);
  if (before) spends.update(tx, { ref: spend.ref }, { ...row, ref: undefined, wallet: undefined });
  else spends.insert(tx, row);
  let added = 0;
  for (const account of accounts) {
    added += await addToTotals(tx, book, { account, minedAt: Number(spend.mined_at), tally: shareOf(spend, account) });
  }
  const change = minus(tallyOf(spend), tallyOf(before));
  const changesGrant = spend.grant_id && Object.values(change).some((part) => part !== 0n);
  const grant = changesGrant ? book.grants.get(spend.grant_id as string) : undefined;
  changeBook(tx, book, {
    wallet: { ...withSpend(book.wallet, spend, before), totals: book.wallet.totals + added },
    grant: grant && withAdded(grant, change),
    writes: 1,
  });
}

/** Counts a signature against its wallet, and against the grant that `decide` named in this same transaction. */
export async function charge(
  tx: Tx,
  rowKey: RowKey,
  signature: Stake & { policy: Policy; ref: string; grantId?: GrantId; usdPrice?: Price; worstCaseFeeWei: bigint },
): Promise<void> {
  const { policy, ref, intent, outlay, grantId, usdPrice, worstCaseFeeWei } = signature;
  const tally = columnsOf({
    count: BigInt(outlay.count ?? 1),
    amount: counted(outlay.amount, usdPrice),
    fee: worstCaseFeeWei,
  });
  const wallet = intent.wallet.address;
  await record(tx, rowKey, undefined, {
    ref,
    wallet,
    grant_id: grantId ?? null,
    fee_account: outlay.isAuthorization ? null : feeAccountOf(wallet, policy, intent.chain.chainId),
    is_authorization: outlay.isAuthorization ? 1 : null,
    usd_price: usdPrice ?? null,
    mined_at: null,
    settled: 0,
    ...tally,
  });
}

/** Counts the fee of one transaction of a plan, which is itself charged as one payment. */
export async function chargeFee(
  tx: Tx,
  rowKey: RowKey,
  step: { policy: Policy; ref: string; chainId: number; wallet: Address; grantId?: GrantId; feeWei: bigint },
): Promise<void> {
  const { policy, ref, chainId, wallet, grantId, feeWei } = step;
  await record(tx, rowKey, undefined, {
    ref,
    wallet,
    grant_id: grantId ?? null,
    fee_account: feeAccountOf(wallet, policy, chainId),
    is_authorization: null,
    mined_at: null,
    settled: 0,
    ...columnsOf({ ...NOTHING, fee: feeWei }),
  });
}

/** The grant that a signature was charged to, as it stands now. */
export async function chargedGrant(reader: Reader, rowKey: RowKey, ref: string): Promise<Grant | undefined> {
  const spend = await findSpend(reader, rowKey, ref);
  if (!spend?.grant_id) return undefined;
  return (await readBook(reader, rowKey, spend.wallet as Address, { grantId: spend.grant_id })).grants.map(grantOf)[0];
}

/** Undefined for a `ref` that was never charged. */
export async function spendState(reader: Reader, rowKey: RowKey, ref: string): Promise<"open" | "settled" | undefined> {
  const spend = await findSpend(reader, rowKey, ref);
  return spend && (spend.settled ? "settled" : "open");
}

export interface FeeRoom {
  /** The highest worst-case fee that a replacement may have, in all. */
  readonly maxFeeWei: bigint;
  readonly maxFeePerGas?: bigint;
  readonly maxPriorityFeePerGas?: bigint;
}

/**
 * What the operator's caps leave for another signature at a spend's nonce. A speed-up also stays inside its grant.
 * A `ref` that was never charged, such as that of a transaction that fills a nonce gap, has the wallet's room.
 */
export async function feeRoom(
  reader: Reader,
  rowKey: RowKey,
  options: {
    policy: Policy;
    chainId: number;
    wallet: Address;
    ref: string;
    purpose: "speed_up" | "cancel";
    now: number;
  },
): Promise<FeeRoom> {
  const { policy, chainId, wallet, ref, purpose, now } = options;
  const spend = await findSpend(reader, rowKey, ref);
  const grantId = (purpose === "speed_up" && spend?.grant_id) || null;
  const book = await readBook(reader, rowKey, wallet, { grantId });
  const grants = book.grants.map(grantOf);
  // A speed-up signs the payment anew.
  if (grants[0]?.revokedAt !== undefined) return { maxFeeWei: 0n };
  const budgets = [...walletBudgets(book.wallet, policy, chainId), ...grants.flatMap(grantBudgets)];
  const meters = await readMeters(reader, rowKey, {
    wallet,
    budgets: budgets.filter(({ kind }) => kind === "fee"),
    now,
  });
  const { maxFeePerGas, maxPriorityFeePerGas } = grants[0]?.terms ?? {};
  return {
    maxFeeWei: meters
      .map((meter) => (spend ? shareOf(spend, meter.account).fee : 0n) + remaining(meter))
      .reduce(smaller, capsOn(policy, chainId).maxFeePerTxWei),
    ...(maxFeePerGas !== undefined && { maxFeePerGas: BigInt(maxFeePerGas) }),
    ...(maxPriorityFeePerGas !== undefined && { maxPriorityFeePerGas: BigInt(maxPriorityFeePerGas) }),
  };
}

/** Charges a speed-up, a cancellation or a gap filler. Only one hash can be mined, so the dearest is what counts. */
export async function raiseFee(
  tx: Tx,
  rowKey: RowKey,
  options: { policy: Policy; chainId: number; wallet: Address; ref: string; worstCaseFeeWei: bigint },
): Promise<void> {
  const { policy, chainId, wallet, ref, worstCaseFeeWei } = options;
  const before = await findSpend(tx, rowKey, ref);
  if (before?.settled || worstCaseFeeWei <= tallyOf(before).fee) return;
  const spend = before ?? { ref, wallet, grant_id: null, mined_at: null, settled: 0, ...columnsOf(NOTHING) };
  // The policy may have changed since it was signed. The fee goes to the account in which `feeRoom` found room for it.
  const feeAccount = feeAccountOf(wallet, policy, chainId);
  await record(tx, rowKey, before, { ...spend, fee_account: feeAccount, fee: String(worstCaseFeeWei) });
}

/** A spend counts in every window until it is mined, and ages from then. `null` undoes that after a reorg. */
export async function markMined(
  tx: Tx,
  rowKey: RowKey,
  { ref, minedAt, blockTime }: { ref: string; minedAt: number | null; blockTime?: number },
): Promise<void> {
  const before = await findSpend(tx, rowKey, ref);
  if (!before || before.settled || before.mined_at === minedAt) return;
  const date = minedAt === null ? null : await dateSpend(tx, rowKey, before, { minedAt, blockTime });
  await record(tx, rowKey, before, { ...before, mined_at: date });
}

/**
 * At confirmation depth: the fee becomes what was paid, and so does the amount, where `paid` says. It is released
 * whole unless the payment itself succeeded.
 * The signature still counts. `minedAt` is for a spend that was never marked as mined.
 * Settling twice changes nothing.
 */
export async function settle(
  tx: Tx,
  rowKey: RowKey,
  outcome: { ref: string; minedAt: number; blockTime?: number; succeeded: boolean; paid?: bigint; feeWei: bigint },
): Promise<void> {
  const { ref, minedAt, blockTime, succeeded, paid, feeWei } = outcome;
  const before = await findSpend(tx, rowKey, ref);
  if (!before || before.settled) return;
  const spent = paid === undefined ? before.amount : String(counted(paid, before.usd_price));
  const amount = succeeded ? spent : "0";
  await record(tx, rowKey, before, {
    ...before,
    amount,
    fee: String(feeWei),
    mined_at: await dateSpend(tx, rowKey, before, { minedAt: before.mined_at ?? minedAt, blockTime }),
    settled: 1,
  });
}
