import { locks, type Tx } from "@clavion/store";
import { type AssetKey, ClavionError, type Hex, type IntentRef, type Principal } from "@clavion/types/internal";
import type { GasPrices } from "../fees.js";
import type { OutboxContext } from "./context.js";
import { amendTerms, type Entry, getEntry, insertEntry, type Lane, latestAttempt, type Terms } from "./entry.js";
import { type HandOver, handOver } from "./hand-over.js";
import { createNonceCounter, type NonceCounter } from "./nonces.js";
import { ownOutcome } from "./outcomes.js";
import { dataBytesOf, readQuote, replace } from "./replace.js";
import { createSender, type Sender } from "./send.js";
import { createTracker, type Tracker } from "./tracker.js";
import { createTurns } from "./turns.js";

export interface Payment extends Lane {
  readonly ref: IntentRef;
  /** For a transaction of a plan of several: its entry's id. Any other has its `ref` for one. */
  readonly step?: string;
  readonly nonce: number;
  readonly fields: GasPrices & { readonly gas: bigint };
  /** The L1 data fee and the operator fee. */
  readonly surchargeWei: bigint;
  readonly raw: Hex;
  readonly hash: Hex;
  /** Seconds. Unmined by then, it is cancelled. */
  readonly deadline: number;
  /** The most that can leave the wallet beside the fee; zero for an allowance. */
  readonly holds: { readonly asset: AssetKey; readonly amount: bigint };
  readonly reservesWei?: bigint;
  readonly expects?: Terms["expects"];
  /** The most that a speed-up may cost: the lower of the intent's and the approval's caps. */
  readonly maxFeeWei: bigint;
  /** False for bytes signed for another program, which expects this very hash. They are still cancelled. */
  readonly replaceable: boolean;
  /** It is sent, and sped up, in a freeze too. */
  readonly passesFreeze?: boolean | undefined;
}

export interface Outbox
  extends Omit<NonceCounter, "noteNonce">,
    Pick<Sender, "send" | "recorded" | "recordedWithin">,
    Pick<Tracker, "start" | "sweep" | "stop"> {
  /** In the signing transaction, under the wallet's lock. */
  enqueue(tx: Tx, payment: Payment): Promise<void>;
  /** The first signed bytes, for the client that asked for them, unless Clavion itself would not send them now. */
  handOver(ref: IntentRef): Promise<HandOver>;
  /** Signs and sends the same call, or its cancellation, at a higher fee. Throws `conflict` with the reason if it can't. */
  speedUp(id: string, by: Principal): Promise<Entry>;
  /** Stops sending the payment, for good, and uses up its nonce as soon as the operator's fee cap allows. */
  cancel(id: string, by: Principal, audit: (tx: Tx, entry: Entry) => Promise<void>): Promise<Entry>;
}

function termsOf({ fields, holds, raw, hash, ...payment }: Payment, signedAt: number): Terms {
  const attempt = {
    kind: "payment",
    hash,
    raw,
    gas: String(fields.gas),
    maxFeePerGas: String(fields.maxFeePerGas),
    maxPriorityFeePerGas: String(fields.maxPriorityFeePerGas),
    feeWei: String(fields.gas * fields.maxFeePerGas + payment.surchargeWei),
    signedAt,
  } as const;
  return {
    deadline: payment.deadline,
    holds: { asset: holds.asset, amount: String(holds.amount) },
    maxFeeWei: String(payment.maxFeeWei),
    replaceable: payment.replaceable,
    ...(payment.step === undefined ? {} : { isStep: true }),
    ...(payment.passesFreeze ? { passesFreeze: true } : {}),
    ...(payment.reservesWei ? { reservesWei: String(payment.reservesWei) } : {}),
    ...(payment.expects ? { expects: payment.expects } : {}),
    cancelRequested: false,
    attempts: [attempt],
  };
}

const alreadyMined = (): ClavionError =>
  new ClavionError("conflict", "This intent's nonce is already mined, so it can't be sped up or cancelled.");

function unmined(entry: Entry): Entry {
  if (entry.outcome) throw alreadyMined();
  return entry;
}

/** Keeps every signature, and brings each to one final state. Nothing is tracked until `start()`. */
export function createOutbox(context: OutboxContext): Outbox {
  const { store, chains, rowKey, clock } = context;
  const turns = createTurns(store);
  const tracker = createTracker(context, turns);
  const { send, sendLatest, recorded, recordedWithin } = createSender(context, tracker, turns);
  const { noteNonce, ...nonces } = createNonceCounter(context);

  async function replaceNow(entry: Entry, by: Principal): Promise<Entry> {
    const chain = chains.get(entry.chainId);
    const [quote, outcome] = await Promise.all([
      readQuote(chain, entry, "fast", dataBytesOf(latestAttempt(entry))),
      ownOutcome(chain, entry),
    ]);
    if (outcome) throw alreadyMined();
    await sendLatest(await replace(context, entry, quote, { by }));
    return getEntry(store, entry.id);
  }

  return {
    ...nonces,
    start: tracker.start,
    sweep: tracker.sweep,
    stop: () => Promise.resolve(recorded()).then(tracker.stop),
    send,
    recorded,
    recordedWithin,
    async enqueue(tx, payment) {
      const { ref, chainId, wallet, nonce } = payment;
      insertEntry(tx, rowKey, {
        id: payment.step ?? ref,
        ref,
        chainId,
        wallet,
        nonce,
        terms: termsOf(payment, clock()),
      });
      tx.afterCommit(() => noteNonce(payment));
      tracker.announce(tx, payment, "signed");
    },
    handOver: (ref) => handOver(context, ref),
    speedUp: async (id, by) => replaceNow(unmined(await getEntry(store, id)), by),
    async cancel(id, by, audit) {
      const { wallet } = unmined(await getEntry(store, id));
      const entry = await store.transaction(async (tx) => {
        await tx.lock(locks.wallet(wallet));
        const current = unmined(await getEntry(tx, id));
        if (current.terms.cancelRequested) return current;
        await audit(tx, current);
        tracker.announce(tx, current, "sent");
        return amendTerms(tx, rowKey, current, { cancelRequested: true });
      });
      if (latestAttempt(entry).kind === "cancellation") return entry;
      // The request stands even if nothing can be signed just now: the tracker goes on trying.
      return replaceNow(entry, by).catch((error: unknown) => {
        if (error instanceof ClavionError) return { ...entry, problem: error.message };
        throw error;
      });
    },
  };
}
