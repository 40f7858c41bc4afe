import { isDeepStrictEqual } from "node:util";
import { type AuditEntry, appendAudit, auditRead } from "@clavion/audit";
import { type Entry, isFinal, isNewerThanSent, latestAttempt, type OutboxHooks } from "@clavion/chain";
import { markMined, settle, spendRead } from "@clavion/policy";
import { IntegrityError, type Tx } from "@clavion/store";
import type { Needs } from "../daemon.js";
import type { IntentRecord } from "../intents/record.js";
import { isSigned } from "../intents/states.js";
import { findIntent, intentRead, moveIntent } from "../intents/storage.js";
import { mirrorPlan } from "../plans/mirror.js";
import { findPlan, noteSettled, transactionsOf } from "../plans/rows.js";
import { hashOf, IGNORED, type Result, reasonsOf, resultOf } from "./result.js";

type Event = Pick<AuditEntry, "event" | "data">;

/** It was mined with no record that a node had taken it: the record lost a race, or was cut off, or the reply was lost. */
function missedBroadcast(before: Entry, { chainId, nonce, outcome }: Entry): Event | undefined {
  if (before.outcome || !outcome) return undefined;
  // A reorg forgets what was sent, and the log has it already.
  if (before.state !== "signed" && !before.sentHash) return undefined;
  if (!isNewerThanSent(before, outcome.hash)) return undefined;
  return { event: "tx_broadcast", data: { chainId, nonce, txHash: outcome.hash, foundMined: true } };
}

function eventOf(before: Entry, after: Entry, result: Result): Event | undefined {
  const { chainId, nonce, outcome, problem, sentHash } = after;
  const event = (name: string, data: object): Event => ({ event: name, data: { chainId, nonce, ...data } });
  if (outcome) {
    // After a reorg the same hash may have moved other amounts.
    const same = (["state", "hash", "paid", "received"] as const).every((key) =>
      isDeepStrictEqual(before.outcome?.[key], outcome[key]),
    );
    if (same) return undefined;
    const { hash, state, ignored, ...facts } = outcome;
    const { paid, received, description } = result;
    return event(`tx_${state}`, {
      txHash: hash,
      ...facts,
      paid,
      received,
      result: description,
      reason: ignored && IGNORED[ignored],
    });
  }
  if (before.outcome) return event("tx_reorged", { txHash: before.outcome.hash });
  if (sentHash !== before.sentHash) return event("tx_broadcast", { txHash: sentHash });
  if (!problem || before.problem) return undefined;
  const txHash = latestAttempt(after).hash;
  return txHash === sentHash
    ? event("tx_delayed", { txHash, reason: problem })
    : event("broadcast_failed", { txHash, error: problem });
}

function mirror(tx: Tx, record: IntentRecord, entry: Entry, now: number): Promise<unknown> {
  const { outcome } = entry;
  const ours = outcome && outcome.by !== "another_program";
  const change = {
    state: entry.state,
    final: isFinal(entry),
    reasons: reasonsOf(entry),
    txHash: hashOf(entry),
    receipt: ours
      ? {
          blockNumber: String(outcome.blockNumber),
          gasUsed: outcome.gasUsed,
          feeWei: outcome.feeWei,
          ...resultOf(record, entry),
        }
      : undefined,
  };
  return moveIntent(tx, record, change, now);
}

async function mirrorStep(tx: Tx, record: IntentRecord, now: number): Promise<void> {
  const plan = await findPlan(tx, record.ref);
  if (plan) await mirrorPlan(tx, record, { plan, transactions: await transactionsOf(tx, plan) }, now);
}

/** Carries what the tracker finds into the intent, the audit log and the budgets. */
export function progressHooks(
  { vault }: Needs<"vault">,
  fault: (error: unknown) => void,
): Pick<OutboxHooks, "changed" | "settle" | "readsToChange"> {
  const { rowKey } = vault;

  /** A tampered budget stays charged and refuses new payments. It must not hide what became of the old ones. */
  function spareTracking(tx: Tx, work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => {
      if (!(error instanceof IntegrityError)) throw error;
      tx.afterCommit(() => fault(error));
    });
  }

  return {
    readsToChange({ id, ref, wallet }, isMined) {
      const reads = ref ? [auditRead(wallet), intentRead(ref)] : [auditRead(wallet)];
      return isMined ? [...reads, spendRead(id)] : reads;
    },
    async changed(tx, { before, after, authentic, at }) {
      const record = after.ref && (await findIntent(tx, after.ref));
      if (record && isSigned(record.state)) {
        await (after.terms.isStep ? spareTracking(tx, mirrorStep(tx, record, at)) : mirror(tx, record, after, at));
      }
      const about = { intentId: record?.intent.id, intentRef: after.ref };
      for (const event of [missedBroadcast(before, after), eventOf(before, after, resultOf(record, after))]) {
        if (event) await appendAudit(tx, { chain: after.wallet, actor: "daemon", at, ...about, ...event });
      }
      if (authentic && !isFinal(after) && Boolean(before.outcome) !== Boolean(after.outcome)) {
        await spareTracking(
          tx,
          markMined(tx, rowKey, {
            ref: after.id,
            minedAt: after.outcome ? at : null,
            blockTime: after.outcome?.blockTime,
          }),
        );
      }
    },
    async settle(tx, entry, at) {
      const { id, state, outcome, terms } = entry;
      if (terms.isStep) await spareTracking(tx, noteSettled(tx, rowKey, entry));
      const paid = {
        // A plan's amount is held, and settled, apart from its steps.
        succeeded: state === "confirmed" && !terms.isStep,
        // No log shows who got the coin that a pool left in the router: the token that is bought can take it first.
        paid: outcome?.paid === undefined || terms.holds.asset === "ETH" ? undefined : BigInt(outcome.paid),
        feeWei: BigInt(outcome?.feeWei ?? 0),
      };
      return spareTracking(tx, settle(tx, rowKey, { ref: id, minedAt: at, blockTime: outcome?.blockTime, ...paid }));
    },
  };
}
