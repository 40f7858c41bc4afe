// An allowance replaces the one before it, so the plans that set one and the same take turns.
import { findEntry } from "@clavion/chain";
import { type Assessment, outlayOf, type StepRule } from "@clavion/preflight";
import type { Reader } from "@clavion/store";
import type { Intent, Outlay } from "@clavion/types/internal";
import { mineBy } from "../intents/deadline.js";
import type { IntentRecord } from "../intents/record.js";
import { hasOutcome, isSigned } from "../intents/states.js";
import { touchingAllowance } from "../repeats/queries.js";
import { allowanceKeyOf } from "../repeats/terms.js";
import { stepId } from "./rows.js";

/** For so long after it is final, an allowance or its use may be missing from a node that lags. */
const RECENT_MS = 60_000;
/** For so long after a plan ends, the one that has waited longest goes first. If it can't, it holds up no other. */
const FIRST_CALL_MS = 15_000;
const GIVE_UP_MS = 3_600_000;

/** Until then a plan tries to take its allowance back, and holds up the wallet's other swaps of that token. */
export function givesUpAt({ intent, updatedAt }: IntentRecord): number {
  return mineBy(intent, updatedAt) * 1000 + GIVE_UP_MS;
}

export function isPlan({ built }: Pick<IntentRecord, "built">): boolean {
  return built.allowances !== undefined || built.calls !== undefined;
}

function setsAllowance(record: IntentRecord): boolean {
  return isPlan(record) || outlayOf(record.intent.action).setsAllowance === true;
}

function hasFailed({ state }: IntentRecord): boolean {
  return state === "reverted" || state === "replaced";
}

async function signedOnAllowance(reader: Reader, intent: Intent, since: number): Promise<IntentRecord[]> {
  const key = allowanceKeyOf(intent);
  const touching = key === undefined ? [] : await touchingAllowance(reader, key, since);
  return touching.filter(({ state }) => isSigned(state));
}

/** By nonce, since an order that waited for a person is signed after younger ones. */
async function lastToSet(reader: Reader, signed: readonly IntentRecord[]): Promise<IntentRecord | undefined> {
  let last: { record: IntentRecord; nonce: number } | undefined;
  for (const record of signed.filter(setsAllowance)) {
    if (hasFailed(record) && !isPlan(record)) continue;
    const nonce = (await findEntry(reader, record.ref))?.nonce ?? 0;
    if (!last || nonce > last.nonce) last = { record, nonce };
  }
  return last?.record;
}

/** Whether an allowance is made a step of this intent. */
export async function stepRuleFor(reader: Reader, intent: Intent, now: number): Promise<StepRule | undefined> {
  if (!intent.mayAddSteps) return undefined;
  const recent = await signedOnAllowance(reader, intent, now - RECENT_MS);
  const last = await lastToSet(reader, recent);
  // What the chain shows may be another plan's, which that one will use up.
  if (last && isPlan(last) && !last.final) return "always";
  const latest = recent.at(-1);
  if (!latest || hasFailed(latest)) return "if_missing";
  const given = outlayOf(latest.intent.action);
  // One that was just set may not show yet. A step would replace it, and leave nothing of it.
  return given.setsAllowance && given.amount >= outlayOf(intent.action).amount ? undefined : "if_missing";
}

/** Whether a plan would replace a greater allowance that is no other plan's, such as one given while it waited. */
export async function wouldUndoAllowance(
  reader: Reader,
  { intent, assessment, now }: { intent: Intent; assessment: Assessment; now: number },
): Promise<boolean> {
  if (!assessment.built.allowances) return false;
  const { amount } = outlayOf(intent.action);
  const recent = await signedOnAllowance(reader, intent, now - RECENT_MS);
  const last = await lastToSet(reader, recent);
  if (last && isPlan(last)) return false;
  // The examination may be older than an allowance on which nothing has drawn yet.
  if (last && (last === recent.at(-1) || !hasOutcome(last.state))) return outlayOf(last.intent.action).amount > amount;
  return assessment.allowanceChanges.some(({ before }) => BigInt(before) > amount);
}

/** A plan whose rows were damaged never ends. It holds up others no longer than one that can't take its allowance back. */
function isRunning(record: IntentRecord, now: number): boolean {
  const isUnderWay = record.state === "signed" || record.state === "broadcast";
  return isPlan(record) && isUnderWay && now < givesUpAt(record);
}

/** Whether another plan has yet to use, or to take back, the allowance that this intent would draw on; or is next. */
export async function mustWaitItsTurn(
  reader: Reader,
  { ref, intent }: Pick<IntentRecord, "ref" | "intent">,
  now: number,
): Promise<boolean> {
  const key = (intent.mayAddSteps || outlayOf(intent.action).parts) && allowanceKeyOf(intent);
  if (!key) return false;
  const touching = await touchingAllowance(reader, key, now - FIRST_CALL_MS);
  if (touching.some((other) => isRunning(other, now))) return true;
  const oneJustEnded = touching.some(
    (other) => isPlan(other) && isSigned(other.state) && now - other.updatedAt < FIRST_CALL_MS,
  );
  const next = touching.find((other) => other.ref === ref || (other.state === "approved" && isPlan(other)));
  return oneJustEnded && next !== undefined && next.ref !== ref;
}

/** The outbox entries by which an intent sets that allowance, or will. */
function entriesSetting({ ref, intent }: IntentRecord, { asset, spender }: Outlay): string[] {
  const { parts } = outlayOf(intent.action);
  if (!parts) return [ref];
  const setting = parts.filter((part) => part.asset === asset && part.spender === spender && !part.isUnusual);
  return setting.map(({ step }) => stepId(ref, step));
}

/**
 * Whether something that was signed after `nonce` has set the plan's allowance anew, which is then not the plan's to take
 * back. Undefined while that is on its way, since it may still fail.
 */
export async function isSuperseded(
  reader: Reader,
  plan: IntentRecord,
  undo: Intent,
  nonce: number,
): Promise<boolean | undefined> {
  // What only a call undoes, such as an allowance inside Permit2, is not set anew by a token's own allowance.
  if (undo.action.type === "call") return false;
  let isOnItsWay = false;
  for (const other of await signedOnAllowance(reader, undo, plan.createdAt)) {
    if (other.ref === plan.ref || !setsAllowance(other)) continue;
    for (const id of entriesSetting(other, outlayOf(undo.action))) {
      const entry = await findEntry(reader, id);
      if (!entry || entry.nonce <= nonce) continue;
      if (entry.outcome?.state === "confirmed") return true;
      if (!entry.outcome) isOnItsWay = true;
    }
  }
  return isOnItsWay ? undefined : false;
}
