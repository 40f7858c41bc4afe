import { findSigned, readReceipt } from "@clavion/chain";
import { IntegrityError } from "@clavion/store";
import { ClavionError, canonicalHash, type Hex, type Principal } from "@clavion/types/internal";
import type { Daemon } from "../daemon.js";
import { visibleIntent } from "../intents/access.js";
import { cancelIntent } from "../intents/close.js";
import { submit } from "../intents/pipeline.js";
import type { IntentRecord } from "../intents/record.js";
import { denialError } from "../intents/refusal.js";
import { hasOutcome, isOpen, isSigned } from "../intents/states.js";
import { latestRepeat } from "../intents/storage.js";
import { waitForIntent } from "../intents/wait.js";
import { type RawTransaction, toSubmission } from "./submission.js";

/** How long a signed transaction whose caller hung up is still the answer to an identical call. */
const UNCLAIMED_MS = 5 * 60_000;

export interface SigningCall {
  readonly client: Principal;
  readonly transaction: RawTransaction;
  readonly source: string;
  readonly note?: string | undefined;
  /** The caller keeps the signed bytes, or chose the prices. */
  readonly exact: boolean;
  readonly signal: AbortSignal;
}

export type SignRaw = (call: SigningCall) => Promise<{ record: IntentRecord; raw: Hex; hash: Hex }>;

function repeatKeyOf({ transaction, exact }: SigningCall): string {
  const fields = Object.entries(transaction).filter(([, value]) => value !== undefined);
  return canonicalHash({
    exact,
    ...Object.fromEntries(fields.map(([name, value]) => [name, String(value).toLowerCase()])),
  });
}

function unsignedError(daemon: Daemon, record: IntentRecord): ClavionError {
  if (record.state === "denied") return denialError(daemon, record);
  return new ClavionError("approval_denied", `${record.reasons.join("; ")}.`, { details: { state: record.state } });
}

/**
 * These callers have no intent id, and their libraries time out and call again. So an identical call joins the
 * client's unfinished one, and the last caller to hang up cancels one that is still unsigned.
 */
export function createRawSigning(daemon: Daemon): SignRaw {
  const { store, chains } = daemon;
  const waiting = new Map<string, number>();
  const unclaimed = new Set<string>();

  function countWaiter(key: string, change: number): void {
    const count = (waiting.get(key) ?? 0) + change;
    if (count > 0) waiting.set(key, count);
    else waiting.delete(key);
  }

  async function joinRule(
    { client, transaction }: SigningCall,
    key: string,
  ): Promise<(earlier: IntentRecord) => boolean> {
    // With a nonce it is one transaction for ever, and only a refusal that may lapse is asked again.
    if (transaction.nonce !== undefined) return ({ state }) => isOpen(state) || isSigned(state) || state === "declined";
    // A caller that has seen the receipt may be ahead of the tracker, and then means a second payment.
    const last = await latestRepeat(store, client.id, key);
    const mined =
      last?.txHash && !hasOutcome(last.state) && (await readReceipt(chains.get(transaction.chainId), last.txHash));
    return ({ ref, state }) => unclaimed.has(ref) || !(hasOutcome(state) || (mined && ref === last.ref));
  }

  async function untilDecided(call: SigningCall, key: string): Promise<IntentRecord> {
    const { client, transaction, signal } = call;
    const waiters = `${client.id} ${key}`;
    let record: IntentRecord;
    countWaiter(waiters, 1);
    try {
      const [submission, joins] = await Promise.all([
        toSubmission(daemon, client, transaction, call),
        joinRule(call, key),
      ]);
      record = await submit(daemon, { ...submission, repeat: { key, joins } });
      if (isOpen(record.state))
        record = await waitForIntent(daemon, record.ref, ({ state }) => !isOpen(state), { signal });
    } finally {
      countWaiter(waiters, -1);
    }
    const abandoned = isOpen(record.state) && !waiting.has(waiters);
    return abandoned ? cancelIntent(daemon, record, { actor: client, reason: "The caller disconnected" }) : record;
  }

  return async (call) => {
    const record = await untilDecided(call, repeatKeyOf(call));
    const { ref, state } = record;
    if (!isSigned(state) && call.signal.aborted)
      throw new ClavionError("shutting_down", "Clavion is stopping, and signed nothing. Call again once it is back.");
    if (!isSigned(state)) throw unsignedError(daemon, record);
    if (call.signal.aborted) {
      unclaimed.add(ref);
      setTimeout(() => unclaimed.delete(ref), UNCLAIMED_MS).unref();
    } else unclaimed.delete(ref);
    // Access may have been taken away during the wait.
    await visibleIntent(daemon, call.client, ref);
    // A library asks the chain for the hash as soon as it has it.
    if (state === "signed") await daemon.outbox.send(ref);
    const signed = await findSigned(store, ref);
    if (!signed) throw new IntegrityError("outbox", ref);
    return { record, raw: signed.raw, hash: signed.hash };
  };
}
