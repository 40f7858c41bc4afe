import type { Reader, RowKey } from "@clavion/store";
import type { Policy } from "@clavion/types/internal/api/policy";
import { capsOn } from "../chain-caps.js";
import type { WalletRow } from "../tables.js";
import { feeAccountOf, feeAccountsOf } from "./accounts.js";
import { type Tally, tallyOf } from "./tally.js";
import { minedBy, whenMinedReaches } from "./totals.js";

const UNIT_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

export function windowMs(window: string): number {
  const unit = UNIT_MS[window.slice(-1)];
  if (!unit) throw new TypeError(`Not a window: ${window}`);
  return Number(window.slice(0, -1)) * unit;
}

/** A limit on one account, with all that was ever charged against it. Without a window it is for the account's life. */
export interface Budget {
  readonly account: string;
  readonly kind: keyof Tally;
  readonly window?: string;
  readonly limit: bigint;
  readonly charged: bigint;
}

export interface Meter extends Budget {
  readonly used: bigint;
  /** Set only where the payment at hand does not fit, and waiting will make room. */
  readonly freesAt?: number;
}

export function walletBudgets(wallet: WalletRow, policy: Policy, chainId: number): Budget[] {
  const { count, fee: sharedFee } = tallyOf(wallet);
  const feeAccount = feeAccountOf(wallet.wallet, policy, chainId);
  const fee = feeAccount ? (feeAccountsOf(wallet).get(feeAccount)?.fee ?? 0n) : sharedFee;
  const { maxFeePerDayWei } = capsOn(policy, chainId);
  return [
    { account: wallet.wallet, kind: "count", window: "1h", limit: BigInt(policy.maxTxPerHour), charged: count },
    { account: feeAccount ?? wallet.wallet, kind: "fee", window: "24h", limit: maxFeePerDayWei, charged: fee },
  ];
}

/** Asking for nothing always fits, so an allowance can be withdrawn under a spent grant. */
export function fits(meter: Meter, asked: bigint): boolean {
  return asked === 0n || meter.used + asked <= meter.limit;
}

export function remaining(meter: Meter): bigint {
  return meter.used < meter.limit ? meter.limit - meter.used : 0n;
}

/** One query for the budgets of a payment, however many spends there are. */
export async function readMeters(
  reader: Reader,
  rowKey: RowKey,
  { wallet, budgets, now }: { wallet: string; budgets: readonly Budget[]; now: number },
): Promise<Meter[]> {
  const probes = budgets.flatMap((budget) =>
    budget.window && budget.charged > 0n
      ? [{ budget, account: budget.account, at: now - windowMs(budget.window) }]
      : [],
  );
  const aged = await minedBy(reader, rowKey, wallet, probes);
  return budgets.map((budget) => {
    const freed = aged[probes.findIndex((probe) => probe.budget === budget)]?.[budget.kind] ?? 0n;
    return { ...budget, used: freed < budget.charged ? budget.charged - freed : 0n };
  });
}

/** Adds the first moment at which `asked` fits, if it doesn't now and what is already mined will make room. */
export async function withFreesAt(
  reader: Reader,
  rowKey: RowKey,
  { wallet, meter, asked, now }: { wallet: string; meter: Meter; asked: bigint; now: number },
): Promise<Meter> {
  if (!meter.window || fits(meter, asked) || asked > meter.limit) return meter;
  const { account, kind } = meter;
  const length = windowMs(meter.window);
  const goal = { account, kind, sum: meter.charged + asked - meter.limit, after: now - length };
  const minedAt = await whenMinedReaches(reader, rowKey, wallet, goal);
  return minedAt === Infinity ? meter : { ...meter, freesAt: minedAt + length };
}
