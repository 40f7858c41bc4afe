import { IntegrityError } from "@clavion/store";
import { ClavionError } from "@clavion/types/internal";
import { meetsDemands } from "../admission.js";
import { deliver } from "./broadcast.js";
import { type Entry, isAbandoned, isAuthentic, latestAttempt, passesFreeze } from "./entry.js";
import { mendedQuote } from "./mend.js";
import { noteOf, type Pass, shortfallOf } from "./pass.js";
import { entriesAt } from "./queries.js";
import { record } from "./record.js";
import { dataBytesOf, fillGap, pricesOf, type Quote, readQuote, replace } from "./replace.js";

const BLOCKS_TO_WAIT = 3;
const MAX_FILLS_PER_PASS = 16;
/** So that a node which refuses everything can't run through an entry's attempts in seconds. */
const MAX_PROMPT_ATTEMPTS = 4;

/** Waiting can't help: a node has refused it for its gas or its price, or is known to demand more. */
function fallsShort(pass: Pass, entry: Entry): boolean {
  const attempt = latestAttempt(entry);
  if (entry.sentHash !== attempt.hash && !meetsDemands(pass.chain, pricesOf(attempt))) return true;
  return shortfallOf(pass, entry) !== undefined;
}

/** Whether it is time to look at the market for this entry. A payment that was just abandoned does not wait. */
function isDue(pass: Pass, entry: Entry, mayBroadcast: boolean): boolean {
  const note = noteOf(pass, entry);
  const attempt = latestAttempt(entry);
  if (note.waiting?.hash !== attempt.hash) note.waiting = { hash: attempt.hash, sinceBlock: pass.head };
  const quoteDue = pass.now >= (pass.memory.nextQuoteAt ?? 0);
  const abandoned = isAbandoned(entry, pass.now);
  if (abandoned && attempt.kind === "payment") return quoteDue || !note.cancellationTried;
  if (note.doubt || (!abandoned && !(entry.terms.replaceable && mayBroadcast))) return false;
  const isPrompt = note.mended !== attempt.hash && entry.terms.attempts.length < MAX_PROMPT_ATTEMPTS;
  if (isPrompt && fallsShort(pass, entry)) return true;
  return quoteDue && pass.now - attempt.signedAt >= pass.patienceMs;
}

/** More money helps only if the market has passed it, a node asks for more, or blocks go by while it is first in line. */
function needsMore(pass: Pass, entry: Entry, { fees }: Quote): boolean {
  const attempt = latestAttempt(entry);
  if (attempt.kind === "payment" && isAbandoned(entry, pass.now)) return true;
  const { maxFeePerGas, maxPriorityFeePerGas } = pricesOf(attempt);
  if (maxFeePerGas < fees.baseFeePerGas || fallsShort(pass, entry)) return true;
  const { sent, waiting } = noteOf(pass, entry);
  if (sent?.hash === attempt.hash && !sent.delivery.accepted) return sent.delivery.refusal === "underpriced";
  if (entry.nonce !== pass.mined || entry.sentHash !== attempt.hash) return false;
  const outpriced = maxPriorityFeePerGas < fees.maxPriorityFeePerGas;
  const blocks = BLOCKS_TO_WAIT * (outpriced ? 1 : 2 * entry.terms.attempts.length);
  return pass.head - (waiting?.sinceBlock ?? pass.head) >= blocks;
}

async function reprice(pass: Pass, entry: Entry, quote: Quote): Promise<Entry> {
  const { context } = pass;
  const note = noteOf(pass, entry);
  note.cancellationTried = isAbandoned(entry, pass.now);
  delete note.refusal;
  if (!needsMore(pass, entry, quote)) return entry;
  if (fallsShort(pass, entry)) note.mended = latestAttempt(entry).hash;
  try {
    return await replace(context, entry, await mendedQuote(pass.chain, entry, quote, shortfallOf(pass, entry)));
  } catch (error) {
    if (!(error instanceof ClavionError) || error.code === "storage_unavailable") throw error;
    if (error instanceof IntegrityError) context.hooks.fault(error, entry);
    note.refusal = error.message;
    if (entry.problem !== error.message) await record(context, [{ entry, kind: "problem", problem: error.message }]);
    return entry;
  }
}

/** Speeds up what is stuck and cancels what is abandoned, all on one quote. Returns the entries as they now are. */
export async function replaceStuck(pass: Pass, waiting: readonly Entry[], mayBroadcast: boolean): Promise<Entry[]> {
  const { memory, now } = pass;
  const due = new Set(
    waiting.filter((entry) => isDue(pass, entry, mayBroadcast || passesFreeze(pass.context.rowKey, entry))),
  );
  if (due.size === 0) return [...waiting];
  const dataBytes = Math.max(...[...due].map((entry) => dataBytesOf(latestAttempt(entry))));
  const quote = await readQuote(pass.chain, pass.lane, "normal", dataBytes);
  pass.quote = quote;
  if (now >= (memory.nextQuoteAt ?? 0)) memory.nextQuoteAt = now + pass.patienceMs;
  const entries: Entry[] = [];
  for (const entry of waiting) entries.push(due.has(entry) ? await reprice(pass, entry, quote) : entry);
  return entries;
}

/** Fills the nonces between what the chain has and our lowest waiting one, once the gap has lasted. */
export async function fillGaps(pass: Pass, entries: readonly Entry[], mayBroadcast: boolean): Promise<void> {
  const { context, chain, lane, memory, now } = pass;
  const from = Math.max(pass.mined, pass.pending);
  const above = entries.find(({ nonce }) => nonce >= from);
  if (!above || above.nonce === from || above.outcome) return void delete memory.gap;
  if (memory.gap?.nonce !== from) memory.gap = { nonce: from, actAt: now + pass.patienceMs };
  if (now < memory.gap.actAt) return;
  memory.gap.actAt = now + pass.patienceMs;
  let quote: Quote | undefined;
  for (let nonce = from; nonce < Math.min(above.nonce, from + MAX_FILLS_PER_PASS); nonce++) {
    // A final entry here means a stale provider or a reorg past the depth. Its own bytes are right for both.
    const final = (await entriesAt(context.store, lane, nonce)).find(({ outcome }) => outcome);
    const mined = final?.terms.attempts.find(({ hash }) => hash === final.outcome?.hash);
    if (final && mined) {
      if (mayBroadcast || mined.kind === "cancellation") await deliver(chain, final, mined);
    } else if (isAuthentic(context.rowKey, above.row)) {
      quote ??= await readQuote(chain, lane, "normal");
      const filler = await fillGap(context, lane, nonce, quote);
      if (filler) await deliver(chain, filler, latestAttempt(filler));
    }
  }
}
