import { promised } from "@clavion/chain";
import type { AnyAssessment, ObservedCalls } from "@clavion/preflight";
import type { Reader } from "@clavion/store";
import {
  type AssetKey,
  coinOf,
  formatAmount,
  type Intent,
  type IntentRef,
  type Stake,
  type TokenFacts,
} from "@clavion/types/internal";
import { authorizedSum } from "../../services/authorizations/rows.js";
import { claimedBetweenSteps } from "../../services/plans/rows.js";

interface Claim {
  readonly held: bigint;
  readonly needed: bigint;
  readonly transactions: bigint;
  readonly authorizations: bigint;
}

function shortfall(token: Pick<TokenFacts, "symbol" | "decimals">, claim: Claim): string | undefined {
  const { held, needed, transactions, authorizations } = claim;
  const taken = transactions + authorizations;
  if (taken === 0n || needed === 0n || held >= taken + needed) return undefined;
  const takers = [];
  if (transactions > 0n) takers.push("transactions in flight");
  if (authorizations > 0n) takers.push("signed purchases");
  const show = (amount: bigint): string => `${formatAmount(amount, token.decimals, { grouped: true })} ${token.symbol}`;
  return `Insufficient balance: the wallet holds ${show(held)}, ${takers.join(" and ")} may take ${show(taken)} of it, and this needs ${show(needed)}.`;
}

/** What must be in the wallet beside the fee, with what is there. */
function needsOf({ outlay }: Stake, { calls, asset, balances, built }: AnyAssessment): ObservedCalls["needs"] {
  if (calls) return calls.needs;
  if (asset.asset === "ETH") return [{ asset, amount: BigInt(built.txRequest?.value ?? 0), held: balances.eth }];
  return outlay.setsAllowance ? [] : [{ asset, amount: outlay.amount, held: balances.asset }];
}

/** What the later steps of plans will take of a token. A freeze stops them, so they keep nothing from what passes it. */
export async function keptForPlans(
  reader: Reader,
  { chain, wallet, byOperator }: Intent,
  asset: AssetKey,
  moment: { minedNonce: number; now: number; except: IntentRef | undefined },
): Promise<bigint> {
  if (asset === "ETH" || byOperator?.whileFrozen) return 0n;
  return claimedBetweenSteps(reader, { chainId: chain.chainId, wallet: wallet.address, asset }, moment);
}

/** The head when the balances were read. What was taken in a later block is still in them. */
export function blockOfBalances(assessment: AnyAssessment): number | undefined {
  return assessment.signs === "message" ? undefined : assessment.block;
}

/** The simulation ran on mined state, which knows nothing of what is signed and still on its way. */
export async function shortOfPromised(
  reader: Reader,
  stake: Stake,
  assessment: AnyAssessment,
  { now, ownPlan }: { now: number; ownPlan: IntentRef | undefined },
): Promise<string | undefined> {
  const { balances, worstCaseFeeWei, nonces } = assessment;
  const lane = { chainId: stake.intent.chain.chainId, wallet: stake.intent.wallet.address };
  const inFlight = await promised(reader, { ...lane, minedNonce: nonces.mined });
  const block = blockOfBalances(assessment);
  let coinNeeded = worstCaseFeeWei;
  for (const { asset: facts, amount, held } of needsOf(stake, assessment)) {
    const { asset } = facts;
    if (asset === "ETH") {
      coinNeeded += amount;
      continue;
    }
    const moment = { minedNonce: nonces.mined, now, except: ownPlan };
    const short = shortfall(facts, {
      held,
      needed: amount,
      transactions: (inFlight.get(asset) ?? 0n) + (await keptForPlans(reader, stake.intent, asset, moment)),
      authorizations: await authorizedSum(reader, { ...lane, token: asset }, block),
    });
    if (short) return short;
  }
  return shortfall(coinOf(lane.chainId), {
    held: balances.eth,
    needed: coinNeeded,
    transactions: inFlight.get("ETH") ?? 0n,
    authorizations: 0n,
  });
}
