import type { Tx } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import { asTracking } from "../rpc/errand.js";
import type { Delivery } from "./broadcast.js";
import type { OutboxContext } from "./context.js";
import { type Entry, type Lane, laneKey } from "./entry.js";
import { hasWork, tendLane } from "./follow.js";
import { lanesWithWork } from "./lane-view.js";
import { createLeases } from "./leases.js";
import { type LaneMemory, noteOf } from "./pass.js";
import { firstOffer } from "./resend.js";
import { awake } from "./rest.js";
import type { Turns } from "./turns.js";

const CHANNEL = "outbox";
/** Finds work that no notification announced. It reads the database only. */
const SWEEP_MS = 5000;
/** A SQLite folder has one daemon, which hears of all that it writes. */
const SQLITE_SWEEP_MS = 60_000;
/** A development chain mines at once, so the first look comes quickly; the pauses then double up to the chain's pace. */
const FIRST_LOOK_MS = 20;
const MIN_PAUSE_MS = 100;
const UNSENT_LOOK_MS = 1000;
/** From this many entries at a look, announcements gather for a while: one pass over many costs less than several over few. */
const CROWD = 4;
const GATHER_MS = 400;
/** A lane that is due no call still has its lease kept, and an eye on the clock. */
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
  /** Looks at every lane with work now, as after unsealing or a freeze. */
  sweep(): void;
  /** Once `tx` commits, has the lane looked at: soon by this node, or promptly by whichever node tracks it. */
  announce(tx: Tx, lane: Lane, what: "signed" | "sent"): void;
  /** Spares the tracker a send of its own to learn what a node says to the entry's latest bytes. */
  noteDelivery(entry: Entry, delivery: Delivery): void;
  stop(): Promise<void>;
}

const isCrowded = ({ memory }: Watch): boolean => (memory.load ?? 0) >= CROWD;

/** Runs a loop for each lane that has work, and none otherwise. */
export function createTracker(context: OutboxContext, turns: Turns): Tracker {
  const { store, rowKey, hooks, chains } = context;
  const leases = createLeases(context);
  const watches = new Map<string, Watch>();
  let running: { sweeper: NodeJS.Timeout; unsubscribe(): void } | undefined;
  let sweeping: Promise<void> = Promise.resolve();
  let nextSweepAt = 0;

  /** The pause before the next pass, or undefined when the lane has no work left. */
  async function pass(watch: Watch): Promise<number | undefined> {
    const { lane, memory } = watch;
    if (!(await hasWork(context, lane, memory))) return undefined;
    // It throws before the lease is claimed, so a node that lacks the chain leaves the lane to one that has it.
    const { blockTimeMs } = chains.get(watch.lane.chainId);
    const othersTurnMs = await leases.claim(laneKey(watch.lane));
    if (othersTurnMs > 0) {
      memory.notes.clear();
      memory.view = undefined;
      memory.needsFullPass = false;
      watch.notBefore = Date.now() + Math.min(othersTurnMs, RESTING_LOOK_MS);
      return othersTurnMs;
    }
    const { receiptAskedAt } = memory;
    const unmined = await asTracking(() => tendLane(context, lane, memory, turns));
    // A wake that only found its look not yet due must not put that look off.
    const onlyWaited = typeof unmined === "number" && unmined > 0 && memory.receiptAskedAt === receiptAskedAt;
    if (!onlyWaited) watch.notBefore = Date.now() + MIN_PAUSE_MS;
    if (unmined === "resting") return RESTING_LOOK_MS;
    watch.faults = 0;
    const pace = Math.min(Math.max(blockTimeMs, 1000), 6000);
    // A transaction that waits for a slot must be sent within the block after the one that frees it.
    const longest = Math.max(pace / 2, unmined === "awaiting_slot" ? 500 : 1000);
    watch.pauseMs = unmined === "none" ? pace : Math.min(watch.pauseMs * 2, longest);
    if (typeof unmined === "number") return Math.min(unmined, RESTING_LOOK_MS);
    if (memory.hurry) return 0;
    return isCrowded(watch) ? Math.max(watch.pauseMs, GATHER_MS) : watch.pauseMs;
  }

  async function run(watch: Watch): Promise<void> {
    watch.dueAt = Number.POSITIVE_INFINITY;
    const pause = await pass(watch).catch((error: unknown) => {
      if (running) hooks.fault(error, watch.lane);
      watch.memory.view = undefined;
      watch.notBefore = Date.now() + MIN_PAUSE_MS;
      // An unseal, or an operator, may give it a URL at any moment.
      if (!chains.ids.includes(watch.lane.chainId)) return SWEEP_MS;
      return Math.min(500 * 1.5 ** watch.faults++, MAX_FAULT_PAUSE_MS);
    });
    const askedAt = watch.dueAt;
    Object.assign(watch, { running: undefined, dueAt: Number.POSITIVE_INFINITY });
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

  function noteChange(lane: Lane, delayMs: number): Watch | undefined {
    const watch = schedule(lane, delayMs);
    if (!watch) return undefined;
    watch.memory.isViewStale = true;
    watch.memory.rest.stirredAt = context.clock();
    return watch;
  }

  function findUnannounced(): void {
    nextSweepAt = performance.now() + (store.dialect === "sqlite" ? SQLITE_SWEEP_MS : 0);
    sweeping = lanesWithWork(store, rowKey.available()).then(
      (lanes) => {
        for (const lane of lanes) {
          const known = watches.get(laneKey(lane))?.memory.highestNonce ?? -1;
          if (lane.highestNonce > known) noteChange(lane, 0);
        }
      },
      (error: unknown) => {
        nextSweepAt = 0;
        hooks.fault(error);
      },
    );
  }

  function sweepIfDue(): void {
    if (performance.now() >= nextSweepAt) findUnannounced();
  }

  function sweep(): void {
    if (!running) return;
    for (const { lane } of watches.values()) noteChange(lane, 0);
    findUnannounced();
  }

  function heard(payload: string | undefined): void {
    const [, chainId, wallet, isUnsent] = /^(\d+):(0x[0-9a-fA-F]{40})( signed)?$/.exec(payload ?? "") ?? [];
    if (!wallet) {
      sweep();
      return;
    }
    const lane = { chainId: Number(chainId), wallet: wallet as Address };
    if (isUnsent) {
      noteChange(lane, UNSENT_LOOK_MS);
      return;
    }
    const known = watches.get(laneKey(lane));
    const watch = noteChange(lane, known && isCrowded(known) ? GATHER_MS : FIRST_LOOK_MS);
    if (watch) watch.pauseMs = MIN_PAUSE_MS / 2;
  }

  return {
    start() {
      running ??= { sweeper: setInterval(sweepIfDue, SWEEP_MS), unsubscribe: store.subscribe(CHANNEL, heard) };
      sweep();
    },
    sweep,
    announce(tx, lane, what) {
      if (what === "sent") {
        tx.notify(CHANNEL, laneKey(lane));
        return;
      }
      tx.notify(CHANNEL, `${laneKey(lane)} signed`);
      // The watch must be there for `noteDelivery`, which may come before the notification.
      tx.afterCommit(() => noteChange(lane, UNSENT_LOOK_MS));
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
