import { ClavionError } from "@clavion/types/internal";
import { hasPool } from "../admission.js";
import { asTracking } from "../rpc/errand.js";
import { type Delivery, deliver, findingOf } from "./broadcast.js";
import type { OutboxContext } from "./context.js";
import { type Entry, findEntry, laneKey, latestAttempt, passesFreeze } from "./entry.js";
import { ownOutcome } from "./outcomes.js";
import { type Finding, record } from "./record.js";
import { holdOn } from "./resend.js";
import type { Tracker } from "./tracker.js";
import type { Turns } from "./turns.js";

export interface SendResult {
  /** False always means that the transaction is queued and still ours to send. */
  readonly broadcast: boolean;
  readonly error?: string;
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
  send(id: string): Promise<SendResult>;
  sendLatest(entry: Entry): Promise<SendResult>;
}

export function createSender(context: OutboxContext, tracker: Tracker, turns: Turns): Sender {
  const { store, chains, hooks, clock } = context;
  const groups = new Map<string, { findings: Finding[]; stored: Promise<void> }>();

  /** Answers that arrive together are stored together. If that fails, the tracker finds the same again. */
  function note(finding: Finding): Promise<void> {
    const { entry } = finding;
    const key = laneKey(entry);
    let group = groups.get(key);
    if (!group) {
      const findings: Finding[] = [];
      const stored = new Promise((resolve) => setImmediate(resolve))
        .then(() => {
          groups.delete(key);
          return record(context, findings, (tx) => tracker.announce(tx, entry, "sent"));
        })
        .catch((error: unknown) => hooks.fault(error, entry));
      group = { findings, stored };
      groups.set(key, group);
    }
    group.findings.push(finding);
    return group.stored;
  }

  async function conclude(entry: Entry, delivery: Delivery): Promise<SendResult> {
    tracker.noteDelivery(entry, delivery);
    await note(findingOf(entry, latestAttempt(entry), delivery));
    return delivery.accepted ? { broadcast: true } : queued(delivery.problem);
  }

  async function sendNow(entry: Entry): Promise<SendResult> {
    const hold = holdOn(entry, clock(), passesFreeze(context.rowKey, entry) || (await hooks.mayBroadcast(store)));
    if (hold) return queued(hold);
    const chain = chains.get(entry.chainId);
    let delivery = await deliver(chain, entry, latestAttempt(entry));
    // A lost reply, or another sender of the same bytes, makes our own transaction look like a rival.
    if (!delivery.accepted && delivery.refusal === "nonce_too_low") {
      if (await ownOutcome(chain, entry).catch(() => undefined)) delivery = { accepted: true, fresh: false };
    }
    return conclude(entry, delivery);
  }

  function sendLatest(entry: Entry): Promise<SendResult> {
    if (hasPool(chains.get(entry.chainId))) return sendNow(entry);
    return turns.take(entry, async (inTurn) => {
      // It may have been sent or cancelled during the wait.
      const current = (await findEntry(store, entry.id)) ?? entry;
      if (current.outcome || current.sentHash === latestAttempt(current).hash) return { broadcast: true };
      return inTurn ? sendNow(current) : conclude(current, OUT_OF_TURN);
    });
  }

  return {
    sendLatest,
    async send(id) {
      try {
        const entry = await findEntry(store, id);
        if (!entry) throw new Error(`${id} is not in the outbox`);
        // What is signed is Clavion's to deliver, whatever is left of its client's share of reads.
        return entry.state === "signed" ? await asTracking(() => sendLatest(entry)) : { broadcast: true };
      } catch (error) {
        // The signature is committed: an error here would invite the caller to pay again.
        if (error instanceof ClavionError) return queued(error.message);
        throw error;
      }
    },
  };
}
