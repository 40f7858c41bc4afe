// A feed goes on serving its last round however old that is, so each is judged here. The clock is the daemon's: a
// chain that has stalled, or a provider that lags, would find its own last round fresh.
import type { Price, Pricing, TokenFacts } from "@clavion/types/internal";
import type { Round, Rounds } from "./rounds.js";

/** What a block's time and the daemon's may differ by in good order. */
const TOLERANCE_SECONDS = 60;
/** After an outage, prices take a while to catch up. */
const GRACE_SECONDS = 3600;
/** Chainlink's own have 8 or 18. */
const MAX_DECIMALS = 36n;

function ageOf({ time }: Round, now: number): number {
  return Math.floor(now / 1000) - Number(time);
}

function sequencerProblem({ sequencer }: Rounds, now: number): string | undefined {
  if (!sequencer) return undefined;
  const { round } = sequencer;
  // Arbitrum's feed has a time of 0 until it is first set.
  if (!round || round.time === 0n) return "the sequencer's feed gives no answer";
  if (round.answer !== 0n) return "the chain's sequencer is down";
  if (ageOf(round, now) <= GRACE_SECONDS) return "the chain's sequencer came back up less than an hour ago";
  return undefined;
}

function ageProblem(round: Round, heartbeatSeconds: number, now: number): string | undefined {
  const age = ageOf(round, now);
  if (age < -TOLERANCE_SECONDS) return "its feed's last round is dated in the future";
  // A round is begun when the heartbeat is due, and takes a moment to be mined.
  if (age <= heartbeatSeconds + TOLERANCE_SECONDS) return undefined;
  return `its feed was last updated ${Math.floor(age / 60).toLocaleString("en-US")} min ago`;
}

/** An asset's price at `now`, or what is wrong with it, as the end of a sentence. */
export function pricingOf(
  rounds: Rounds | undefined,
  { asset, decimals }: Pick<TokenFacts, "asset" | "decimals">,
  now: number,
): Pricing {
  if (!rounds) return { problem: "its feed could not be read" };
  const feed = rounds.prices.get(asset);
  if (!feed) return { problem: "it has no price feed" };
  const { round, heartbeatSeconds } = feed;
  if (!round || round.time === 0n || round.decimals > MAX_DECIMALS) return { problem: "its feed gives no answer" };
  if (round.answer <= 0n) return { problem: "its feed's answer is not above zero" };
  const price: Price = `${round.answer}e-${Number(round.decimals) + decimals}`;
  const problem = sequencerProblem(rounds, now) ?? ageProblem(round, heartbeatSeconds, now);
  return problem === undefined ? { price } : { price, problem };
}
