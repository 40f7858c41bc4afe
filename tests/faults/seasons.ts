// The fault run's network profiles. Both providers take each on in turn, on top of their own faults.
import { setTimeout as sleep } from "node:timers/promises";
import { keccak256, parseGwei } from "viem";
import { arbitrumSequencer } from "../support/profiles/arbitrum-sequencer.js";
import { basePreconfirmations } from "../support/profiles/base.js";
import { delegatedSlot } from "../support/profiles/delegated-slot.js";
import { laggingBalancer } from "../support/profiles/lagging-balancer.js";
import { callsASecond, creditsASecond } from "../support/profiles/metered.js";
import { minimumTip } from "../support/profiles/minimum-tip.js";
import type { Profile } from "../support/profiles/profile.js";

/** The sequencer asks without pause whether a send is mined, and here an evicted one isn't for seconds. */
function unhurried(profile: Profile): Profile {
  return (next) =>
    profile(async (calls) => {
      if (calls.length === 1 && calls[0].method === "eth_getTransactionCount") await sleep(25);
      return next(calls);
    });
}

/** The plans allow several times what the free ones do, and the run's bursts still pass them. */
const PROFILES = {
  "Base's preconfirmations": () => basePreconfirmations,
  "lagging balancer": () => laggingBalancer(),
  "Arbitrum's sequencer": () => unhurried(arbitrumSequencer({ blockMs: 0, l1Gas: 30_000n })),
  "delegated slot": () => delegatedSlot(),
  "minimum tip": () => minimumTip({ tipWei: parseGwei("2") }),
  "calls a second": () => callsASecond({ perSecond: 60 }),
  "credits a second": () => creditsASecond({ perSecond: 6000, perDay: Number.POSITIVE_INFINITY }),
};

/** A daemon paces itself for 20 s after a metered season, so in a shorter round it would never stop. */
const ROUND_MS = 64_000;

/** Each profile holds for `seasonMs`, and plain anvil for the rest of the round. They come round until `end()`. */
export function changingSeasons(seasonMs: number) {
  const seasons = Object.keys(PROFILES).map((name) => ({ name, calls: 0, ownAnswers: 0, accepted: new Set() }));
  let startedAt: number | undefined;

  /** A short season may pass while the daemon is down. It then has the next calls. */
  function current() {
    if (startedAt === undefined) return undefined;
    const elapsed = Date.now() - startedAt;
    const missed = seasons.slice(0, Math.floor(elapsed / seasonMs)).find(({ calls }) => calls === 0);
    return missed ?? seasons[Math.floor((elapsed % ROUND_MS) / seasonMs)];
  }

  const profile: Profile = (next) => {
    const fromNode = new WeakSet();
    async function node(calls) {
      const answers = await next(calls);
      for (const answer of answers) fromNode.add(answer);
      return answers;
    }
    const providers = new Map(seasons.map((season) => [season, PROFILES[season.name]()(node)]));
    return async (calls) => {
      const season = current();
      if (!season) return next(calls);
      season.calls += calls.length;
      const answers = await providers.get(season)(calls);
      if (!Array.isArray(answers)) {
        season.ownAnswers += calls.length;
        return answers;
      }
      season.ownAnswers += answers.filter((answer) => !fromNode.has(answer)).length;
      for (const { id, params } of calls.filter(({ method }) => method === "eth_sendRawTransaction")) {
        if (answers.find((answer) => answer.id === id)?.result) season.accepted.add(keccak256(params[0]));
      }
      return answers;
    };
  };

  return {
    profile,
    begin() {
      startedAt = Date.now();
    },
    end() {
      startedAt = undefined;
    },
    now: () => current()?.name ?? "plain",
    /** `ownAnswers` are not anvil's. `succeeded` are the intents whose mined transaction a node took in that season. */
    figures: (made) =>
      Object.fromEntries(
        seasons.map(({ name, calls, ownAnswers, accepted }) => [
          name,
          { calls, ownAnswers, succeeded: made.filter(({ mined }) => accepted.has(mined.hash)).length },
        ]),
      ),
  };
}
