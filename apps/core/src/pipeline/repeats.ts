import { setTimeout as sleep } from "node:timers/promises";
import { outlayOf } from "@clavion/preflight";
import type { Reader, RowKey, Tx } from "@clavion/store";
import { ClavionError, canonicalJson } from "@clavion/types/internal";
import type { IntentRecord, Submission } from "../services/intents/record.js";
import { isSigned } from "../services/intents/states.js";
import { findByKey, getIntent } from "../services/intents/storage.js";
import { isOvertaken, onlyAllows } from "../services/repeats/allowances.js";
import { judgeCall, type Verdict } from "../services/repeats/call-rule.js";
import {
  addCaller,
  byIntent,
  callersWithKey,
  forgetCallersOf,
  HEARTBEAT_MS,
  isPresent,
} from "../services/repeats/caller-rows.js";
import { firstWithKey, recentWithKey } from "../services/repeats/queries.js";
import type { Caller, Hold, Repeat } from "../services/repeats/rules.js";
import { fingerprintOf } from "../services/repeats/terms.js";

/** Time for a hang-up, which came just before the retry, to reach the first call's node. */
const HANG_UP_GRACE_MS = 250;
const MAX_WAIT_MS = 5 * HEARTBEAT_MS;

/** What a submission is to the client's earlier intents. */
export type Match =
  | { readonly is: "new" }
  /** The very same intent, which this call may take further. */
  | { readonly is: "same"; readonly record: IntentRecord }
  /** An earlier intent is the answer. `claimed` is true where its own callers left. */
  | { readonly is: "repeat"; readonly record: IntentRecord; readonly claimed?: boolean }
  /** An equal call has a caller, last seen at `seenAt`. If that one turns out to have left, this is its retry. */
  | { readonly is: "unsettled"; readonly record: IntentRecord; readonly seenAt: number };

interface Basis {
  readonly rowKey: RowKey;
  readonly now: number;
}

const NEW: Match = { is: "new" };

function contentOf({ intent, skill, pinned }: Pick<Submission, "intent" | "skill" | "pinned">): string {
  return canonicalJson({ intent: { ...intent, id: intent.id.toLowerCase() }, skill, pinned });
}

function matchById(submission: Submission, record: IntentRecord): Match {
  const { intent, skill, repeat } = submission;
  if (repeat?.conflict) {
    // The timestamp, a swap's quote and the amount that "max" stands for differ from try to try.
    const sameTerms = record.repeatKey === repeat.key || fingerprintOf(record.intent) === fingerprintOf(intent);
    if (sameTerms && record.skill === skill) return { is: "repeat", record };
    throw new ClavionError("intent_conflict", repeat.conflict({ id: intent.id, description: record.description }));
  }
  if (contentOf(record) === contentOf(submission)) return { is: "same", record };
  throw new ClavionError(
    "intent_conflict",
    `The intent id ${intent.id} was already used with other content. Repeat that intent unchanged, or give this one a new id.`,
  );
}

function stillWaiting({ intent }: IntentRecord): ClavionError {
  return new ClavionError(
    "intent_conflict",
    "An identical call was still waiting when this one came, so this can't be told from a retry, and nothing was sent for it. To pay twice, wait for the first call's answer and call again, or give each call its own nonce.",
    { details: { intentId: intent.id } },
  );
}

function answerInDoubt({ intent, txHash }: IntentRecord): ClavionError {
  return new ClavionError(
    "intent_conflict",
    `An equal call became transaction ${txHash}, and its caller may not have heard so. This can't be told from a retry, so nothing was sent for it. If it is one, that is your transaction. To pay a second time, first ask for that receipt.`,
    { details: { intentId: intent.id, txHash } },
  );
}

interface Unfinished {
  readonly record: IntentRecord;
  readonly verdict: Exclude<Verdict, "finished">;
  readonly seenAt: number;
}

async function* unfinishedCalls(
  reader: Reader,
  { client }: Submission,
  caller: Caller,
  now: number,
): AsyncGenerator<Unfinished> {
  for (const [ref, rows] of byIntent(await callersWithKey(reader, client.id, caller.key))) {
    // Saves reading each of the payments that a busy program has just made.
    if (caller.answeredBefore.has(ref) && rows.some(({ state }) => state === "answered")) continue;
    const record = await getIntent(reader, ref);
    const callers = rows.map((row) => ({ ...row, present: isPresent(reader, row, caller.node) }));
    const verdict = judgeCall(caller, record, callers, now);
    if (verdict === "finished" || (await isOvertaken(reader, record))) continue;
    const sightings = callers.filter(({ present }) => present).map(({ seen_at }) => seen_at);
    yield { record, verdict, seenAt: Math.max(0, ...sightings) };
  }
}

async function matchCall(reader: Reader, submission: Submission, caller: Caller, now: number): Promise<Match> {
  for await (const { record, verdict, seenAt } of unfinishedCalls(reader, submission, caller, now)) {
    if (verdict === "overlapped") throw stillWaiting(record);
    if (verdict === "doubt") throw answerInDoubt(record);
    if (verdict === "wait") return { is: "unsettled", record, seenAt };
    return { is: "repeat", record, claimed: verdict === "claim" };
  }
  return NEW;
}

/** A library that looks up the nonce for each try gets the next one for its retry, since the first try was broadcast. */
async function assertNoRetryWithNewNonce(
  reader: Reader,
  submission: Submission,
  caller: Caller,
  now: number,
): Promise<void> {
  for await (const { record, verdict } of unfinishedCalls(reader, submission, caller, now)) {
    const unheard = verdict === "claim" || verdict === "doubt";
    if (unheard && isSigned(record.state) && record.pinned?.nonce !== undefined) throw answerInDoubt(record);
  }
}

/** The earlier intent that an order repeats, before the chain is asked whether an allowance still stands. */
export async function findRecent(
  reader: Reader,
  { client, intent }: Submission,
  { key, after, now }: { key: string; after: string | undefined; now: number },
): Promise<IntentRecord | undefined> {
  // Of equal payments the oldest is the one that a retry means. Of equal allowances only the newest can still stand.
  const outlay = outlayOf(intent.action);
  const take = onlyAllows(outlay) ? "newest" : "oldest";
  const paysInParts = (outlay.parts ?? []).slice(0, -1).some((part) => !part.setsAllowance);
  const record = await recentWithKey(reader, { clientId: client.id, key, now, after, take, paysInParts });
  return record && !(await isOvertaken(reader, record)) ? record : undefined;
}

async function heldIntent(
  reader: Reader,
  submission: Submission,
  { key, holds }: { key: string; holds: Hold },
  now: number,
): Promise<IntentRecord | undefined> {
  if (holds.until === "never")
    return firstWithKey(reader, { clientId: submission.client.id, key, unless: holds.unless });
  if (holds.until !== "window_ends") return undefined;
  const record = await findRecent(reader, submission, { key, after: holds.after, now });
  return record?.ref === holds.undone ? undefined : record;
}

/** The one place where a retry is told from a new request. Only an answer given under the wallet's lock is one to sign on. */
export async function findMatch(reader: Reader, submission: Submission, { rowKey, now }: Basis): Promise<Match> {
  const { client, intent, repeat } = submission;
  const sameId = await findByKey(reader, rowKey, client.id, intent.id);
  if (sameId) return matchById(submission, sameId);
  if (!repeat) return NEW;
  const { holds, caller } = repeat;
  if (holds.until === "answered" && caller) return matchCall(reader, submission, caller, now);
  const record = await heldIntent(reader, submission, repeat, now);
  if (record) return { is: "repeat", record };
  if (caller) await assertNoRetryWithNewNonce(reader, submission, caller, now);
  return NEW;
}

/** Outside any transaction. It waits until an equal call's caller has either left, or shown that it is still there. */
export async function findSettledMatch(
  reader: Reader,
  submission: Submission,
  { rowKey, clock }: { rowKey: RowKey; clock: () => number },
): Promise<Exclude<Match, { is: "unsettled" }>> {
  const giveUpAt = Date.now() + MAX_WAIT_MS;
  const arrivedAt = submission.repeat?.caller?.arrivedAt ?? 0;
  for (let pauseMs = 2; ; pauseMs = Math.min(pauseMs * 2, 100)) {
    const match = await findMatch(reader, submission, { rowKey, now: clock() });
    if (match.is !== "unsettled") return match;
    if (match.seenAt > arrivedAt + HANG_UP_GRACE_MS || Date.now() > giveUpAt) throw stillWaiting(match.record);
    await sleep(pauseMs);
  }
}

/** Notes who waits for an intent, in the transaction that stored or found it. A claim takes the place of those who left. */
export async function noteCaller(
  tx: Tx,
  repeat: Repeat | undefined,
  record: IntentRecord,
  claimed = false,
): Promise<void> {
  if (!repeat?.caller) return;
  if (claimed) await forgetCallersOf(tx, record.ref);
  await addCaller(tx, repeat.caller, record);
}

/** A cancelled intent would be the answer to its id for ever. So when its caller leaves, it is left to be asked again. */
export function hasOwnId({ repeat }: Submission): boolean {
  return !repeat || repeat.conflict !== undefined;
}
