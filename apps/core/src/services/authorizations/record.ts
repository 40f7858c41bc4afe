import { appendAudit, auditRead } from "@clavion/audit";
import { markMined, settle, spendRead } from "@clavion/policy";
import { IntegrityError, locks, readAhead, type Tx } from "@clavion/store";
import type { Needs } from "../daemon.js";
import type { IntentRecord } from "../intents/record.js";
import { getIntent, intentRead, moveIntent } from "../intents/storage.js";
import { intentEvent } from "../intents/trail.js";
import { offerOf } from "../purchases/totals.js";
import type { Fate } from "./fate.js";
import { authorizationRead, getAuthorization, type Purse, updateAuthorization } from "./rows.js";
import type { AuthorizationRow } from "./tables.js";
import { retireAuthorizations, type Used } from "./used.js";

const NO_EVENT = "The token says that this authorization is spent, but the provider shows no transaction for it.";
const EXPIRED = "Its signature expired unused. Nothing was paid, and its budget is free again.";
const CANCELLED =
  "Another program with this wallet's key cancelled it. Nothing was paid, and its budget is free again.";

/** So that payments get the wallet's lock in between. */
const FINDINGS_PER_TRANSACTION = 25;

export interface Finding {
  /** As it was when the chain was asked. */
  readonly row: AuthorizationRow;
  readonly fate: Fate;
  /** Of the chain's head, in milliseconds, as budgets count time. */
  readonly blockTime: number;
}

function note(tx: Tx, record: IntentRecord, event: string, data: object, at: number): Promise<unknown> {
  return appendAudit(tx, intentEvent(record, event, data, { at, actor: "daemon" }));
}

/**
 * Carries a finding into the intent, the audit log and the budgets. The caller holds the wallet's lock, and retires
 * what this adds to `used`.
 */
async function recordFate(
  { vault }: Needs<"vault">,
  tx: Tx,
  { row, fate, blockTime }: Finding,
  { used, now }: { used: Used[]; now: number },
): Promise<void> {
  const { rowKey } = vault;
  const { ref, nonce, chain_id: chainId } = row;
  const current = await getAuthorization(tx, rowKey, ref);
  // Another node has been here since.
  if (!current.open || current.used_block !== row.used_block || current.tx_hash !== row.tx_hash) return;
  const record = await getIntent(tx, ref);

  if (fate.is === "expired") {
    updateAuthorization(tx, ref, { used_block: null, tx_hash: null, open: 0 });
    await settle(tx, rowKey, { ref, minedAt: now, blockTime, succeeded: false, feeWei: 0n });
    await moveIntent(tx, record, { state: "expired", reasons: [fate.cancelled ? CANCELLED : EXPIRED] }, now);
    await note(tx, record, "authorization_expired", { chainId, nonce, cancelled: fate.cancelled }, now);
    return;
  }
  if (fate.is === "unused_again") {
    updateAuthorization(tx, ref, { used_block: null, tx_hash: null, open: 1 });
    await markMined(tx, rowKey, { ref, minedAt: null });
    await moveIntent(tx, record, { state: "signed" }, now);
    await note(tx, record, "authorization_reorged", { chainId, nonce, txHash: row.tx_hash }, now);
    return;
  }

  const { block, txHash, final } = fate;
  const use = { used_block: block, tx_hash: txHash ?? null, open: Number(!final) };
  if (final) used.push({ row: { ...current, ...use }, payee: offerOf(record)?.payTo ?? "" });
  else updateAuthorization(tx, ref, use);
  if (final) await settle(tx, rowKey, { ref, minedAt: now, blockTime, succeeded: true, feeWei: 0n });
  else await markMined(tx, rowKey, { ref, minedAt: now, blockTime });
  const paid = record.summary && { ...record.summary.asset, amount: row.amount };
  // The seller's side pays for the gas.
  const receipt = { blockNumber: String(block), gasUsed: "0", feeWei: "0", paid };
  await moveIntent(tx, record, { state: "confirmed", final, txHash, receipt, reasons: txHash ? [] : [NO_EVENT] }, now);
  if (block !== row.used_block || (txHash ?? null) !== row.tx_hash) {
    await note(tx, record, "authorization_used", { chainId, nonce, txHash, blockNumber: block }, now);
  }
}

async function recordTogether(
  daemon: Needs<"clock" | "store" | "vault">,
  { wallet }: Purse,
  findings: readonly Finding[],
): Promise<void> {
  await daemon.store.transaction(async (tx) => {
    const reads = findings.map(({ row: { ref } }) => [
      auditRead(wallet),
      authorizationRead(ref),
      intentRead(ref),
      spendRead(ref),
    ]);
    await Promise.all([tx.lock(locks.wallet(wallet)), readAhead(tx, ...reads)]);
    const now = daemon.clock();
    const used: Used[] = [];
    for (const finding of findings) await recordFate(daemon, tx, finding, { used, now });
    await retireAuthorizations(tx, used);
  });
}

/** Records findings of one purse. A damaged record hides nothing of the others: its error is among those returned. */
export async function recordFates(
  daemon: Needs<"clock" | "store" | "vault">,
  purse: Purse,
  findings: readonly Finding[],
  together = FINDINGS_PER_TRANSACTION,
): Promise<IntegrityError[]> {
  const damage: IntegrityError[] = [];
  for (let start = 0; start < findings.length; start += together) {
    const batch = findings.slice(start, start + together);
    try {
      await recordTogether(daemon, purse, batch);
    } catch (error) {
      if (!(error instanceof IntegrityError)) throw error;
      damage.push(...(batch.length === 1 ? [error] : await recordFates(daemon, purse, batch, 1)));
    }
  }
  return damage;
}
