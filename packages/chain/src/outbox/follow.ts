import { readBlockNumber, readNonces } from "../account.js";
import type { Chain } from "../chain.js";
import type { OutboxContext } from "./context.js";
import type { Entry, Lane } from "./entry.js";
import { giveWay } from "./give-way.js";
import { isEmpty, type LaneView, readLaneView } from "./lane-view.js";
import { lookForOutcome } from "./outcomes.js";
import { type LaneMemory, noteOf, type Pass } from "./pass.js";
import { dueEntries } from "./queries.js";
import { type Finding, record } from "./record.js";
import { awaitsSlot, resend } from "./resend.js";
import { areChoresDue, heed, isLookDue } from "./rest.js";
import { areBeyondRoutine, followRoutine } from "./routine.js";
import type { Turns } from "./turns.js";
import { fillGaps, replaceStuck } from "./unstick.js";

function patienceMs({ timing }: OutboxContext, chain: Chain): number {
  return timing?.patienceMs ?? Math.max(3 * chain.blockTimeMs, 3000);
}

async function checkForStall({ chain, memory, head, now, patienceMs }: Pass): Promise<void> {
  if (memory.head?.number === head && now - memory.head.since < patienceMs) return;
  if (memory.head?.number === head) await chain.avoidStalled(head);
  memory.head = { number: head, since: now };
}

/** Keeps the lane awake while it moves, and sets the alarm for its next deadline. */
function noteProgress({ memory, mined, now }: Pass, entries: readonly Entry[], findings: readonly Finding[]): void {
  const { rest } = memory;
  const isNews = ({ entry, kind }: Finding): boolean => kind === "unmined" || !entry.outcome;
  if (mined > (rest.mined ?? -1) || findings.some(isNews)) rest.stirredAt = now;
  rest.mined = Math.max(mined, rest.mined ?? -1);
  const deadlines = entries.map(({ terms }) => terms.deadline * 1000).filter((deadline) => deadline >= now);
  rest.deadlineAt = deadlines.length > 0 ? Math.min(...deadlines) : undefined;
}

type Unmined = "none" | "some" | "awaiting_slot";

/** One pass over a lane: note what was mined or undone, then get the rest moving. */
async function followLane(context: OutboxContext, lane: Lane, memory: LaneMemory, turns: Turns): Promise<Unmined> {
  const { store, rowKey, hooks } = context;
  const chain = context.chains.get(lane.chainId);
  const [nonces, head] = await Promise.all([readNonces(chain, lane.wallet), readBlockNumber(chain)]);
  const now = context.clock();
  const pass: Pass = {
    context,
    chain,
    lane,
    memory,
    turns,
    head,
    now,
    patienceMs: patienceMs(context, chain),
    ...nonces,
  };
  memory.height = { number: head, at: now };
  const headIsNew = head > (memory.head?.number ?? -1);
  if (areChoresDue(chain, memory.rest, now)) await checkForStall(pass);
  const deepBlock = head - chain.confirmations + 1;
  const entries = await dueEntries(store, lane, { unsealed: rowKey.available(), mined: nonces.mined, deepBlock });
  memory.load = entries.length;
  memory.highestNonce = Math.max(memory.highestNonce ?? -1, entries.at(-1)?.nonce ?? -1);
  const ids = new Set(entries.map(({ id }) => id));
  for (const id of memory.notes.keys()) if (!ids.has(id)) memory.notes.delete(id);

  const looks = await Promise.allSettled(entries.map((entry) => lookForOutcome(pass, entry)));
  const findings = looks.flatMap((look) => (look.status === "fulfilled" && look.value ? [look.value] : []));
  await record(context, findings);
  noteProgress(pass, entries, findings);
  // For what is mined and only waits for depth, each block is progress.
  if (headIsNew && entries.every(({ outcome }) => outcome)) memory.rest.stirredAt = now;

  // A count that has only just passed an entry is more likely ahead of the receipts than wrong.
  const waiting = entries.filter((entry, index) => {
    const look = looks[index];
    if (entry.outcome || look?.status !== "fulfilled" || look.value) return false;
    const { doubt } = noteOf(pass, entry);
    return !doubt || now - doubt.since >= pass.patienceMs;
  });
  memory.needsFullPass = areBeyondRoutine(pass, waiting);
  const choresAreDue = areChoresDue(chain, memory.rest, now);
  if (choresAreDue) memory.rest.choresAt = now;
  if (choresAreDue && waiting.length > 0) {
    const mayBroadcast = await hooks.mayBroadcast(store);
    memory.isFrozen = !mayBroadcast;
    const replaced = rowKey.available() ? replaceStuck(pass, waiting, mayBroadcast) : Promise.resolve(waiting);
    // What is already signed is sent even if nothing new can be.
    await resend(pass, await replaced.catch(() => waiting), mayBroadcast);
    const line = await replaced;
    if (mayBroadcast && rowKey.available()) await giveWay(pass, line);
    await fillGaps(pass, entries, mayBroadcast);
  }
  const failed = looks.find((look) => look.status === "rejected");
  if (failed) throw failed.reason;
  memory.fullPassAt = Date.now();
  if (waiting.some((entry) => awaitsSlot(pass, entry))) return "awaiting_slot";
  return entries.length > findings.filter(({ kind }) => kind === "mined").length ? "some" : "none";
}

async function readView({ store, rowKey }: OutboxContext, lane: Lane, memory: LaneMemory): Promise<LaneView> {
  memory.view = undefined;
  memory.isViewStale = false;
  const view = await readLaneView(store, lane, rowKey.available());
  memory.view = view;
  memory.load = view.unmined.length;
  memory.highestNonce = Math.max(memory.highestNonce ?? -1, view.highestNonce);
  if (view.unmined.length === 0) memory.needsFullPass = false;
  return view;
}

async function currentView(context: OutboxContext, lane: Lane, memory: LaneMemory): Promise<LaneView> {
  const { view, isViewStale } = memory;
  return view?.unsealed === context.rowKey.available() && !isViewStale ? view : readView(context, lane, memory);
}

/** Whatever it reads, `tendLane` does not read again. */
export async function hasWork(context: OutboxContext, lane: Lane, memory: LaneMemory): Promise<boolean> {
  return memory.needsFullPass || !isEmpty(await currentView(context, lane, memory));
}

/** A resting lane can't count on being told of what it waits for: the end of a freeze, or else a new payment. */
async function checkWhileResting(context: OutboxContext, lane: Lane, memory: LaneMemory): Promise<void> {
  if (!memory.isFrozen) await readView(context, lane, memory);
  // What is mined must be reported even while the freeze can't be read.
  else if (await context.hooks.mayBroadcast(context.store).catch(() => false)) memory.isFrozen = false;
}

/** Follows the lane, unless it is resting. That takes no call to find out. A number is the time until a call is due. */
export async function tendLane(
  context: OutboxContext,
  lane: Lane,
  memory: LaneMemory,
  turns: Turns,
): Promise<Unmined | "resting" | number> {
  const { rest } = memory;
  const chain = context.chains.get(lane.chainId);
  function isResting(): boolean {
    const now = context.clock();
    // What may set a lane moving without a word from the chain.
    heed(rest, `${context.rowKey.available()} ${memory.isFrozen === true} ${memory.highestNonce}`, now);
    return !memory.hurry && !isLookDue(chain, rest, now);
  }
  if (isResting()) await checkWhileResting(context, lane, memory);
  if (isResting()) return "resting";
  const view = memory.needsFullPass ? undefined : await currentView(context, lane, memory);
  const now = context.clock();
  const visit = { context, chain, lane, memory, now, patienceMs: patienceMs(context, chain) };
  const next = view ? await followRoutine(visit, view) : "full_pass";
  if (next !== "full_pass") return next;
  memory.view = undefined;
  rest.lookedAt = now;
  memory.hurry = false;
  return followLane(context, lane, memory, turns);
}
