import { setTimeout as sleep } from "node:timers/promises";
import type { Reader } from "@clavion/store";
import { ClavionError } from "@clavion/types/internal";
import { hasPool } from "../admission.js";
import { asTracking, keepErrands } from "../rpc/errand.js";
import { type Delivery, deliver, findingOf } from "./broadcast.js";
import type { OutboxContext } from "./context.js";
import { type Entry, findEntry, latestAttempt, passesFreeze } from "./entry.js";
import { readToSend } from "./hand-over.js";
import { ownOutcome } from "./outcomes.js";
import { record } from "./record.js";
import { holdOn } from "./resend.js";
import type { Tracker } from "./tracker.js";
import type { Turns } from "./turns.js";

export interface SendResult {
  /** False always means that the transaction is queued and still ours to send. */
  readonly broadcast: boolean;
  readonly error?: string;
  /** A node has just taken it, and the database is yet to say so. */
  readonly isUnrecorded?: true;
}

interface SendOptions {
  /** It returns as soon as a node has taken the transaction. Should the record be lost, the tracker finds the same. */
  readonly recordsLater?: boolean;
}

interface Sending extends SendOptions {
  /** Says whose calls the offer takes. By default they are Clavion's own. */
  readonly charged?: typeof asTracking | undefined;
}

const queued = (why: string): SendResult => ({
  broadcast: false,
  error: `Signed and queued; Clavion follows it to its end, so don't pay again. ${why}`,
});

const OUT_OF_TURN: Delivery = {
  accepted: false,
  refusal: "no_slot",
  problem: "This chain takes a wallet's transactions one by one, and an earlier one has yet to be taken.",
};

export interface Sender {
  send(id: string, options?: SendOptions): Promise<SendResult>;
  /**
   * Resolves once what `send` has answered so far, of one entry or of all, is recorded or has failed to be.
   * Undefined if it is already.
   */
  recorded(id?: string): Promise<unknown> | undefined;
  /** The same for all, but each is waited for only until it is `ms` old: one that is stuck holds up nobody for long. */
  recordedWithin(ms: number): Promise<unknown> | undefined;
  sendLatest(entry: Entry): Promise<SendResult>;
}

export function createSender(context: OutboxContext, tracker: Tracker, turns: Turns): Sender {
  const { store, chains, hooks, clock } = context;
  /** Each record that is under way, oldest first. */
  const recording = new Map<Promise<void>, { id: string; since: number }>();

  function recorded(id?: string): Promise<unknown> | undefined {
    const awaited = [...recording].filter(([, of]) => id === undefined || of.id === id);
    return awaited.length > 0 ? Promise.all(awaited.map(([stored]) => stored)) : undefined;
  }

  function recordedWithin(ms: number): Promise<unknown> | undefined {
    const earliest = performance.now() - ms;
    const recent = [...recording].filter(([, { since }]) => since > earliest);
    const latest = recent.at(-1)?.[1];
    if (!latest) return undefined;
    const patience = sleep(latest.since - earliest, undefined, { ref: false });
    return Promise.race([Promise.all(recent.map(([stored]) => stored)), patience]);
  }

  async function conclude(entry: Entry, delivery: Delivery, { recordsLater }: SendOptions = {}): Promise<SendResult> {
    tracker.noteDelivery(entry, delivery);
    const finding = findingOf(entry, latestAttempt(entry), delivery);
    // If that fails, the tracker finds the same again.
    const stored = record(context, [finding], (tx) => tracker.announce(tx, entry, "sent"))
      .catch((error: unknown) => hooks.fault(error, entry))
      .finally(() => recording.delete(stored));
    if (recordsLater && delivery.accepted) {
      recording.set(stored, { id: entry.id, since: performance.now() });
      return { broadcast: true, isUnrecorded: true };
    }
    await stored;
    return delivery.accepted ? { broadcast: true } : queued(delivery.problem);
  }

  async function sendNow(entry: Entry, reader: Reader, options?: Sending): Promise<SendResult> {
    const hold = holdOn(entry, clock(), passesFreeze(context.rowKey, entry) || (await hooks.mayBroadcast(reader)));
    if (hold) return queued(hold);
    const chain = chains.get(entry.chainId);
    const charged = options?.charged ?? asTracking;
    let delivery = await charged(() => deliver(chain, entry, latestAttempt(entry)));
    // A lost reply, or another sender of the same bytes, makes our own transaction look like a rival.
    if (!delivery.accepted && delivery.refusal === "nonce_too_low") {
      const outcome = await charged(() => ownOutcome(chain, entry)).catch(() => undefined);
      if (outcome) delivery = { accepted: true, fresh: false };
    }
    return conclude(entry, delivery, options);
  }

  function sendLatest(entry: Entry, reader: Reader = store, options?: Sending): Promise<SendResult> {
    if (hasPool(chains.get(entry.chainId))) return sendNow(entry, reader, options);
    // Here the record tells the next transaction that its turn has come.
    return turns.take(entry, async (inTurn) => {
      // It may have been sent, cancelled or frozen during the wait.
      const fresh = await readToSend(context, entry.id);
      const current = (await findEntry(fresh, entry.id)) ?? entry;
      if (current.outcome || current.sentHash === latestAttempt(current).hash) return { broadcast: true };
      return inTurn ? sendNow(current, fresh, { charged: options?.charged }) : conclude(current, OUT_OF_TURN);
    });
  }

  return {
    sendLatest: (entry) => sendLatest(entry),
    recorded,
    recordedWithin,
    async send(id, options) {
      try {
        const reader = await readToSend(context, id);
        const entry = await findEntry(reader, id);
        if (!entry) throw new Error(`${id} is not in the outbox`);
        if (entry.state !== "signed") return { broadcast: true };
        // What is signed is Clavion's to deliver, whatever is left of its client's share of reads.
        // But the tracker offers again what was not taken, so a further offer is the caller's own.
        const charged = entry.problem === undefined ? undefined : keepErrands();
        return await asTracking(() => sendLatest(entry, reader, { ...options, charged }));
      } catch (error) {
        // The signature is committed: an error here would invite the caller to pay again.
        if (error instanceof ClavionError) return queued(error.message);
        throw error;
      }
    },
  };
}
