import type { AssetKey, BalanceDiff, Summary, TokenFacts } from "@clavion/types/internal";
import { roundingOf, showAmount } from "./amounts.js";
import { missingNfts, newCommitments } from "./calls/drift.js";
import { isWorse } from "./calls/flows.js";
import { collectionsReceivedIn } from "./explain/change-words.js";
import type { AnyAssessment } from "./signable.js";

function deltaOf(diffs: readonly BalanceDiff[], asset: AssetKey): bigint {
  return BigInt(diffs.find((diff) => diff.asset === asset)?.delta ?? 0);
}

function isLess(now: bigint, earlier: bigint): boolean {
  return now < earlier - roundingOf(earlier);
}

function renamed(earlier: TokenFacts | undefined, now: TokenFacts | undefined): string[] {
  if (!earlier || !now || now.asset === "ETH" || (earlier.symbol === now.symbol && earlier.decimals === now.decimals))
    return [];
  return [
    `Token ${now.asset} is now ${now.symbol} with ${now.decimals} decimals, not ${earlier.symbol} with ${earlier.decimals}`,
  ];
}

function lowerBalances(approved: Summary, fresh: AnyAssessment): string[] {
  // A swap's own two tokens may drift: the simulation holds what is bought to its bound, and `surprises` what is sold.
  const drifting = approved.assetOut ? [approved.asset.asset, approved.assetOut.asset] : [];
  const tokens = new Map([...approved.balanceDiffs, ...fresh.balanceDiffs].map((diff) => [diff.asset, diff]));
  const hasFallen = fresh.calls ? isWorse : isLess;
  return [...tokens].flatMap(([asset, token]) => {
    const [earlier, now] = [deltaOf(approved.balanceDiffs, asset), deltaOf(fresh.balanceDiffs, asset)];
    if (drifting.includes(asset) || !hasFallen(now, earlier)) return [];
    return [`The wallet's balance would now change by ${showAmount(now, token)}, not ${showAmount(earlier, token)}`];
  });
}

function higherAllowances(approved: Summary, fresh: AnyAssessment): string[] {
  return fresh.allowanceChanges.flatMap((now) => {
    const earlier = approved.allowanceChanges.find(
      ({ token, spender }) => token === now.token && spender === now.spender,
    );
    const after = BigInt(now.after);
    if (after <= BigInt(now.before) || after <= BigInt(earlier?.after ?? 0)) return [];
    return [`The allowance of ${now.spender} would now rise to ${showAmount(after, now)}`];
  });
}

function smallerArrival(
  { recipientReceives: earlier, asset }: Summary,
  { recipientReceives: now }: AnyAssessment,
): string[] {
  if (earlier === undefined || now === undefined || !isLess(now, BigInt(earlier))) return [];
  return [`The recipient would now get ${showAmount(now, asset)}, not ${showAmount(BigInt(earlier), asset)}`];
}

function worseCalls(approved: Summary, { calls, asset, amount }: AnyAssessment): string[] {
  if (!calls) return [];
  const found = newCommitments([...(approved.otherChanges ?? []), ...approved.warnings], calls);
  found.push(...missingNfts(collectionsReceivedIn(approved.otherChanges ?? []), calls));
  // A balance shows only what is left once what comes back is counted.
  if (asset.asset === approved.asset.asset && isWorse(-amount, -BigInt(approved.amount))) {
    found.push(
      `The calls could now take ${showAmount(amount, asset)}, not ${showAmount(BigInt(approved.amount), asset)}`,
    );
  }
  return found;
}

/** The ways in which a transaction would now do worse than what was approved. It compares what moves, not what is held. */
export function worsened(approved: Summary, fresh: AnyAssessment): string[] {
  if (!fresh.simulation.success) return [`The transaction would now fail. ${fresh.simulation.revertReason}`];
  return [
    ...renamed(approved.asset, fresh.asset),
    ...renamed(approved.assetOut, fresh.assetOut),
    ...lowerBalances(approved, fresh),
    ...higherAllowances(approved, fresh),
    ...smallerArrival(approved, fresh),
    ...worseCalls(approved, fresh),
    ...fresh.surprises.filter((surprise) => !approved.warnings.includes(surprise)),
  ];
}
