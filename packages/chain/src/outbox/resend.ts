import { hasPool } from "../admission.js";
import { type Delivery, deliver, findingOf } from "./broadcast.js";
import { type Entry, findEntry, isAbandoned, latestAttempt, passesFreeze } from "./entry.js";
import { type Note, noteOf, type Pass } from "./pass.js";
import { type Finding, record } from "./record.js";

const FIRST_PAUSE_MS = 1000;
const MAX_PAUSE_MS = 30_000;
/** Whoever asked for the signature sends it first: the request itself, or the program that it was signed for. */
const HEAD_START_MS = { ours: 750, theirs: 3000 };
/** Sending one by one stops after this long, so that what was sent meanwhile is reported. */
const MAX_RUN_MS = 2000;

const FROZEN = "Payments are frozen. It is sent once an operator lifts the freeze, or cancelled at its deadline.";
const ABANDONED = "It is past its deadline or was cancelled, so it is no longer sent.";
const SEALED = `${ABANDONED} Unseal the vault so that its cancellation can be signed.`;

/** Why the entry's latest bytes must not be sent now. */
export function holdOn(entry: Entry, now: number, mayBroadcast: boolean): string | undefined {
  if (latestAttempt(entry).kind === "cancellation") return undefined;
  if (isAbandoned(entry, now)) return ABANDONED;
  return mayBroadcast ? undefined : FROZEN;
}

function isUnsent(entry: Entry): boolean {
  return entry.sentHash !== latestAttempt(entry).hash;
}

function isUntried(pass: Pass, entry: Entry): boolean {
  return noteOf(pass, entry).sent?.hash !== latestAttempt(entry).hash;
}

const headStartMs = ({ terms }: Entry): number => HEAD_START_MS[terms.replaceable ? "ours" : "theirs"];

/** The note of a first offer of the entry's latest bytes. */
export function firstOffer(entry: Entry, delivery: Delivery, now: number): NonNullable<Note["sent"]> {
  return { hash: latestAttempt(entry).hash, delivery, pauseMs: FIRST_PAUSE_MS, nextAt: now + FIRST_PAUSE_MS };
}

export function awaitsSlot(pass: Pass, entry: Entry): boolean {
  const delivery = noteOf(pass, entry).sent?.delivery;
  return delivery?.accepted === false && ["no_slot", "nonce_too_high"].includes(delivery.refusal);
}

/** It was refused while earlier nonces were unmined, and now none is. */
function hasSlotNow(pass: Pass, entry: Entry): boolean {
  return awaitsSlot(pass, entry) && entry.nonce <= pass.mined && !noteOf(pass, entry).sent?.inTurn;
}

function isDue(pass: Pass, entry: Entry): boolean {
  const { sent } = noteOf(pass, entry);
  const attempt = latestAttempt(entry);
  if (sent?.hash === attempt.hash) return pass.now >= sent.nextAt || hasSlotNow(pass, entry);
  if (isUnsent(entry) && entry.terms.attempts.length > 1) return true;
  return pass.now - attempt.signedAt >= headStartMs(entry);
}

function isNews(entry: Entry, note: Note, delivery: Delivery): boolean {
  if (delivery.accepted) return isUnsent(entry) || (entry.problem !== undefined && !note.refusal);
  // Offering again what a node already took: silence means nothing, and a used nonce most likely that it was just mined.
  if (!isUnsent(entry) && (delivery.refusal === "no_answer" || delivery.refusal === "nonce_too_low")) return false;
  return !note.refusal && !note.doubt && entry.problem !== delivery.problem;
}

async function send(pass: Pass, entry: Entry, findings: Finding[]): Promise<Delivery> {
  const note = noteOf(pass, entry);
  const attempt = latestAttempt(entry);
  const { providers } = pass.chain;
  // A provider may accept a transaction and pass it on to no one, so the others get it too. Their answers add nothing.
  if (providers.length > 1 && !isUntried(pass, entry)) {
    for (const provider of providers.slice(1))
      provider.request("eth_sendRawTransaction", [attempt.raw]).catch(() => {});
  }
  const earlier = note.sent?.hash === attempt.hash && !hasSlotNow(pass, entry) ? note.sent : undefined;
  const delivery = await deliver(pass.chain, entry, attempt);
  const pauseMs = earlier ? Math.min(earlier.pauseMs * 2, MAX_PAUSE_MS) : FIRST_PAUSE_MS;
  note.sent = { hash: attempt.hash, delivery, pauseMs, nextAt: pass.now + pauseMs, inTurn: entry.nonce <= pass.mined };
  // Blocks that went by before a node had it did not pass it over.
  if (delivery.accepted && isUnsent(entry)) {
    delete note.waiting;
    pass.memory.rest.sentAt = pass.now;
  }
  if (!earlier && !delivery.accepted && delivery.shortfall) pass.memory.hurry = true;
  if (isNews(entry, note, delivery)) findings.push(findingOf(entry, attempt, delivery));
  return delivery;
}

function doubtOf(pass: Pass, entry: Entry): string | undefined {
  if (!noteOf(pass, entry).doubt) return undefined;
  return `The RPC provider says that nonce ${entry.nonce} is used, but can't show by what. Add a URL with full history to ${pass.chain.urlSetting}, or cancel the intent if a block explorer shows another transaction there.`;
}

/** What passes a freeze was signed with nothing held before it, but a reorg or a second freeze can put something there. */
function behind(frozen: Entry | undefined, entry: Entry): string | undefined {
  if (!frozen || frozen.nonce > entry.nonce || latestAttempt(entry).kind === "cancellation") return undefined;
  return `It waits behind nonce ${frozen.nonce}, which the freeze holds. To let it pass, run: clavion outbox cancel ${frozen.ref}`;
}

/** The entries that may be sent. Each of the others gets the reason why not. */
function sendableOf(pass: Pass, waiting: readonly Entry[], mayBroadcast: boolean, findings: Finding[]): Entry[] {
  const holdOf = (entry: Entry): string | undefined =>
    holdOn(entry, pass.now, mayBroadcast || passesFreeze(pass.context.rowKey, entry));
  const frozen = waiting.find((entry) => holdOf(entry) === FROZEN);
  return waiting.filter((entry) => {
    const hold = holdOf(entry) ?? behind(frozen, entry);
    const shown = hold === ABANDONED && !pass.context.rowKey.available() ? SEALED : hold;
    const problem = doubtOf(pass, entry) ?? noteOf(pass, entry).refusal ?? shown;
    if (problem && problem !== entry.problem) findings.push({ entry, kind: "problem", problem });
    return !hold;
  });
}

/** Only the first of each kind is offered again, and the rest follow if that did some good. */
async function sendTogether(pass: Pass, sendable: readonly Entry[], findings: Finding[]): Promise<void> {
  const isLacking = (entry: Entry): boolean => entry.nonce >= pass.pending;
  const leaders = [sendable[0], sendable.find(isLacking), sendable.find(isUnsent)];
  const first = sendable.filter(
    (entry) => (leaders.includes(entry) || (isUnsent(entry) && isUntried(pass, entry))) && isDue(pass, entry),
  );
  const deliveries = await Promise.all(first.map((entry) => send(pass, entry, findings)));

  const nodeHadLostOne = deliveries.some((delivery) => delivery.accepted && delivery.fresh);
  const lineIsMoving = deliveries.some((delivery) => delivery.accepted || delivery.refusal === "nonce_too_low");
  const rest = sendable
    .filter((entry) => !first.includes(entry) && (!isUntried(pass, entry) || isDue(pass, entry)))
    .filter((entry) => (isUnsent(entry) ? lineIsMoving : nodeHadLostOne && isLacking(entry)));
  await Promise.all(rest.map((entry) => send(pass, entry, findings)));
}

/** A request on another node may be waiting to send it, and its head start runs from when its turn came. */
function mayLead(pass: Pass, entry: Entry): boolean {
  if (!isUntried(pass, entry) || entry.problem || entry.terms.attempts.length > 1) return isDue(pass, entry);
  const note = noteOf(pass, entry);
  note.nextSince ??= pass.now;
  return isDue(pass, entry) && pass.now - note.nextSince >= HEAD_START_MS.ours;
}

/** The entry as it is now, unless it was cancelled, frozen or taken up by a request while earlier ones were sent. */
async function ifStillToSend({ context, turns }: Pass, seen: Entry): Promise<Entry | undefined> {
  const { store, hooks, clock } = context;
  const entry = await findEntry(store, seen.id);
  if (!entry || entry.outcome || entry.sentHash !== seen.sentHash || turns.has(entry)) return undefined;
  return holdOn(entry, clock(), passesFreeze(context.rowKey, entry) || (await hooks.mayBroadcast(store)))
    ? undefined
    : entry;
}

/** One by one up to the first refusal, for a node that has no room for a nonce before its turn. */
async function sendInOrder(pass: Pass, sendable: readonly Entry[]): Promise<void> {
  const until = performance.now() + MAX_RUN_MS;
  let lineIsMoving = false;
  for (const seen of sendable) {
    if (!isUnsent(seen) && seen !== sendable[0] && seen.nonce < pass.pending) continue;
    const mayFollow = lineIsMoving && (!isUntried(pass, seen) || isDue(pass, seen));
    if (!mayFollow && !mayLead(pass, seen)) {
      if (isUnsent(seen)) return;
      continue;
    }
    if (performance.now() > until) {
      pass.memory.hurry = true;
      return;
    }
    const entry = await ifStillToSend(pass, seen);
    if (!entry) return;
    const findings: Finding[] = [];
    const delivery = await send(pass, entry, findings);
    await record(pass.context, findings);
    if (!delivery.accepted && delivery.refusal !== "nonce_too_low") return;
    lineIsMoving = isUnsent(entry) || (delivery.accepted && delivery.fresh);
  }
}

/** Sends what no node has accepted yet, and what the node has lost. A long queue costs no more calls than a short one. */
export async function resend(pass: Pass, waiting: readonly Entry[], mayBroadcast: boolean): Promise<void> {
  const findings: Finding[] = [];
  const sendable = sendableOf(pass, waiting, mayBroadcast, findings);
  for (const entry of sendable) {
    // A request on another node may have sent it since this pass read the counts.
    if (isUnsent(entry) || !isUntried(pass, entry)) continue;
    noteOf(pass, entry).sent = firstOffer(entry, { accepted: true, fresh: false }, pass.now);
  }
  const pooled = hasPool(pass.chain);
  const refused = pooled ? sendable.find((entry) => awaitsSlot(pass, entry)) : undefined;
  // What a pool already holds has its slot, and so has a replacement for it.
  const isInLine = (entry: Entry): boolean =>
    !pooled ||
    (refused !== undefined && entry.nonce >= refused.nonce && (!entry.sentHash || entry.nonce >= pass.pending));
  const [inLine, others] = [sendable.filter(isInLine), sendable.filter((entry) => !isInLine(entry))];
  await sendTogether(pass, others, findings);
  await record(pass.context, findings);
  await sendInOrder(pass, inLine);
}
