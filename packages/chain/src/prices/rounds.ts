import { type Address, type AssetKey, ClavionError } from "@clavion/types/internal";
import type { Chain } from "../chain.js";
import { callView, wordAt } from "../rpc/values.js";
import type { Views } from "../surcharges.js";
import { feedOf } from "./feeds.js";

const LATEST_ROUND_DATA = "0xfeaf968c";
const DECIMALS = "0x313ce567";
/** The places of the words that `latestRoundData()` returns. */
const [ANSWER, STARTED_AT, UPDATED_AT] = [1, 2, 3];

/** How long an answer serves, and whether it is remembered that a feed gave none. */
interface Keeping {
  readonly ms: number;
  readonly silence: boolean;
}

const KEEPING = {
  // A client can silence a feed in its own simulation, by naming it as the wallet. That must cost no other its price.
  signature: { ms: 5000, silence: false },
  // Nothing is signed on what is shown beside a balance.
  balance: { ms: 60_000, silence: true },
} satisfies Record<string, Keeping>;

export interface Round {
  readonly answer: bigint;
  /** In seconds. When a price was last updated, or when a sequencer last went up or down. */
  readonly time: bigint;
  readonly decimals: bigint;
}

/** What the feeds said, unjudged. A `round` is undefined where its feed gave none. */
export interface Rounds {
  /** Absent where the chain has no such feed. */
  readonly sequencer?: { readonly round: Round | undefined } | undefined;
  /** Only of the assets that have a feed. */
  readonly prices: ReadonlyMap<AssetKey, { readonly round: Round | undefined; readonly heartbeatSeconds: number }>;
}

interface Source {
  readonly address: Address;
  readonly timeWord: number;
  readonly decimals: number | undefined;
}

const kept = new WeakMap<Chain, Map<string, { round: Round | undefined; askedAt: number }>>();

async function askRound(call: Views["call"], source: Source): Promise<Round | undefined> {
  const [answer, time, decimals] = await Promise.all([
    call(source.address, LATEST_ROUND_DATA, ANSWER),
    call(source.address, LATEST_ROUND_DATA, source.timeWord),
    source.decimals ?? call(source.address, DECIMALS),
  ]);
  if (answer === undefined || time === undefined || decimals === undefined) return undefined;
  return { answer: BigInt.asIntN(256, answer), time, decimals: BigInt(decimals) };
}

/** Every question is put before this first waits, since a simulation takes none later. */
async function gather(chain: Chain, assets: readonly AssetKey[], call: Views["call"], keeps: Keeping): Promise<Rounds> {
  const known = kept.get(chain) ?? new Map();
  kept.set(chain, known);
  const askedAt = performance.now();

  async function roundOf(source: Source): Promise<Round | undefined> {
    const key = `${source.address} ${source.timeWord}`;
    const last = known.get(key);
    if (last && askedAt - last.askedAt < keeps.ms) return last.round;
    const round = await askRound(call, source);
    // An older question may be answered later.
    const isLatest = (known.get(key)?.askedAt ?? 0) <= askedAt;
    if (isLatest && (round || keeps.silence)) known.set(key, { round, askedAt });
    return round;
  }

  const prices = [...new Set(assets)].flatMap((asset) => {
    const feed = feedOf(chain, asset);
    if (!feed) return [];
    const { address, decimals, heartbeatSeconds } = feed;
    const asking = roundOf({ address, decimals, timeWord: UPDATED_AT });
    return [asking.then((round) => [asset, { round, heartbeatSeconds }] as const)];
  });
  const address = prices.length > 0 ? chain.feeds.sequencer : undefined;
  const [uptime, ...entries] = await Promise.all([
    address && roundOf({ address, decimals: 0, timeWord: STARTED_AT }),
    ...prices,
  ]);
  return { sequencer: address && { round: uptime }, prices: new Map(entries) };
}

/** The feeds of these assets, asked inside a simulation, on the state before its call. */
export function viewRounds(chain: Chain, assets: readonly (AssetKey | undefined)[], views: Views): Promise<Rounds> {
  const named = assets.filter((asset) => asset !== undefined);
  return gather(chain, named, views.call, KEEPING.signature);
}

/** The same in calls of their own, one for each feed. Undefined where the provider fails: prices alone stop nothing. */
export async function readRounds(
  chain: Chain,
  assets: readonly AssetKey[],
  purpose: keyof typeof KEEPING,
): Promise<Rounds | undefined> {
  const call: Views["call"] = async (target, data, word = 0) => wordAt(await callView(chain, target, data), 32 * word);
  try {
    return await gather(chain, assets, call, KEEPING[purpose]);
  } catch (error) {
    if (error instanceof ClavionError) return undefined;
    throw error;
  }
}
