import type { IntentRecord } from "../intents/record.js";
import { isOpen } from "../intents/states.js";
import { isPartlyMade } from "./partly-made.js";
import { type Caller, REPEAT_WINDOW_MS } from "./rules.js";
import type { CallerRow } from "./tables.js";

/** A caller of an earlier, equal call. */
export interface EarlierCaller extends Pick<CallerRow, "state" | "call_id" | "ended_at"> {
  /** Its node still holds its connection. */
  readonly present: boolean;
}

export type Verdict =
  /** That call is finished, so this one is another payment. */
  | "finished"
  /** It is the same call, sent twice. */
  | "join"
  /** Its caller left without an answer, so this is the retry. */
  | "claim"
  /** Its caller seems to be there still, but a hang-up takes a moment to be stored. */
  | "wait"
  /** It was still waiting when this one came, and has been answered since. */
  | "overlapped"
  /** That call's answer may or may not have reached its caller. */
  | "doubt";

type Earlier = Pick<IntentRecord, "state" | "final" | "updatedAt"> & Partial<Pick<IntentRecord, "intent" | "steps">>;

const hasPaid = (earlier: Earlier): boolean => earlier.state === "confirmed" || isPartlyMade(earlier);

/** Whether a retry could still come for an intent whose callers are all gone. */
export function awaitsRetry(
  earlier: Earlier,
  callers: readonly Pick<EarlierCaller, "ended_at">[],
  now: number,
): boolean {
  if (!hasPaid(earlier)) return !earlier.final;
  // After a crash, the time starts when a daemon is back to notice.
  const since = Math.max(earlier.updatedAt, ...callers.map(({ ended_at }) => ended_at ?? now));
  return now - since < REPEAT_WINDOW_MS;
}

/** What a call without a nonce is to an earlier, equal one. */
export function judgeCall(
  caller: Pick<Caller, "callId" | "answeredBefore">,
  earlier: Earlier & Pick<IntentRecord, "ref">,
  callers: readonly EarlierCaller[],
  now: number,
): Verdict {
  if (earlier.final && !hasPaid(earlier)) return "finished";
  const cameLater = caller.answeredBefore.has(earlier.ref);
  const isSameCall = ({ call_id }: EarlierCaller): boolean => !cameLater && call_id === caller.callId;

  if (callers.some(({ state }) => state === "answered")) {
    if (cameLater) return "finished";
    return callers.some(isSameCall) ? "join" : "overlapped";
  }
  const present = callers.filter((other) => other.present);
  if (present.length > 0) return present.some(isSameCall) ? "join" : "wait";

  if (isOpen(earlier.state)) return "claim";
  if (!awaitsRetry(earlier, callers, now)) return "finished";
  return callers.some(({ state }) => state === "answering") ? "doubt" : "claim";
}
