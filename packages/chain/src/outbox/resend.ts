import { type Delivery, deliver, findingOf } from "./broadcast.js";
import { type Entry, isAbandoned, latestAttempt } from "./entry.js";
import { type Note, noteOf, type Pass } from "./pass.js";
import { type Finding, record } from "./record.js";

const FIRST_PAUSE_MS = 1000;
const MAX_PAUSE_MS = 30_000;
/** Whoever asked for the signature sends it first: the request itself, or the program that it was signed for. */
const HEAD_START_MS = { ours: 750, theirs: 3000 };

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

function isDue(pass: Pass, entry: Entry): boolean {
  const { sent } = noteOf(pass, entry);
  const attempt = latestAttempt(entry);
  if (sent?.hash === attempt.hash) return pass.now >= sent.nextAt;
  if (isUnsent(entry) && entry.terms.attempts.length > 1) return true;
  return pass.now - attempt.signedAt >= HEAD_START_MS[entry.terms.replaceable ? "ours" : "theirs"];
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
  const delivery = await deliver(pass.chain, entry, attempt);
  const pauseMs = note.sent?.hash === attempt.hash ? Math.min(note.sent.pauseMs * 2, MAX_PAUSE_MS) : FIRST_PAUSE_MS;
  note.sent = { hash: attempt.hash, delivery, pauseMs, nextAt: pass.now + pauseMs };
  if (isNews(entry, note, delivery)) findings.push(findingOf(entry, attempt, delivery));
  return delivery;
}

function doubtOf(pass: Pass, entry: Entry): string | undefined {
  if (!noteOf(pass, entry).doubt) return undefined;
  return `The RPC provider says that nonce ${entry.nonce} is used, but can't show by what. Add a URL with full history to ISCL_RPC_URL_${entry.chainId}, or cancel the intent if a block explorer shows another transaction there.`;
}

/** The entries that may be sent. Each of the others gets the reason why not. */
function sendableOf(pass: Pass, waiting: readonly Entry[], mayBroadcast: boolean, findings: Finding[]): Entry[] {
  return waiting.filter((entry) => {
    const hold = holdOn(entry, pass.now, mayBroadcast);
    const shown = hold === ABANDONED && !pass.context.rowKey.available() ? SEALED : hold;
    const problem = doubtOf(pass, entry) ?? noteOf(pass, entry).refusal ?? shown;
    if (problem && problem !== entry.problem) findings.push({ entry, kind: "problem", problem });
    return !hold;
  });
}

/**
 * Sends what no node has accepted yet, and what the node has lost. Only the first of each kind is offered again, and
 * the rest follow if that did some good, so a long queue costs no more calls than a short one.
 */
export async function resend(pass: Pass, waiting: readonly Entry[], mayBroadcast: boolean): Promise<void> {
  const findings: Finding[] = [];
  const sendable = sendableOf(pass, waiting, mayBroadcast, findings);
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
  await record(pass.context, findings);
}
