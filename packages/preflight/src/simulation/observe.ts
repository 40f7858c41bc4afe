import { type Chain, isThrottle, type Views } from "@clavion/chain";
import type { Address, Hex } from "@clavion/types/internal";
import type { Call } from "../call.js";
import { type Observation, readCodeSize, type Trial, viaPlainCall, viaProbe, viaSimulateV1 } from "./methods.js";
import { CODE_SIZE, type Question, withWord } from "./watch.js";

/** From the one that sees most to the one that every node has. */
const METHODS = [viaSimulateV1, viaProbe, viaPlainCall];

const lastThatWorked = new WeakMap<Chain, number>();

/** Without `eth_simulateV1` only the first step can be tried, and what the rest does is inferred. */
async function observeSteps(chain: Chain, trial: Trial, first: Call): Promise<Observation> {
  try {
    return await viaSimulateV1(chain, trial);
  } catch (error) {
    if (isThrottle(error)) throw error;
    return viaPlainCall(chain, { ...trial, ...first });
  }
}

/**
 * Runs the call by the best method that the provider has. Those down to the one that worked last time are asked
 * together, so that a provider without the best costs no extra round trip, and one that regains it is noticed at once.
 */
async function observe(chain: Chain, trial: Trial): Promise<Observation> {
  const firstStep = trial.before?.[0];
  if (firstStep) return observeSteps(chain, trial, firstStep);
  const started = METHODS.slice(0, (lastThatWorked.get(chain) ?? 0) + 1).map((method) => method(chain, trial));
  void Promise.allSettled(started);
  let failure: unknown;
  for (const [index, method] of METHODS.entries()) {
    try {
      const observation = await (started[index] ?? method(chain, trial));
      lastThatWorked.set(chain, index);
      return observation;
    } catch (error) {
      if (isThrottle(error)) throw error;
      // Providers say "not here" in every way: an error code, an HTTP status, a null, an override silently ignored.
      failure = error;
    }
  }
  throw failure;
}

/**
 * Runs the call once the code that is now running has finished. What that code asks of `views` meanwhile goes along in
 * the simulation, and so costs no call of its own.
 */
export function startSimulation(
  chain: Chain,
  trial: Omit<Trial, "questions">,
): { observation: Promise<Observation>; views: Views } {
  const questions: Question[] = [];
  const observation = Promise.resolve().then(() => observe(chain, { ...trial, questions: Object.freeze(questions) }));

  async function call(target: Address, data: Hex, word = 0): Promise<bigint | undefined> {
    const index = questions.push({ target, data: withWord(data, word) }) - 1;
    return (await observation).answers[index];
  }

  async function hasCode(account: Address): Promise<boolean> {
    // A simulation may lend the wallet the probe's code.
    const size = account === trial.from ? readCodeSize(chain, account) : call(account, CODE_SIZE);
    return (await size) !== 0n;
  }

  return { observation, views: { call, hasCode } };
}
