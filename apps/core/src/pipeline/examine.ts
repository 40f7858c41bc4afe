import { setTimeout as sleep } from "node:timers/promises";
import { type Chain, entriesAt, latestAttempt } from "@clavion/chain";
import {
  type AnyAssessment,
  type Assessment,
  assess,
  assessAuthorization,
  assessMessage,
  kindOf,
  outlayOf,
} from "@clavion/preflight";
import type { Reader } from "@clavion/store";
import type { Address, Intent } from "@clavion/types/internal";
import { catchUpIfTight } from "../services/authorizations/catch-up.js";
import { authorizedSum } from "../services/authorizations/rows.js";
import type { Needs } from "../services/daemon.js";
import { correctClock } from "../services/grants/clock.js";
import type { Submission } from "../services/intents/record.js";
import { stepRuleFor } from "../services/plans/turns.js";
import { signsTransactions } from "./plan.js";

/** Together, two of Base's blocks. */
const MAX_CATCH_UPS = 4;
const CATCH_UP_MS = 1000;
/** For so long after it is signed, an allowance may be missing from a node that lags. */
const NEW_ALLOWANCE_MS = 60_000;

/** What the chain said, and when. */
export interface Examination<Assessed = AnyAssessment> {
  readonly assessment: Assessed;
  readonly at: number;
}

/** For a signature. At a provider that throttles it goes ahead of reads, and is as old as its first call. */
export async function aheadOfReads<Assessed>(
  { chains }: Needs<"chains">,
  { client, intent }: Submission,
  examining: () => Promise<Examination<Assessed>>,
): Promise<Examination<Assessed>> {
  const { found, ageMs } = await chains.get(intent.chain.chainId).examine(client.id, examining);
  return { ...found, at: found.at - ageMs };
}

/** Whether the wallet's next transaction has a receipt that the simulated state doesn't reflect yet, as on Base. */
async function isBehindReceipts(
  reader: Reader,
  chain: Chain,
  wallet: Address,
  { nonces }: Assessment,
): Promise<boolean> {
  const [next] = await entriesAt(reader, { chainId: chain.id, wallet }, nonces.mined);
  if (!next) return false;
  // A node that lags would know of no receipt either.
  if (next.outcome) return true;
  const { hash } = latestAttempt(next);
  // The failed simulation is an answer too.
  return Boolean(await chain.request("eth_getTransactionReceipt", [hash]).catch(() => null));
}

/** Behind a load balancer, the nonce may come from a node that has the wallet's last allowance, and the simulation not. */
async function missesNewAllowance(
  { clock, store }: Needs<"clock" | "store">,
  chain: Chain,
  wallet: Address,
  { lacksAllowance, asset, nonces }: Assessment,
): Promise<boolean> {
  if (!lacksAllowance) return false;
  const [last] = await entriesAt(store, { chainId: chain.id, wallet }, nonces.mined - 1);
  if (!last || clock() - latestAttempt(last).signedAt > NEW_ALLOWANCE_MS) return false;
  // Only an allowance names a token and holds none of it.
  return last.terms.holds.asset === asset.asset && last.terms.holds.amount === "0";
}

/** A caller that has seen a receipt builds on it, so a failure on older state is tried again on the next block. */
async function assessCaughtUp(
  daemon: Needs<"clock" | "store">,
  ...question: Parameters<typeof assess>
): Promise<Assessment> {
  const [chain, intent] = question;
  for (let waits = 0; ; waits++) {
    const assessment = await assess(...question);
    if (assessment.simulation.success || waits === MAX_CATCH_UPS) return assessment;
    const wallet = intent.wallet.address;
    const isBehind =
      (await isBehindReceipts(daemon.store, chain, wallet, assessment)) ||
      (await missesNewAllowance(daemon, chain, wallet, assessment));
    if (!isBehind) return assessment;
    await sleep(CATCH_UP_MS);
  }
}

/** One parallel round trip to the chain, unless its state is behind its receipts. */
async function assessTransaction(
  daemon: Needs<"chains" | "clock" | "outbox" | "store" | "vault">,
  { intent, built, pinned }: Omit<Submission, "client">,
): Promise<Examination<Assessment>> {
  const fees = pinned?.fees && {
    gas: BigInt(pinned.fees.gas),
    maxFeePerGas: BigInt(pinned.fees.maxFeePerGas),
    maxPriorityFeePerGas: BigInt(pinned.fees.maxPriorityFeePerGas),
  };
  const { chainId } = intent.chain;
  const steps = await stepRuleFor(daemon.store, intent, daemon.clock());
  const assessment = await assessCaughtUp(daemon, daemon.chains.get(chainId), intent, {
    built: built?.txRequest ? built : undefined,
    pinned: fees,
    steps,
  });
  const nonces = await daemon.outbox.confirmNonces({ chainId, wallet: intent.wallet.address, ...assessment.nonces });
  return { assessment: { ...assessment, nonces }, at: daemon.clock() };
}

/** For a transaction that is no intent of its own. It also puts the wallet's budgets right, as the pipeline would. */
export async function examineTransaction(
  daemon: Needs<"chains" | "clock" | "outbox" | "store" | "vault">,
  subject: Omit<Submission, "client">,
): Promise<Examination<Assessment>> {
  await correctClock(daemon, subject.intent.wallet.address);
  return assessTransaction(daemon, subject);
}

/** For what is handed to the caller. */
async function examineSignature(daemon: Needs<"chains" | "clock">, intent: Intent): Promise<Examination> {
  const chain = daemon.chains.get(intent.chain.chainId);
  const isMessage = kindOf(intent.action).signs === "message";
  const assessment = await (isMessage
    ? assessMessage(chain, intent, daemon.clock())
    : assessAuthorization(chain, intent));
  return { assessment, at: daemon.clock() };
}

export async function examine(
  daemon: Needs<"chains" | "clock" | "outbox" | "store" | "vault">,
  subject: Omit<Submission, "client">,
): Promise<Examination> {
  const { intent } = subject;
  const examining = signsTransactions(intent) ? assessTransaction(daemon, subject) : examineSignature(daemon, intent);
  const { asset, amount, setsAllowance } = outlayOf(intent.action);
  if (asset === "ETH" || setsAllowance) return examining;
  const purse = { chainId: intent.chain.chainId, wallet: intent.wallet.address, token: asset };
  // Read once the chain's calls have left.
  const summing = sleep(0).then(() => authorizedSum(daemon.store, purse));
  const [examination, openBefore] = await Promise.all([examining, summing]);
  await catchUpIfTight(daemon, purse, examination.assessment.balances.asset - amount, openBefore);
  return examination;
}
