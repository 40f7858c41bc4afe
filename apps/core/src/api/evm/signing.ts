import { onBehalfOf } from "@clavion/chain";
import { ClavionError, canonicalHash, type Hex, type Principal } from "@clavion/types/internal";
import { visibleIntent } from "../../pipeline/access.js";
import { denialError } from "../../pipeline/denial.js";
import { advance } from "../../pipeline/pipeline.js";
import { findMatch } from "../../pipeline/repeats.js";
import type { PipelinePart } from "../../pipeline/request.js";
import { SEND } from "../../pipeline/request.js";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord, Submission } from "../../services/intents/record.js";
import { isClosed, isOpen, isSigned } from "../../services/intents/states.js";
import { waitForIntent } from "../../services/intents/wait.js";
import type { Callers } from "../../services/repeats/callers.js";
import type { Caller, Repeat } from "../../services/repeats/rules.js";
import { callKeyOf } from "../../services/repeats/terms.js";
import type { Line } from "../http/line.js";
import { type RawTransaction, toSubmission } from "./submission.js";

/** Who calls, and over which connection. */
export interface Origin {
  readonly daemon: Needs<PipelinePart | "background" | "events" | "log">;
  readonly callers: Callers;
  readonly client: Principal;
  readonly line: Line;
  /** Aborts when the caller hangs up or the daemon stops. */
  signal(): AbortSignal;
}

interface Request {
  /** Throws for what is no transaction that Clavion signs. */
  read(): Promise<RawTransaction>;
  readonly source: string;
  readonly note?: string | undefined;
  readonly callId?: string | undefined;
  readonly wants: "hash" | "bytes";
}

export interface SignedCall<Result = Hex> {
  readonly record: IntentRecord;
  /** An earlier call's transaction is the answer. */
  readonly repeat: boolean;
  /** Call it just before the reply is written: once that is delivered, an equal call is another payment. */
  answer(): Promise<Result>;
}

/** With a nonce it is one transaction for ever, and only a refusal that may lapse is asked again. */
function ruleFor(transaction: RawTransaction, { intent }: Submission, exact: boolean): Repeat {
  if (transaction.nonce === undefined) return { key: callKeyOf(intent), holds: { until: "answered" } };
  const fields = Object.entries(transaction).filter(([, value]) => value !== undefined);
  const content = Object.fromEntries(fields.map(([name, value]) => [name, String(value).toLowerCase()]));
  return {
    key: canonicalHash({ exact, ...content }),
    holds: { until: "never", unless: ["denied", "expired", "cancelled"] },
  };
}

async function toKeyedSubmission(
  { daemon, client }: Origin,
  request: Request,
): Promise<Submission & { repeat: Repeat }> {
  const { source, note } = request;
  const transaction = await daemon.refusals.recording({ client, request: { source } }, request.read);
  const { chainId, from, to, value, data } = transaction;
  const exact = request.wants === "bytes" || transaction.maxFeePerGas !== undefined;
  const submission = await daemon.refusals.recording(
    { client, request: { source, chainId, from, to, value, selector: data.slice(0, 10) } },
    () => onBehalfOf(client.id, "payment", () => toSubmission(daemon, client, transaction, { source, note, exact })),
  );
  return { ...submission, repeat: ruleFor(transaction, submission, exact) };
}

export function unsignedError({ daemon }: Origin, record: IntentRecord): ClavionError {
  if (record.state === "denied") return denialError(daemon, record);
  if (daemon.background.stopping.aborted && record.state !== "declined") {
    return new ClavionError("shutting_down", "Clavion is stopping, and signed nothing. Call again once it is back.");
  }
  return new ClavionError("approval_denied", `${record.reasons.join("; ")}.`, { details: { state: record.state } });
}

export async function untilDecided(origin: Origin, caller: Caller, submitted: IntentRecord): Promise<IntentRecord> {
  if (!isOpen(submitted.state)) return submitted;
  const signal = origin.signal();
  const record = await waitForIntent(origin.daemon, submitted.ref, ({ state }) => !isOpen(state), { signal });
  return isOpen(record.state) ? origin.callers.leave(caller, record) : record;
}

/** A library asks the chain for the hash as soon as it has it. A retry need not outwait a send that is under way. */
async function untilSent({ daemon, signal }: Origin, { ref }: IntentRecord, isRetry: boolean): Promise<void> {
  const sending = daemon.outbox.send(ref);
  if (!isRetry) return void (await sending);
  daemon.background.run("sending again for a retry", () => sending);
  const over = new AbortController();
  const sentByAnother = waitForIntent(daemon, ref, ({ state }) => state !== "signed", {
    signal: AbortSignal.any([over.signal, signal()]),
  });
  await Promise.race([sending, sentByAnother]).finally(() => over.abort());
}

/** The hash or the bytes, unless the caller may no longer have them. */
async function resultFor({ daemon, client }: Origin, record: IntentRecord, wants: Request["wants"]): Promise<Hex> {
  // Access may have been taken away during the wait.
  await visibleIntent(daemon, client, record.ref);
  const { hash, raw, withheld } = await daemon.outbox.handOver(record.ref);
  if (!withheld) return wants === "bytes" ? raw : hash;
  if (wants === "hash" && !withheld.forGood) return hash;
  throw new ClavionError("intent_closed", withheld.why, { details: { intentId: record.intent.id, txHash: hash } });
}

async function startAnswer({ callers }: Origin, caller: Caller, record: IntentRecord): Promise<void> {
  const details = { intentId: record.intent.id, txHash: record.txHash };
  const isStillOurs = await callers.startAnswer(caller, record).catch((cause: unknown) => {
    const message = `The transaction ${record.txHash} is signed and on its way, but the database can't record this answer. The same call again gets that transaction, and pays nothing more.`;
    throw new ClavionError("storage_unavailable", message, { details, cause });
  });
  if (isStillOurs) return;
  const message =
    "This call seemed to be lost, so an identical one was taken for its retry and was given its transaction.";
  throw new ClavionError("intent_conflict", message, { details });
}

/** With a nonce, a transaction that was sent and answered can be asked for again without a write or a lock. */
async function replayed({ daemon, callers }: Origin, submission: Submission): Promise<IntentRecord | undefined> {
  if (submission.pinned?.nonce === undefined) return undefined;
  const match = await findMatch(daemon.store, submission, { rowKey: daemon.vault.rowKey, now: daemon.clock() });
  if (match.is !== "repeat" || !isSigned(match.record.state)) return undefined;
  return (await callers.isAwaited(match.record)) ? undefined : match.record;
}

/** These callers have no intent id, and their libraries time out and call again. So what counts is who got an answer. */
export async function signForCaller<Result>(
  origin: Origin,
  { repeat, ...submission }: Submission & { repeat: Repeat },
  callId: string | undefined,
  resultOf: (record: IntentRecord) => Promise<Result>,
): Promise<SignedCall<Result>> {
  const { daemon, callers, client, line } = origin;
  const { hasHungUp } = line;
  const caller = await callers.arrive({ client, key: callKeyOf(submission.intent), callId, hasHungUp });
  const progress = await advance(daemon, { ...submission, hasHungUp, repeat: { ...repeat, caller } }, SEND).catch(
    (error: unknown) => {
      callers.forget(caller);
      throw error;
    },
  );
  if (progress.moved && isClosed(progress.record.state)) {
    callers.forget(caller);
    throw unsignedError(origin, progress.record);
  }

  let answered = false;
  daemon.background.run("ending a call", async () => {
    const delivered = await line.delivered;
    if (delivered && answered) await callers.endAnswer(caller, progress.record, !line.mayBeAbandoned());
    else await callers.leave(caller, progress.record);
  });

  const record = await untilDecided(origin, caller, progress.record);
  if (!isSigned(record.state)) throw unsignedError(origin, record);
  if (record.state === "signed") await untilSent(origin, record, !progress.moved);
  return {
    record,
    repeat: !progress.moved,
    async answer() {
      const result = await resultOf(record);
      await startAnswer(origin, caller, record);
      answered = true;
      return result;
    },
  };
}

export async function signRaw(origin: Origin, request: Request): Promise<SignedCall> {
  const submission = await toKeyedSubmission(origin, request);
  const resultOf = (record: IntentRecord): Promise<Hex> => resultFor(origin, record, request.wants);
  const earlier = await replayed(origin, submission);
  if (earlier) return { record: earlier, repeat: true, answer: () => resultOf(earlier) };
  return signForCaller(origin, submission, request.callId, resultOf);
}
