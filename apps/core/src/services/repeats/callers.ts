import { locks, type Store, type Tx } from "@clavion/store";
import type { Clock, IntentRef, Principal } from "@clavion/types/internal";
import { closeIntent } from "../intents/close.js";
import type { IntentRecord } from "../intents/record.js";
import { isClosed, isOpen } from "../intents/states.js";
import { findIntent, getIntent } from "../intents/storage.js";
import { NEXT_TICK, WHEN_ALERTED } from "../lookout.js";
import { awaitsRetry } from "./call-rule.js";
import {
  byIntent,
  callersDb,
  callersOf,
  callersWithKey,
  forgetCallersOf,
  HEARTBEAT_MS,
  isPresent,
} from "./caller-rows.js";
import type { Caller } from "./rules.js";
import type { CallerRow, CallerState } from "./tables.js";

export const CALLER_LEFT = "The caller disconnected";

/** Far longer than a retry waits, since a prompt is withdrawn on the strength of it. */
const PRESUMED_DEAD_MS = 10 * HEARTBEAT_MS;
/** Longer than a simulation takes, so that an equal call which overlapped still finds the first. */
const ANSWERED_KEPT_MS = 30_000;

/** The calls that wait on this node. What an equal call needs to know of them is in the database. */
export interface Callers {
  arrive(call: { client: Principal } & Pick<Caller, "key" | "callId" | "hasHungUp">): Promise<Caller>;
  /** Just before the reply is written. False if the caller has left, or a retry has taken its place. */
  startAnswer(caller: Caller, record: IntentRecord): Promise<boolean>;
  /** The last caller to leave an unsigned intent cancels it. Gives the intent as it then stands. */
  leave(caller: Caller, record: IntentRecord): Promise<IntentRecord>;
  /** After the reply was written. Unless it was surely `heard`, it stays in doubt until it is acknowledged. */
  endAnswer(caller: Caller, record: IntentRecord, heard: boolean): Promise<void>;
  /** Whether an earlier caller of this intent may still be without its answer. */
  isAwaited(record: IntentRecord): Promise<boolean>;
  /** For a call that ended without an intent to wait for. */
  forget(caller: Caller): void;
  /** The client has named this intent's transaction, so an answer that was in doubt did arrive. */
  acknowledge(record: IntentRecord): Promise<void>;
  /** Every `HEARTBEAT_MS`. */
  beat(): Promise<void>;
  /** Finds the callers of dead nodes, and drops those that no retry can come for. Gives the time when that is next needed. */
  sweep(): Promise<number>;
}

export function createCallers({ store, clock }: { store: Store; clock: Clock }): Callers {
  const node = crypto.randomUUID();
  const here = new Map<string, Caller>();

  const isDead = (row: CallerRow): boolean => row.ended_at === null && !isPresent(store, row, node, PRESUMED_DEAD_MS);

  function underLock<T>({ intent }: IntentRecord, work: (tx: Tx) => Promise<T>): Promise<T> {
    return store.transaction(async (tx) => {
      await tx.lock(locks.wallet(intent.wallet.address));
      return work(tx);
    });
  }

  async function move(tx: Tx, id: string, state: CallerState, endedAt: number | null): Promise<boolean> {
    const change = { state, ended_at: endedAt, seen_at: Date.now() };
    const rows = await callersDb(tx).updateTable("callers").set(change).where("id", "=", id).returning("id").execute();
    return rows.length > 0;
  }

  async function cancelIfDeserted(tx: Tx, ref: IntentRef): Promise<IntentRecord> {
    let record = await getIntent(tx, ref);
    if (isOpen(record.state) && (await callersOf(tx, ref)).every(({ ended_at }) => ended_at !== null)) {
      record = await closeIntent(
        tx,
        record,
        { state: "cancelled", actor: record.client, reason: CALLER_LEFT },
        clock(),
      );
    }
    if (isClosed(record.state)) await forgetCallersOf(tx, ref);
    return record;
  }

  async function buryDead(tx: Tx, ref: IntentRef): Promise<void> {
    const dead = (await callersOf(tx, ref)).filter(isDead);
    for (const { id, state } of dead) await move(tx, id, state === "waiting" ? "left" : state, clock());
    if (dead.length > 0) await cancelIfDeserted(tx, ref);
  }

  /** The callers that no equal call needs to know of any more. */
  async function spentAmong(ref: IntentRef, rows: readonly CallerRow[]): Promise<readonly CallerRow[]> {
    if (rows.some(({ ended_at }) => ended_at === null)) return [];
    const answered = rows.find(({ state }) => state === "answered");
    if (answered) return Math.abs(Date.now() - answered.seen_at) > ANSWERED_KEPT_MS ? rows : [];
    const record = await findIntent(store, ref);
    // A message's retry finds it by its content.
    if (record?.summary?.message && !isOpen(record.state)) return rows;
    return record && awaitsRetry(record, rows, clock()) ? [] : rows;
  }

  /** The callers of a call that was answered only wait to be dropped. */
  function nextSweepFor(rows: readonly CallerRow[]): number {
    const answered = rows.find(({ state }) => state === "answered");
    if (!answered || rows.some(({ ended_at }) => ended_at === null)) return NEXT_TICK;
    return clock() + answered.seen_at + ANSWERED_KEPT_MS - Date.now();
  }

  return {
    async arrive({ client, key, callId, hasHungUp }) {
      const arrivedAt = Date.now();
      const answered = (await callersWithKey(store, client.id, key)).filter(
        ({ state }) => state === "answering" || state === "answered",
      );
      const answeredBefore = new Set(byIntent(answered).keys());
      const caller = { id: crypto.randomUUID(), key, node, callId, arrivedAt, answeredBefore, hasHungUp };
      here.set(caller.id, caller);
      return caller;
    },
    startAnswer: (caller, record) =>
      underLock(record, async (tx) => !caller.hasHungUp() && move(tx, caller.id, "answering", null)),
    async leave(caller, record) {
      here.delete(caller.id);
      return underLock(record, async (tx) => {
        const others = (await callersOf(tx, record.ref)).filter(({ id }) => id !== caller.id);
        // One row is enough to say that a retry may come.
        if (others.length > 0) await callersDb(tx).deleteFrom("callers").where("id", "=", caller.id).execute();
        else await move(tx, caller.id, "left", clock());
        return cancelIfDeserted(tx, record.ref);
      });
    },
    async endAnswer(caller, record, heard) {
      here.delete(caller.id);
      await underLock(record, async (tx) => {
        if (heard) await move(tx, caller.id, "answered", clock());
        else await callersDb(tx).updateTable("callers").set("ended_at", clock()).where("id", "=", caller.id).execute();
      });
    },
    async isAwaited({ ref }) {
      const rows = await callersOf(store, ref);
      return rows.length > 0 && rows.every(({ state }) => state !== "answered");
    },
    forget: (caller) => void here.delete(caller.id),
    async acknowledge(record) {
      const rows = await callersOf(store, record.ref);
      if (rows.some(({ state }) => state === "answered")) return;
      // Without a nonce, the retry of a caller that left needs its row to find the transaction.
      const hasNonce = record.pinned?.nonce !== undefined;
      const row = rows.find(({ state }) => state === "answering" || (state === "left" && hasNonce));
      if (row) await underLock(record, (tx) => move(tx, row.id, "answered", clock()));
    },
    async beat() {
      const waiting = [...here.values()].filter(
        (caller) => !caller.hasHungUp() && Date.now() - caller.arrivedAt > HEARTBEAT_MS / 4,
      );
      if (waiting.length === 0) return;
      const ids = waiting.map(({ id }) => id);
      await store.transaction((tx) =>
        callersDb(tx).updateTable("callers").set("seen_at", Date.now()).where("id", "in", ids).execute(),
      );
    },
    async sweep() {
      const spent: string[] = [];
      let dueAt = WHEN_ALERTED;
      for (const [ref, rows] of byIntent(await callersDb(store).selectFrom("callers").selectAll().execute())) {
        dueAt = Math.min(dueAt, nextSweepFor(rows));
        const deserted = rows.some(isDead) && (await findIntent(store, ref));
        if (deserted) await underLock(deserted, (tx) => buryDead(tx, ref));
        else spent.push(...(await spentAmong(ref, rows)).map(({ id }) => id));
      }
      if (spent.length === 0) return dueAt;
      await store.transaction((tx) =>
        callersDb(tx).deleteFrom("callers").where("id", "in", spent.slice(0, 10_000)).execute(),
      );
      return dueAt;
    },
  };
}
