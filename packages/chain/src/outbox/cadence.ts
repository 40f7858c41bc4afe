// When a chain's blocks reach the provider, learnt from the looks that missed a receipt and those that found it. It is
// all by the daemon's own clock, so neither a wrong clock nor a provider's lag matters. It only moves looks: a wrong
// guess delays a receipt by about half a block at most.
import type { ChainFacts } from "../chain-facts.js";

/** On a faster chain, no look is late enough to be worth moving. */
const MIN_BLOCK_MS = 1000;
/** As a share of a block: a window this narrow is not halved again, and a block that misses it is given this long. */
const PRECISION = 0.08;
/** Neither blocks nor timers keep time to the millisecond. */
const MARGIN_MS = 15;
/** One surprise is forgiven. After two within about ten payments, aimed looks would only be more looks. */
const SURPRISE_KEPT = 0.85;
const MAX_SURPRISE = 1.2;

/** A block came after the one time, and by the other. So should one in each block time from then on. */
interface Arrival {
  readonly after: number;
  readonly by: number;
}

export interface Look {
  readonly at: number;
  /** A new block should be there by then. */
  readonly expectsBlock: boolean;
}

interface Cadence extends Arrival {
  /** How many blocks came far from the window, the earlier ones counting for less. */
  readonly surprise: number;
}

const cadences = new WeakMap<ChainFacts, Cadence>();

/** The first time later than `since` that is a whole number of blocks from `time`. */
function nextInStep({ blockTimeMs }: ChainFacts, time: number, since: number): number {
  return time + (Math.floor((since - time) / blockTimeMs) + 1) * blockTimeMs;
}

/** Narrows what is known, or replaces it if the two can't both be true. */
export function noteArrival(chain: ChainFacts, seen: Arrival): void {
  const widthMs = seen.by - seen.after;
  if (chain.blockTimeMs < MIN_BLOCK_MS || widthMs <= 0 || widthMs >= chain.blockTimeMs) return;
  const known = cadences.get(chain) ?? { ...seen, surprise: 0 };
  const by = nextInStep(chain, known.by, seen.after);
  const after = by - (known.by - known.after);
  const both = { after: Math.max(after, seen.after), by: Math.min(by, seen.by) };
  const earlyMs = after - seen.by;
  const lateMs = seen.after - (by - chain.blockTimeMs);
  const isFarOff = earlyMs > 0 && Math.min(earlyMs, lateMs) > chain.blockTimeMs * PRECISION;
  const surprise = known.surprise * SURPRISE_KEPT + Number(isFarOff);
  cadences.set(chain, { ...(both.after < both.by ? both : seen), surprise });
}

export function knowsCadence(chain: ChainFacts): boolean {
  const known = cadences.get(chain);
  return known !== undefined && known.surprise <= MAX_SURPRISE;
}

/**
 * The look that follows one at `since`, about `pauseMs` later at most. Two in each block are aimed: one at the end of
 * the window, and one that halves the window while it is wide, or else catches a block that is a little late.
 */
export function nextLook(chain: ChainFacts, since: number, pauseMs: number): Look {
  const unaimed = { at: since + pauseMs, expectsBlock: false };
  const known = cadences.get(chain);
  if (!known || !knowsCadence(chain)) return unaimed;
  const precisionMs = chain.blockTimeMs * PRECISION;
  const end = known.by + MARGIN_MS;
  const isWide = known.by - known.after > precisionMs;
  const atEnd = nextInStep(chain, end, since);
  const other = nextInStep(chain, isWide ? (known.after + known.by) / 2 : end + precisionMs, since);
  const aimed = { at: Math.min(atEnd, other), expectsBlock: atEnd < other };
  // A look just before an aimed one would only be in its way.
  return aimed.at <= unaimed.at + Math.min(precisionMs, pauseMs / 4) ? aimed : unaimed;
}
