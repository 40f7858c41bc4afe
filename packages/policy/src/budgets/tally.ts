import type { TallyColumns } from "../tables.js";

/** Signatures, base units of a grant's asset, and fees in wei. */
export interface Tally {
  readonly count: bigint;
  readonly amount: bigint;
  readonly fee: bigint;
}

export const NOTHING: Tally = { count: 0n, amount: 0n, fee: 0n };

export function tallyOf(row: TallyColumns | undefined): Tally {
  return row ? { count: BigInt(row.count), amount: BigInt(row.amount), fee: BigInt(row.fee) } : NOTHING;
}

export function columnsOf(tally: Tally): TallyColumns {
  return { count: String(tally.count), amount: String(tally.amount), fee: String(tally.fee) };
}

export function plus(a: Tally, b: Tally): Tally {
  return { count: a.count + b.count, amount: a.amount + b.amount, fee: a.fee + b.fee };
}

export function minus(a: Tally, b: Tally): Tally {
  return { count: a.count - b.count, amount: a.amount - b.amount, fee: a.fee - b.fee };
}

export function withAdded<Row extends TallyColumns>(row: Row, added: Tally): Row {
  return { ...row, ...columnsOf(plus(tallyOf(row), added)) };
}

/** A wallet's own account leaves amounts out, since they are of different assets. */
export function walletShare(tally: Tally): Tally {
  return { ...tally, amount: 0n };
}

export function smaller(a: bigint, b: bigint): bigint {
  if (a < b) return a;
  return b;
}
