import { blockBeside, type Chain, isRefusal, malformed, quantity, toQuantity } from "@clavion/chain";
import { type Address, type Hex, toAddress } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { Probe } from "#contracts";
import { firstWord, probe, wordOf } from "../abi.js";
import type { Call } from "../call.js";
import type { EventLog } from "../explain/types.js";
import { withoutFee } from "./coin.js";
import { type Answers, decodeRead, encodeRead } from "./probe-read.js";
import { BALANCE, type Change, CODE_SIZE, type Question, questionFor, type Watch, withoutWord } from "./watch.js";

export const PROBE_ADDRESS = toAddress(`0x${"c1a0".repeat(10)}`);
const TRANSFER_TOPIC = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";
// ETH moves are logged under the first by `traceTransfers`, and under the second by EIP-7708.
const TRACED_ETH = toAddress(`0x${"e".repeat(40)}`);
const SYSTEM_ADDRESS = toAddress(`0x${"f".repeat(39)}e`);
/** Its code logs one empty event. */
const BEACON = { address: toAddress(`0x${"c1a1".repeat(10)}`), code: "0x60006000a0" };
/** More than any wallet holds. */
const LOAN_WEI = 2n ** 120n;

export interface Trial extends Call {
  readonly from: Address;
  /** A plan's earlier steps. Only `eth_simulateV1` runs them and the call together. */
  readonly before?: readonly Call[];
  readonly watches: readonly Watch[];
  /** What is decided rests on there being no other events, so the provider must show that it reports them. */
  readonly needsEvents?: true;
  /** Asked beside the watches, on the state before the call. */
  readonly questions: readonly Question[];
}

export interface Outcome {
  readonly success: boolean;
  /** What the call returned or reverted with. */
  readonly output: Hex;
}

export interface Observation extends Outcome {
  readonly method: "eth_simulateV1" | "eth_call";
  /** The head that it ran on, where the method says. */
  readonly block?: number | undefined;
  /** Only the state before the call was read: each change's `after` repeats its `before`. */
  readonly blind: boolean;
  /** One for each watch that was answered. */
  readonly changes: readonly Change[];
  /** For each of the trial's questions; undefined where none was given. */
  readonly answers: readonly (bigint | undefined)[];
  /** The contracts that logged a transfer out of the wallet, where logs are seen. */
  readonly loggedOutflows: readonly Address[];
  /** What came of each of the trial's earlier steps, and the gas that the call used, where the method says. */
  readonly earlier?: readonly (Outcome & { readonly gasUsed: bigint })[];
  readonly gasUsed?: bigint | undefined;
  /** Of each earlier step and then of the call, where logs are seen. */
  readonly logs?: readonly (readonly EventLog[])[];
}

interface SimulatedCall {
  status: Hex;
  returnData: Hex;
  gasUsed?: Hex;
  logs?: { address: Hex; topics: Hex[]; data: Hex }[];
  error?: { data?: Hex };
}

interface SimulatedBlock {
  number?: unknown;
  parentHash?: unknown;
  calls: SimulatedCall[];
}

export function callParameters({ from, to, value, data }: Call & { from: Address }): Record<string, Hex> {
  return { from, to, value: toQuantity(value), data };
}

function questionsOf({ watches, questions }: Trial): Question[] {
  return [...watches.map(questionFor), ...questions];
}

function answersIn({ watches, questions }: Trial, answers: Answers): (bigint | undefined)[] {
  if (answers.length !== watches.length + questions.length) throw malformed("simulation");
  return answers.slice(watches.length).map(({ given, value }) => (given ? value : undefined));
}

function changesOf(watches: readonly Watch[], before: Answers, after: Answers): Change[] {
  return watches.flatMap((watch, index) => {
    const [first, last] = [before[index], after[index]];
    // A balance that can be read before the call and not after it is as good as gone.
    return first?.given && last ? [{ ...watch, before: first.value, after: last.value }] : [];
  });
}

function outflowsOf(call: SimulatedCall, wallet: Address): { token: Address; amount: bigint }[] {
  return (call.logs ?? [])
    .filter(({ topics }) => topics[0] === TRANSFER_TOPIC && firstWord(topics[1]) === BigInt(wallet))
    .map(({ address, data }) => ({ token: toAddress(address), amount: firstWord(data) ?? 1n }))
    .filter(({ token, amount }) => amount > 0n && token !== SYSTEM_ADDRESS);
}

function outcomeOf({ status, error, returnData }: SimulatedCall): Outcome {
  return { success: quantity(status, "simulation") === 1n, output: error?.data ?? returnData };
}

export function isCoinLog({ address }: EventLog): boolean {
  return [TRACED_ETH, SYSTEM_ADDRESS].includes(toAddress(address));
}

/** The coin that a simulation traced out of the wallet, and into it. */
export function coinTraced(logs: readonly EventLog[], wallet: Address): { sent: bigint; received: bigint } {
  const traced = logs.filter(({ address }) => toAddress(address) === TRACED_ETH);
  const sumAt = (topic: number): bigint =>
    traced
      .filter(({ topics }) => firstWord(topics[topic]) === BigInt(wallet))
      .reduce((sum, { data }) => sum + (firstWord(data) ?? 0n), 0n);
  return { sent: sumAt(1), received: sumAt(2) };
}

/** A simulated block follows the head. anvil's has no parent, and the head's own number. */
function headUnder({ number, parentHash }: SimulatedBlock): number | undefined {
  return blockBeside(number, /^0x0+$/.test(String(parentHash)) ? 0 : -1);
}

/** The transaction itself, between two calls that read the balances. */
export async function viaSimulateV1(chain: Chain, trial: Trial): Promise<Observation> {
  const read = (questions: Question[]): { to: Address; data: Hex } => ({
    to: PROBE_ADDRESS,
    data: encodeRead(questions),
  });
  const stateOverrides = { [PROBE_ADDRESS]: { code: Probe.runtime as string } };
  const steps = (trial.before ?? []).map((step) => callParameters({ ...step, from: trial.from }));
  const calls = [read(questionsOf(trial)), ...steps, callParameters(trial), read(trial.watches.map(questionFor))];
  if (trial.needsEvents) {
    stateOverrides[BEACON.address] = { code: BEACON.code };
    calls.push({ to: BEACON.address, data: "0x" });
  }
  const simulation = { blockStateCalls: [{ stateOverrides, calls }], traceTransfers: true };
  const [block] = await chain.request<[SimulatedBlock]>("eth_simulateV1", [simulation, "latest"]);
  const [before, ...rest] = block.calls;
  const earlier = rest.slice(0, steps.length);
  const [call, after, beacon] = rest.slice(steps.length);
  if (!before || !call || !after) throw malformed("simulation");
  const [first, last] = [decodeRead(before.returnData), decodeRead(after.returnData)];
  const outflows = [...earlier, call].flatMap((made) => outflowsOf(made, trial.from));
  const logs = [...earlier, call].map((made) => made.logs ?? []);
  const { sent, received } = coinTraced(logs.flat(), trial.from);
  const value = (trial.before ?? []).reduce((sum, step) => sum + step.value, trial.value);
  const flow = { wallet: trial.from, sent: sent || value, received };
  return {
    method: "eth_simulateV1",
    block: headUnder(block),
    blind: false,
    ...outcomeOf(call),
    earlier: earlier.map((step) => ({ ...outcomeOf(step), gasUsed: quantity(step.gasUsed, "simulation") })),
    gasUsed: steps.length > 0 ? quantity(call.gasUsed, "simulation") : undefined,
    logs: trial.needsEvents && !beacon?.logs?.length ? undefined : logs,
    changes: changesOf(trial.watches, first, last).map((change) => withoutFee(change, flow)),
    answers: answersIn(trial, first),
    loggedOutflows: outflows.map(({ token }) => token).filter((token) => token !== TRACED_ETH),
  };
}

/** One `eth_call` in which the probe stands in for the wallet, with its real ETH unless it is lent a `balance`. */
async function runProbe(chain: Chain, trial: Trial, loan: { balance?: Hex } = {}): Promise<Observation> {
  const { from, to, value, data, watches } = trial;
  const run = AbiFunction.encodeData(probe.run, [questionsOf(trial), to, value, data]);
  const overrides = { [from]: { code: Probe.runtime, ...loan } };
  const result = await chain.request<Hex>("eth_call", [{ from, to: from, data: run }, "latest", overrides]);
  const [before, success, output, after] = AbiFunction.decodeResult(probe.run, result);
  const changes = changesOf(watches, before, after);
  return {
    method: "eth_call",
    blind: false,
    success,
    output,
    changes,
    answers: answersIn(trial, before),
    loggedOutflows: [],
  };
}

async function readCoinBalance(chain: Chain, account: Address): Promise<bigint> {
  return quantity(await chain.request("eth_getBalance", [account, "latest"]), "balance");
}

/**
 * Some OP Stack nodes take an L1 fee for the `eth_call` itself from its sender, before the probe can read the balance.
 * So there the wallet is lent ETH, and what the call does to that is applied to its real balance.
 */
export async function viaProbe(chain: Chain, trial: Trial): Promise<Observation> {
  if (chain.opStack === false) return runProbe(chain, trial);
  const [observation, held] = await Promise.all([
    runProbe(chain, trial, { balance: toQuantity(LOAN_WEI) }),
    readCoinBalance(chain, trial.from),
  ]);
  const withoutLoan = (change: Change): Change =>
    change.asset === "ETH" && change.owner === trial.from
      ? { ...change, before: held, after: held + change.after - change.before }
      : change;
  const changes = observation.changes.map(withoutLoan);
  if (trial.value <= held) return { ...observation, changes };
  const unchanged = changes.map((change) => ({ ...change, after: change.before }));
  return { ...observation, success: false, output: "0x", changes: unchanged };
}

export async function plainCall(chain: Chain, parameters: Record<string, Hex>): Promise<Outcome> {
  try {
    const output = await chain.request("eth_call", [parameters, "latest"]);
    if (typeof output === "string" && /^0x[0-9a-f]*$/i.test(output)) return { success: true, output: output as Hex };
    throw malformed("call result");
  } catch (error) {
    if (isRefusal(error, "reverted", "insufficient_funds")) return { success: false, output: error.data ?? "0x" };
    throw error;
  }
}

export async function readCodeSize(chain: Chain, account: Address): Promise<bigint> {
  const code = await chain.request("eth_getCode", [account, "latest"]);
  if (typeof code !== "string" || !/^0x([0-9a-f]{2})*$/i.test(code)) throw malformed("account's code");
  return BigInt((code.length - 2) / 2);
}

async function ask(chain: Chain, { target, data }: Question): Promise<Answers[number]> {
  if (data === CODE_SIZE) return { given: true, value: await readCodeSize(chain, target) };
  if (data === BALANCE) return { given: true, value: await readCoinBalance(chain, target) };
  const view = withoutWord(data);
  const { success, output } = await plainCall(chain, { to: target, data: view.data });
  const value = success ? wordOf(output, view.word) : undefined;
  return { given: value !== undefined, value: value ?? 0n };
}

/** What every node can do: say whether the call succeeds, and what the balances are now. */
export async function viaPlainCall(chain: Chain, trial: Trial): Promise<Observation> {
  const [outcome, ...now] = await Promise.all([
    plainCall(chain, callParameters(trial)),
    ...questionsOf(trial).map((question) => ask(chain, question)),
  ]);
  const changes = changesOf(trial.watches, now, now);
  return {
    method: "eth_call",
    blind: true,
    ...outcome,
    changes,
    answers: answersIn(trial, now),
    loggedOutflows: [],
  };
}
