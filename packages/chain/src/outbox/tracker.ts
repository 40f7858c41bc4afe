import type { Tx } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { asTracking } from "../rpc/errand.js";
import type { Delivery } from "./broadcast.js";
import type { OutboxContext } from "./context.js";
import { type Entry, type Lane, laneKey } from "./entry.js";
import { tendLane } from "./follow.js";
import { createLeases } from "./leases.js";
import { type LaneMemory, noteOf } from "./pass.js";
import { hasWork, lanesWithWork } from "./queries.js";
import { firstOffer } from "./resend.js";
import { awake } from "./rest.js";
import type { Turns } from "./turns.js";

const CHANNEL = "outbox";
/** Finds work that no notification announced. It reads the database only. */
const SWEEP_MS = 5000;
/** A development chain mines at once, so the first look comes quickly; the pauses then double up to the chain's pace. */
const FIRST_LOOK_MS = 20;
const MIN_PAUSE_MS = 100;
const UNSENT_LOOK_MS = 1000;
/** A lane that is due no call is still looked at in the database, and its lease kept. */
const RESTING_LOOK_MS = 1000;
const MAX_FAULT_PAUSE_MS = 15_000;

interface Watch {
  readonly lane: Lane;
  readonly memory: LaneMemory;
  timer?: NodeJS.Timeout;
  dueAt: number;
  running?: Promise<void> | undefined;
  notBefore: number;
  pauseMs: number;
  faults: number;
}

export interface Tracker {
  start(): void;
  /** Looks for work now, as after unsealing. */
  sweep(): void;
  /** Once `tx` commits, has the lane looked at: soon by this node, or promptly by whichever node tracks it. */
  announce(tx: Tx, lane: Lane, what: "signed" | "sent"): void;
  /** Spares the tracker a send of its own to learn what a node says to the entry's latest bytes. */
  noteDelivery(entry: Entry, delivery: Delivery): void;
  stop(): Promise<void>;
}

/** Runs a loop for each lane that has work, and none otherwise. */
export function createTracker(context: OutboxContext, turns: Turns): Tracker {
  const { store, rowKey, hooks, chains } = context;
  const leases = createLeases(context);
  const watches = new Map<string, Watch>();
  let running: { sweeper: NodeJS.Timeout; unsubscribe(): void } | undefined;
  let sweeping: Promise<void> = Promise.resolve();

  /** The pause before the next pass, or undefined when the lane has no work left. */
  async function pass(watch: Watch): Promise<number | undefined> {
    if (!(await hasWork(store, watch.lane, rowKey.available()))) return undefined;
    // It throws before the lease is claimed, so a node that lacks the chain leaves the lane to one that has it.
    const { blockTimeMs } = chains.get(watch.lane.chainId);
    const othersTurnMs = await leases.claim(laneKey(watch.lane));
    if (othersTurnMs > 0) {
      watch.memory.notes.clear();
      return othersTurnMs;
    }
    const unmined = await asTracking(() => tendLane(context, watch.lane, watch.memory, turns));
    if (unmined === "resting") return RESTING_LOOK_MS;
    watch.faults = 0;
    const pace = Math.min(Math.max(blockTimeMs, 1000), 6000);
    // A transaction that waits for a slot must be sent within the block after the one that frees it.
    const longest = Math.max(pace / 2, unmined === "awaiting_slot" ? 500 : 1000);
    watch.pauseMs = unmined === "none" ? pace : Math.min(watch.pauseMs * 2, longest);
    if (typeof unmined === "number") return Math.min(unmined, RESTING_LOOK_MS);
    return watch.memory.hurry ? 0 : watch.pauseMs;
  }

  async function run(watch: Watch): Promise<void> {
    watch.dueAt = Number.POSITIVE_INFINITY;
    const pause = await pass(watch).catch((error: unknown) => {
      if (running) hooks.fault(error, watch.lane);
      // An unseal, or an operator, may give it a URL at any moment.
      if (!chains.ids.includes(watch.lane.chainId)) return SWEEP_MS;
      return Math.min(500 * 1.5 ** watch.faults++, MAX_FAULT_PAUSE_MS);
    });
    const askedAt = watch.dueAt;
    Object.assign(watch, { running: undefined, dueAt: Number.POSITIVE_INFINITY, notBefore: Date.now() + MIN_PAUSE_MS });
    const delay = Math.min(pause ?? Number.POSITIVE_INFINITY, askedAt - Date.now());
    if (Number.isFinite(delay)) schedule(watch.lane, delay);
    else watches.delete(laneKey(watch.lane));
  }

  function schedule({ chainId, wallet }: Lane, delayMs: number): Watch | undefined {
    if (!running) return undefined;
    const lane = { chainId, wallet };
    const watch: Watch = watches.get(laneKey(lane)) ?? {
      lane,
      memory: { notes: new Map(), rest: awake(context.clock()) },
      dueAt: Number.POSITIVE_INFINITY,
      notBefore: 0,
      pauseMs: MIN_PAUSE_MS,
      faults: 0,
    };
    watches.set(laneKey(lane), watch);
    const dueAt = Math.max(Date.now() + delayMs, watch.notBefore);
    if (dueAt >= watch.dueAt) return watch;
    watch.dueAt = dueAt;
    if (watch.running) return watch;
    clearTimeout(watch.timer);
    watch.timer = setTimeout(() => {
      watch.running = run(watch);
    }, dueAt - Date.now());
    return watch;
  }

  function sweep(): void {
    if (!running) return;
    sweeping = lanesWithWork(store, rowKey.available()).then(
      (lanes) => {
        for (const lane of lanes) if (!watches.has(laneKey(lane))) schedule(lane, 0);
      },
      (error: unknown) => hooks.fault(error),
    );
  }

  function heard(payload: string | undefined): void {
    const [, chainId, wallet] = /^(\d+):(0x[0-9a-fA-F]{40})$/.exec(payload ?? "") ?? [];
    if (!wallet) sweep();
    const watch = wallet && schedule({ chainId: Number(chainId), wallet: wallet as Address }, FIRST_LOOK_MS);
    if (!watch) return;
    watch.pauseMs = MIN_PAUSE_MS / 2;
    watch.memory.rest.stirredAt = context.clock();
  }

  return {
    start() {
      running ??= { sweeper: setInterval(sweep, SWEEP_MS), unsubscribe: store.subscribe(CHANNEL, heard) };
      sweep();
    },
    sweep,
    announce(tx, lane, what) {
      if (what === "sent") tx.notify(CHANNEL, laneKey(lane));
      else tx.afterCommit(() => schedule(lane, UNSENT_LOOK_MS));
    },
    noteDelivery(entry, delivery) {
      const watch = watches.get(laneKey(entry));
      if (watch) noteOf(watch, entry).sent = firstOffer(entry, delivery, context.clock());
    },
    async stop() {
      clearInterval(running?.sweeper);
      running?.unsubscribe();
      running = undefined;
      for (const watch of watches.values()) clearTimeout(watch.timer);
      await Promise.all([sweeping, ...[...watches.values()].map((watch) => watch.running)]);
      watches.clear();
      await leases.release().catch((error: unknown) => hooks.fault(error));
    },
  };
}
