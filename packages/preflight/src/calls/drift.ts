// The ways in which calls would now do worse than was foreseen.
import type { Address, AssetKey } from "@clavion/types/internal";
import { showAmount } from "../amounts.js";
import { factsAmong } from "./effects.js";
import { amountIn, amountsOf, type Flow, isWorse } from "./flows.js";
import type { ObservedCalls } from "./observed.js";

export function newCommitments(foreseen: readonly string[], { commitments, lasting }: ObservedCalls): string[] {
  return [...commitments, ...lasting].filter((line) => !foreseen.includes(line));
}

/** Which one is minted depends on who else mints first, so only its collection counts. */
export function missingNfts(foreseen: readonly Address[], { flows }: ObservedCalls): string[] {
  const missing = [...new Set(foreseen)].filter((collection) => !flows.some(({ nfts }) => nfts?.includes(collection)));
  return missing.map((collection) => `No NFT of ${collection} would arrive`);
}

/** For one call that was examined by itself, against what it did when the order was simulated whole. */
export function worseFlow(foreseen: Flow, fresh: ObservedCalls): string[] {
  const [flow = { leaves: {}, arrives: {} }] = fresh.flows;
  const show = (amount: bigint, asset: AssetKey): string => showAmount(amount, factsAmong(fresh, asset));
  const found = missingNfts(foreseen.nfts ?? [], fresh);
  for (const [asset, now] of amountsOf(flow.leaves)) {
    const earlier = amountIn(foreseen.leaves, asset);
    if (isWorse(-now, -earlier)) found.push(`${show(now, asset)} would leave, not ${show(earlier, asset)}`);
  }
  for (const [asset, earlier] of amountsOf(foreseen.arrives)) {
    const now = amountIn(flow.arrives, asset);
    if (isWorse(now, earlier)) found.push(`${show(now, asset)} would arrive, not ${show(earlier, asset)}`);
  }
  return found;
}
