import type { Nonces } from "../account.js";
import type { Chain } from "../chain.js";
import type { Delivery, Shortfall } from "./broadcast.js";
import type { OutboxContext } from "./context.js";
import { type Entry, type Lane, latestAttempt } from "./entry.js";
import type { LaneView } from "./lane-view.js";
import type { Quote } from "./replace.js";
import type { Rest } from "./rest.js";
import type { Turns } from "./turns.js";

/** What a tracker remembers of an entry between passes. Losing it only delays the next step. */
export interface Note {
  /** The head when the present attempt was first seen waiting. */
  waiting?: { hash: string; sinceBlock: number };
  sent?: { hash: string; delivery: Delivery; nextAt: number; pauseMs: number; inTurn?: boolean };
  /** Since when it has been the first that no node has taken. */
  nextSince?: number;
  /** The refused hash for which a new signature was tried without waiting. */
  mended?: string;
  /** Since when the nonce is said to be used though none of our hashes has a receipt. */
  doubt?: { since: number; nextSearchAt: number; cancelRequested?: boolean };
  /** Since when a receipt that was there is gone. */
  missingSince?: number;
  /** Since when a node has had it and every earlier nonce has been mined. */
  first?: { since: number; sinceBlock: number };
  cancellationTried?: boolean;
  /** Why no replacement could be signed, which says more than a node's complaint about the fee. */
  refusal?: string;
}

export interface LaneMemory {
  readonly notes: Map<string, Note>;
  readonly rest: Rest;
  /** Kept for as long as the routine alone changes the lane. */
  view?: LaneView | undefined;
  /** A change was announced after the view's reading began. */
  isViewStale?: boolean;
  highestNonce?: number;
  /** How many entries the last look had before it. */
  load?: number;
  /** The last full pass left entries waiting that the routine would not take on. */
  needsFullPass?: boolean;
  /** What the freeze said when something last waited to be sent. */
  isFrozen?: boolean;
  /** The head, and since when it has not moved. */
  head?: { number: number; since: number };
  /** A block that the chain had reached at that time, from which the wait for depth is reckoned. */
  height?: { number: number; at: number };
  receiptAskedAt?: number;
  depthAskedAt?: number;
  /** By the machine's own clock, as `found_at` is. */
  fullPassAt?: number;
  /** The next pass has something to do at once. */
  hurry?: boolean;
  nextQuoteAt?: number;
  nextGiveWayAt?: number;
  gap?: { nonce: number; actAt: number };
}

/** A lane at one time, before the provider is asked anything. */
export interface Visit {
  readonly context: OutboxContext;
  readonly chain: Chain;
  readonly lane: Lane;
  readonly now: number;
  readonly patienceMs: number;
  readonly memory: LaneMemory;
}

/** One full look at a lane, with what the provider said. */
export interface Pass extends Visit, Nonces {
  readonly head: number;
  readonly turns: Turns;
  /** The market, if this pass has read it. */
  quote?: Quote;
}

export function noteOf({ memory }: Pick<Pass, "memory">, { id }: Entry): Note {
  const note = memory.notes.get(id) ?? {};
  memory.notes.set(id, note);
  return note;
}

/** What a node found lacking in the entry's latest bytes, when it was last offered them. */
export function shortfallOf(pass: Pass, entry: Entry): Shortfall | undefined {
  const { sent } = noteOf(pass, entry);
  return sent?.hash === latestAttempt(entry).hash && !sent.delivery.accepted ? sent.delivery.shortfall : undefined;
}
