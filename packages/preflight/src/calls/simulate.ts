// Runs an order's calls in sequence, and reads every balance and allowance that they turn out to touch.
import { type Chain, listedTokens } from "@clavion/chain";
import type { Address, AssetKey, ContractCall, Part } from "@clavion/types/internal";
import { changesIn } from "../explain/changes.js";
import type { LoggedChange } from "../explain/types.js";
import { coinTraced, isCoinLog, type Observation, type Trial } from "../simulation/methods.js";
import { startSimulation } from "../simulation/observe.js";
import { type Change, isSame, type Watch, watchesFor } from "../simulation/watch.js";

/** Each costs the provider two view calls. */
const MAX_WATCHES = 260;

/** What one call's events say of the wallet. */
export interface StepLog {
  readonly changes: readonly LoggedChange[];
  readonly coin: { readonly sent: bigint; readonly received: bigint };
}

export interface Simulated {
  readonly observation: Observation;
  /** The allowances inside Permit2 that were read. They are not among the observation's changes. */
  readonly inPermit2: readonly Change[];
  /** One for each call. Absent where the provider has no `eth_simulateV1`, or shows no events in it. */
  readonly steps: readonly StepLog[] | undefined;
  /** Of all the calls together. */
  readonly logged: readonly LoggedChange[];
  /** They logged more than can be listed. */
  readonly truncated: boolean;
}

export type CallsTrial = Omit<Trial, "questions">;

function targetsOf(parts: readonly Part[]): Address[] {
  return parts.filter(({ kind }) => kind === "call").map(({ counterparty }) => counterparty);
}

/** A token's balance, and what each contract that is called may take of it. */
function watchesOn(asset: AssetKey, owner: Address, parts: readonly Part[]): Watch[] {
  const spenders = asset === "ETH" ? [] : targetsOf(parts);
  const allowances = spenders.map((spender) => ({ asset, owner, spender }));
  return [{ asset, owner }, ...allowances, ...allowances.map((watch) => ({ ...watch, inPermit2: true as const }))];
}

export function trialOf(
  chainId: number,
  wallet: Address,
  calls: readonly ContractCall[],
  parts: readonly Part[],
): CallsTrial {
  const before = calls.map(({ to, data, value }) => ({ to, data, value: BigInt(value) }));
  const last = before.pop();
  if (!last) throw new TypeError("An order of calls holds at least one");
  const named = [
    ...parts.flatMap(({ asset, spender }) => [
      { asset, owner: wallet },
      { asset, owner: wallet, spender },
    ]),
    // A vault is the token of its own shares.
    ...targetsOf(parts).map((asset) => ({ asset, owner: wallet })),
    ...listedTokens(chainId).flatMap(({ asset }) => watchesOn(asset, wallet, parts)),
  ];
  return { ...last, from: wallet, before, watches: watchesFor(chainId, wallet, "ETH", named), needsEvents: true };
}

export function readLogs(
  observation: Observation,
  { chainId, wallet }: { chainId: number; wallet: Address },
): Simulated {
  const logs = observation.logs?.map((step) => step.filter((log) => !isCoinLog(log)));
  const whole = changesIn(logs?.flat() ?? [], wallet, chainId);
  const steps = observation.logs?.map((step, index) => ({
    changes: changesIn(logs?.[index] ?? [], wallet, chainId).changes,
    coin: coinTraced(step, wallet),
  }));
  return {
    observation: { ...observation, changes: observation.changes.filter(({ inPermit2 }) => !inPermit2) },
    inPermit2: observation.changes.filter(({ inPermit2 }) => inPermit2),
    steps,
    logged: whole.changes,
    truncated: whole.truncated,
  };
}

function watchesShown(change: LoggedChange, owner: Address, parts: readonly Part[]): Watch[] {
  const asset = change.contract;
  if (change.kind === "allowance") return [{ asset, owner, spender: change.spender }];
  if (change.kind === "permit2") return [{ asset: change.token, owner, spender: change.spender, inPermit2: true }];
  if (change.kind !== "token") return [];
  return change.sent > 0n ? watchesOn(asset, owner, parts) : [{ asset, owner }];
}

/** Simulates once more if the events name a token or an allowance that was not read. */
export async function withAllMeasured(
  chain: Chain,
  trial: CallsTrial,
  parts: readonly Part[],
  first: Simulated,
): Promise<Simulated> {
  const shown = first.logged.flatMap((change) => watchesShown(change, trial.from, parts));
  const missed = shown.filter((watch) => !trial.watches.some((other) => isSame(watch, other)));
  if (missed.length === 0) return first;
  const watches = watchesFor(chain.id, trial.from, "ETH", [...trial.watches, ...missed]).slice(0, MAX_WATCHES);
  const observation = await startSimulation(chain, { ...trial, watches }).observation;
  return observation.logs ? readLogs(observation, { chainId: chain.id, wallet: trial.from }) : first;
}
