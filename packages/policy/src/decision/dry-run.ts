import type { Reader, RowKey } from "@clavion/store";
import type { Stake } from "@clavion/types/internal";
import type { Policy, Violation } from "@clavion/types/internal/api/policy";
import { readBook } from "../budgets/book.js";
import { readMeters, walletBudgets, withFreesAt } from "../budgets/meters.js";
import { walletViolations } from "./policy-rules.js";

/** The policy file's `maxTxPerHour`, if the intent's wallet has used it up. For a dry run: nothing is signed on this. */
export async function hourlyViolations(
  reader: Reader,
  rowKey: RowKey,
  { policy, intent, outlay, now }: Stake & { policy: Policy; now: number },
): Promise<Violation[]> {
  const wallet = intent.wallet.address;
  const book = await readBook(reader, rowKey, wallet, { grantId: null });
  const budgets = walletBudgets(book.wallet, policy, intent.chain.chainId).filter(({ kind }) => kind === "count");
  const meters = await readMeters(reader, rowKey, { wallet, budgets, now });
  const timed = await Promise.all(
    meters.map((meter) => withFreesAt(reader, rowKey, { wallet, meter, asked: 1n, now })),
  );
  return walletViolations(policy, timed, { intent, outlay, now });
}
