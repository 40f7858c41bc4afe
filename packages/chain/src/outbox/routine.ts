// Most payments are mined in the next block and stay there. While a lane goes that way, the chain is asked only for what
// can have changed: a receipt while a block is due, and the same receipt at depth. Anything else takes a full pass.
import { readBlockNumber } from "../account.js";
import { type BlockStamp, readBlockStamp } from "../authorization-events.js";
import type { ChainFacts } from "../chain-facts.js";
import { knowsCadence, type Look, nextLook, noteArrival } from "./cadence.js";
import { type Entry, isAbandoned, latestAttempt } from "./entry.js";
import { type LaneView, MANY_UNMINED, noteMined } from "./lane-view.js";
import { type Confirmation, confirmationOf } from "./outcomes.js";
import { noteOf, type Visit } from "./pass.js";
import { dueEntries } from "./queries.js";
import { record } from "./record.js";

/** The oldest that the chain's word on a mined payment gets before it is final: a reorg is noticed this late at most. */
const MAX_RECEIPT_AGE_MS = 30_000;
/** Two blocks of the three, so that a payment that is stuck has had a full pass by then. */
const SHARE_OF_PATIENCE = 2 / 3;
/** Three looks cover the block that a payment is expected in, with a little to spare. */
const SHARE_OF_BLOCK = 0.35;
/** Where two looks in a block are aimed at its arrival, the others come this much more rarely: so there are no more in all. */
const UNAIMED_STRETCH = 1.4;

/** How long the lane can be left alone, or that it needs a full pass now. */
type Next = number | "full_pass";

const NOTHING_DUE = Number.POSITIVE_INFINITY;

/** Twice a block, but for a fast chain once a second, and never more rarely than every 3 s. */
function pollingMs({ blockTimeMs }: ChainFacts): number {
  return Math.min(Math.max(blockTimeMs / 2, 1000), 3000);
}

/** A clock that was set back ends the wait. */
function timeLeft(since: number, waitMs: number, now: number): number {
  return now < since ? 0 : Math.max(since + waitMs - now, 0);
}

function isOverdue({ now, patienceMs }: Visit, entry: Entry): boolean {
  return timeLeft(latestAttempt(entry).signedAt, patienceMs * SHARE_OF_PATIENCE, now) === 0;
}

/** Whether these unmined entries need full passes for as long as they wait, whatever else is written of them. */
export function areBeyondRoutine(visit: Visit, unmined: readonly Entry[]): boolean {
  return unmined.length >= MANY_UNMINED || unmined.some((entry) => isOverdue(visit, entry));
}

/** A node took its first signature. */
function isOnItsWay({ now }: Visit, entry: Entry): boolean {
  if (entry.terms.attempts.length > 1 || entry.sentHash !== latestAttempt(entry).hash) return false;
  return !entry.problem && !isAbandoned(entry, now);
}

function receiptPauseMs(chain: ChainFacts, waitedMs: number): number {
  const stretch = knowsCadence(chain) ? UNAIMED_STRETCH : 1;
  if (waitedMs >= chain.blockTimeMs) return Math.min(waitedMs, pollingMs(chain) * stretch);
  const pauseMs = Math.min(chain.blockTimeMs * SHARE_OF_BLOCK, pollingMs(chain)) * stretch;
  // A depth of one is what local nodes are given, and those mine at once.
  return chain.confirmations === 1 ? Math.min(waitedMs, pauseMs) : pauseMs;
}

/** The next look for the entry's receipt, and `since` when that is not known to exist. */
function receiptLook({ chain, memory }: Visit, entry: Entry): Look & { since: number } {
  const { signedAt } = latestAttempt(entry);
  const since = Math.max(memory.receiptAskedAt ?? 0, signedAt);
  return { since, ...nextLook(chain, since, receiptPauseMs(chain, since - signedAt)) };
}

function untilReceiptIsDue(visit: Visit, { unmined: [first] }: LaneView): number {
  if (!first) return NOTHING_DUE;
  const { since, at } = receiptLook(visit, first);
  return timeLeft(since, at - since, visit.context.clock());
}

function noteHeight({ context, memory }: Visit, number: number): void {
  memory.height = { number, at: context.clock() };
}

/** Records the payments that succeeded. Says of each entry what it turned out to be. */
async function confirm(
  visit: Visit,
  entries: readonly Entry[],
  head: number,
  latest?: Promise<BlockStamp | undefined>,
): Promise<Confirmation[]> {
  const { context, chain, memory } = visit;
  const answers = await Promise.allSettled(entries.map((entry) => confirmationOf(chain, entry, head, latest)));
  const results = answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : []));
  const findings = results.filter((result) => typeof result === "object");
  await record(context, findings);
  for (const { entry, outcome, final } of findings) {
    if (memory.view && !entry.outcome) noteMined(memory.view, entry, outcome.blockNumber, final);
    memory.notes.delete(entry.id);
    memory.rest.stirredAt = visit.now;
    if (outcome.blockNumber > (memory.height?.number ?? -1)) noteHeight(visit, outcome.blockNumber);
  }
  const failed = answers.find((answer) => answer.status === "rejected");
  if (failed) throw failed.reason;
  return results;
}

/**
 * The blocks that pass a transaction over are counted from the head, which is read once for it. That is done with the
 * look that should find its receipt, if one can tell which, since the head is then its own block.
 */
async function readHeadOnce(visit: Visit, entries: readonly Entry[], look: Look): Promise<BlockStamp | undefined> {
  const { chain } = visit;
  const unseen = entries.filter((entry) => !noteOf(visit, entry).waiting);
  const hasBetterLook = knowsCadence(chain) && !look.expectsBlock && chain.confirmations > 1;
  if (unseen.length === 0 || hasBetterLook) return undefined;
  // The receipt is worth having without it, and a full pass reads the head too.
  const head = await readBlockStamp(chain, "latest").catch(() => undefined);
  if (!head) return undefined;
  for (const entry of unseen)
    noteOf(visit, entry).waiting = { hash: latestAttempt(entry).hash, sinceBlock: head.number };
  return head;
}

async function awaitReceipts(visit: Visit, view: LaneView): Promise<Next> {
  const [first, ...later] = view.unmined;
  const waitMs = untilReceiptIsDue(visit, view);
  if (!first || waitMs > 0) return waitMs;
  const look = receiptLook(visit, first);
  const askedAt = visit.context.clock();
  visit.memory.receiptAskedAt = askedAt;
  const latest = readHeadOnce(visit, view.unmined, look);
  const [result] = await confirm(visit, [first], 0, latest);
  if (result === "no_success") return "full_pass";
  if (result !== "no_receipt") {
    noteArrival(visit.chain, { after: look.since, by: askedAt });
    if ((await confirm(visit, later, 0, latest)).includes("no_success")) return "full_pass";
  }
  return untilReceiptIsDue(visit, view);
}

async function awaitDepth(visit: Visit, view: LaneView): Promise<Next> {
  const { context, chain, lane, memory, now } = visit;
  const { unsealed, mined: oldest } = view;
  if (!oldest) return NOTHING_DUE;
  const { height } = memory;
  const checkedAt = Math.max(oldest.foundAt, memory.fullPassAt ?? 0);
  const freshMs = timeLeft(checkedAt, MAX_RECEIPT_AGE_MS, Date.now());
  if (!height || freshMs === 0) return "full_pass";
  const blocksToGo = oldest.blockNumber + chain.confirmations - 1 - height.number;
  // A look that comes early is a call lost, so it allows for a late block.
  const untilDeepMs = blocksToGo > 0 ? timeLeft(height.at, blocksToGo * chain.blockTimeMs + pollingMs(chain), now) : 0;
  const waitMs = Math.max(untilDeepMs, timeLeft(memory.depthAskedAt ?? 0, pollingMs(chain), now));
  if (waitMs > 0) return Math.min(waitMs, freshMs);

  memory.depthAskedAt = now;
  const head = await readBlockNumber(chain);
  if (blocksToGo > 0 && head <= height.number) return "full_pass";
  noteHeight(visit, head);
  const deepBlock = head - chain.confirmations + 1;
  if (oldest.blockNumber > deepBlock) return 0;
  const due = await dueEntries(context.store, lane, { unsealed, mined: Number.MAX_SAFE_INTEGER, deepBlock });
  const deep = due.filter(({ outcome }) => outcome);
  if (deep.some(({ outcome }) => outcome?.state !== "confirmed")) return "full_pass";
  const results = await confirm(visit, deep, head);
  if (results.some((result) => typeof result === "string")) return "full_pass";
  // One that a reorg has moved to a later block is not final yet.
  const finished = results.filter((result) => typeof result === "object" && result.final);
  if (finished.length === oldest.count) view.mined = undefined;
  else memory.view = undefined;
  return 0;
}

/** Makes the calls that are due, if nothing in the lane is out of the ordinary. */
export async function followRoutine(visit: Visit, view: LaneView): Promise<Next> {
  const { context, memory } = visit;
  if (memory.hurry) return "full_pass";
  for (const { doubt, missingSince } of memory.notes.values()) if (doubt || missingSince) return "full_pass";
  const { unmined } = view;
  if (areBeyondRoutine(visit, unmined) || !unmined.every((entry) => isOnItsWay(visit, entry))) return "full_pass";
  const forReceipts = await awaitReceipts(visit, view);
  if (forReceipts === "full_pass") return forReceipts;
  const forDepth = await awaitDepth({ ...visit, now: context.clock() }, view);
  return forDepth === "full_pass" ? forDepth : Math.min(forReceipts, forDepth);
}
