import { readNonce } from "../account.js";
import type { BlockStamp } from "../authorization-events.js";
import type { Chain, Rpc } from "../chain.js";
import { millisecondsOf, type Receipt, readBlockTime, readReceipt } from "../receipt.js";
import { readEffects } from "./effects.js";
import type { Entry, Outcome } from "./entry.js";
import { findTaker, recallTaker, type Taker } from "./nonce-taker.js";
import { noteOf, type Pass } from "./pass.js";
import type { Finding } from "./record.js";

const DOUBT_MS = 60_000;
/** A search costs some twenty calls. */
const MAX_SEARCH_PAUSE_MS = 30 * 60_000;
const RECEIPTS_KEPT_MS = 30 * 60_000;
/** A node behind a load balancer may lag by a moment; a reorg lasts. */
const REORG_CONFIRMED_MS = 750;

async function outcomeOf(rpc: Rpc, entry: Entry, receipt: Receipt, by: Outcome["by"]): Promise<Outcome> {
  const mined = {
    by,
    hash: receipt.transactionHash,
    blockNumber: Number(receipt.blockNumber),
    blockTime: receipt.blockTime,
    gasUsed: receipt.gasUsed,
    feeWei: by === "another_program" ? "0" : receipt.feeWei,
  };
  if (by !== "payment") return { state: "replaced", ...mined };
  if (receipt.status !== "success") return { state: "reverted", ...mined };
  const effects = await readEffects(rpc, entry, receipt);
  return { state: effects.ignored ? "reverted" : "confirmed", ...mined, ...effects };
}

async function withBlockTime(chain: Chain, { outcome: stored }: Entry, outcome: Outcome): Promise<Outcome> {
  const known = outcome.blockTime ?? (stored?.blockNumber === outcome.blockNumber ? stored.blockTime : undefined);
  return { ...outcome, blockTime: known ?? (await readBlockTime(chain, outcome.blockNumber)) };
}

type Mined = Extract<Finding, { kind: "mined" }>;

async function minedFinding(chain: Chain, entry: Entry, outcome: Outcome, head: number): Promise<Mined> {
  const depth = Math.max(head - outcome.blockNumber, 0) + 1;
  return {
    entry,
    kind: "mined",
    outcome: await withBlockTime(chain, entry, outcome),
    final: depth >= chain.confirmations,
  };
}

/** If sources disagree, the answer that releases no budget and invites no second payment wins. */
function safest(outcomes: (Outcome | undefined)[]): Outcome | undefined {
  return outcomes.find((outcome) => outcome?.state === "confirmed") ?? outcomes.find(Boolean);
}

export async function ownOutcome(rpc: Rpc, entry: Entry): Promise<Outcome | undefined> {
  const outcomes = entry.terms.attempts.map(async ({ hash, kind }) => {
    const receipt = await readReceipt(rpc, hash);
    return receipt && outcomeOf(rpc, entry, receipt, kind);
  });
  return safest(await Promise.all(outcomes));
}

export type Confirmation = Mined | "no_receipt" | "no_success";

/** Some OP Stack nodes give a preconfirmed receipt a block hash, so only its block shows that it is mined. */
async function mayBePreconfirmed(chain: Chain, { blockNumber }: Outcome, head: number): Promise<boolean> {
  if (chain.opStack === false || blockNumber <= head) return false;
  return (await readBlockTime(chain, blockNumber)) === undefined;
}

/**
 * One provider's word is enough only for a success. `head` is a block that the chain had reached before. `latest` is
 * one that is being read beside the receipt: if that holds the transaction, it spares a round trip.
 */
export async function confirmationOf(
  chain: Chain,
  entry: Entry,
  head: number,
  latest?: Promise<BlockStamp | undefined>,
): Promise<Confirmation> {
  const [found, block] = await Promise.all([ownOutcome(chain, entry), latest]);
  if (!found || (await mayBePreconfirmed(chain, found, Math.max(head, block?.number ?? 0)))) return "no_receipt";
  if (found.state !== "confirmed") return "no_success";
  const latestTime = block?.number === found.blockNumber ? millisecondsOf(block.timestamp) : undefined;
  return minedFinding(chain, entry, { ...found, blockTime: found.blockTime ?? latestTime }, head);
}

async function askEach<T>({ chain }: Pass, ask: (provider: Rpc) => Promise<T>): Promise<T[]> {
  const answers = await Promise.allSettled(chain.providers.map(ask));
  return answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : []));
}

/** Anything short of success is put to every provider. */
async function crossChecked(pass: Pass, entry: Entry): Promise<Outcome | undefined> {
  const first = await ownOutcome(pass.chain, entry);
  if (first?.state === "confirmed" || pass.chain.providers.length === 1) return first;
  return safest([first, ...(await askEach(pass, (provider) => ownOutcome(provider, entry)))]);
}

async function takerOutcome({ chain }: Pass, entry: Entry, taker: Taker | undefined): Promise<Outcome | undefined> {
  const receipt = taker && (await readReceipt(chain, taker.hash));
  if (!receipt) return undefined;
  const ours = entry.terms.attempts.find(({ hash }) => hash === taker.hash)?.kind;
  return outcomeOf(chain, entry, receipt, ours ?? (taker.sameCall && entry.ref ? "payment" : "another_program"));
}

/**
 * With no proof, it takes two witnesses: two providers, or one and an operator who cancelled the intent. Of an old
 * transaction providers can't bear witness, since they may all have pruned its receipt.
 */
async function witnessedOutcome(pass: Pass, entry: Entry): Promise<Outcome | undefined> {
  if (entry.outcome?.state === "confirmed") return entry.outcome;
  const needed = entry.terms.cancelRequested || !entry.ref ? 1 : 2;
  if (needed > 1 && pass.now - entry.terms.attempts[0].signedAt > RECEIPTS_KEPT_MS) return undefined;
  const verdicts = await askEach(pass, async (provider) => {
    const [mined, own] = await Promise.all([readNonce(provider, entry.wallet, "latest"), ownOutcome(provider, entry)]);
    return mined > entry.nonce && !own;
  });
  if (verdicts.length < needed || verdicts.includes(false)) return undefined;
  const blockNumber = entry.outcome?.blockNumber ?? pass.head;
  return { state: "replaced", by: "another_program", blockNumber, gasUsed: "0", feeWei: "0" };
}

/** The nonce is said to be used, yet none of our hashes has a receipt. */
async function foreignOutcome(pass: Pass, entry: Entry): Promise<Outcome | undefined> {
  const { chain, now, head } = pass;
  const note = noteOf(pass, entry);
  note.doubt ??= { since: now, nextSearchAt: now };
  // An operator's cancellation is a witness, which is heard without delay.
  const isWitnessNew = entry.terms.cancelRequested && !note.doubt.cancelRequested;
  if (isWitnessNew) note.doubt.cancelRequested = true;
  else if (now < note.doubt.nextSearchAt) return undefined;
  const doubtedMs = now - note.doubt.since;
  note.doubt.nextSearchAt = now + Math.min(doubtedMs / 2, MAX_SEARCH_PAUSE_MS);
  const stored = entry.outcome?.hash;
  const recalled = stored && (await takerOutcome(pass, entry, await recallTaker(chain, entry, stored)));
  if (recalled) return recalled;
  const takers = await askEach(pass, (provider) => findTaker(provider, entry, head));
  const taker = takers.find(Boolean);
  if (taker) return takerOutcome(pass, entry, taker);
  return doubtedMs >= (pass.context.timing?.doubtMs ?? DOUBT_MS) ? witnessedOutcome(pass, entry) : undefined;
}

/** Whether the entry is mined, and how deep. It asks nothing about one that the wallet's count shows to be waiting. */
export async function lookForOutcome(pass: Pass, entry: Entry): Promise<Finding | undefined> {
  const note = noteOf(pass, entry);
  const counted = entry.nonce < pass.mined;
  const delivery = note.sent?.delivery;
  const refusedAsUsed = delivery?.accepted === false && delivery.refusal === "nonce_too_low";
  if (!counted) delete note.doubt;
  if (!counted && !refusedAsUsed && !entry.outcome) return undefined;

  const outcome = (await crossChecked(pass, entry)) ?? (counted ? await foreignOutcome(pass, entry) : undefined);
  if (outcome) {
    pass.memory.notes.delete(entry.id);
    return minedFinding(pass.chain, entry, outcome, pass.head);
  }
  if (!entry.outcome || counted) return undefined;
  note.missingSince ??= pass.now;
  if (pass.now - note.missingSince < REORG_CONFIRMED_MS) return undefined;
  pass.memory.notes.delete(entry.id);
  return { entry, kind: "unmined" };
}
