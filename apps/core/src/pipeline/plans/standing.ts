import { appendAudit } from "@clavion/audit";
import { IntegrityError, locks, type Reader, type Tx } from "@clavion/store";
import type { IntentRef } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import { bindingOf, type IntentRecord } from "../../services/intents/record.js";
import { getIntent } from "../../services/intents/storage.js";
import { intentEvent } from "../../services/intents/trail.js";
import { mirrorPlan } from "../../services/plans/mirror.js";
import { type Move, nextMove } from "../../services/plans/moves.js";
import { findPlan, type Running, savePlan, type Transactions, transactionsOf } from "../../services/plans/rows.js";

/** A running plan as the database has it. */
export interface Standing {
  readonly record: IntentRecord;
  readonly plan: Running;
  readonly transactions: Transactions;
  readonly move: Move;
}

export async function readStanding(
  { vault }: Needs<"vault">,
  reader: Reader,
  ref: IntentRef,
): Promise<Standing | undefined> {
  const plan = await findPlan(reader, ref, vault.rowKey);
  if (!plan) return undefined;
  const record = await getIntent(reader, ref);
  if (bindingOf(record) !== plan.binding) throw new IntegrityError("intents", ref);
  const transactions = await transactionsOf(reader, plan);
  return { record, plan, transactions, move: nextMove(plan, transactions) };
}

function isSameMove({ move, plan }: Standing, before: Standing): boolean {
  if (move.to === "take_back") return before.move.to === "take_back" && before.move.gift === move.gift;
  return move.to === before.move.to && plan.signed === before.plan.signed;
}

/** Runs `work` under the wallet's lock, unless the plan has moved on since it was read; and shows the result in its intent. */
export function makeMove<T>(
  daemon: Needs<"clock" | "store" | "vault">,
  before: Standing,
  work: (tx: Tx, standing: Standing) => Promise<T>,
): Promise<T | undefined> {
  const { ref, intent } = before.record;
  return daemon.store.transaction(async (tx) => {
    await tx.lock({ shared: locks.rights }, locks.wallet(intent.wallet.address));
    const standing = await readStanding(daemon, tx, ref);
    if (!standing || !isSameMove(standing, before)) return undefined;
    const result = await work(tx, standing);
    const after = await readStanding(daemon, tx, ref);
    if (after) await mirrorPlan(tx, after.record, after, daemon.clock());
    return result;
  });
}

export async function auditPlan(
  { clock }: Needs<"clock">,
  tx: Tx,
  { record }: Standing,
  event: string,
  data: object,
): Promise<void> {
  await appendAudit(tx, intentEvent(record, event, data, { at: clock(), actor: "daemon" }));
}

export async function stopPlan(
  daemon: Needs<"clock" | "vault">,
  tx: Tx,
  standing: Standing,
  stopped: string,
): Promise<void> {
  await savePlan(tx, daemon.vault.rowKey, { ...standing.plan, stopped });
  await auditPlan(daemon, tx, standing, "plan_stopped", { reason: stopped });
}
