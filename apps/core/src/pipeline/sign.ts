import { charge } from "@clavion/policy";
import { type Approval, closeApproval } from "@clavion/policy/approvals";
import { noteAllowances } from "../services/allowances/given.js";
import type { Needs } from "../services/daemon.js";
import type { IntentRecord } from "../services/intents/record.js";
import { changed } from "../services/intents/storage.js";
import { holdId } from "../services/plans/rows.js";
import { isPlan } from "../services/plans/turns.js";
import { rememberCounterparty } from "./counterparties.js";
import type { Signer } from "./forms/form.js";
import type { Judgement } from "./judge.js";
import { audit, type Locked } from "./locked.js";

/** Uses up the approval, charges the budgets and signs. The caller stores what it returns. */
export async function sign(
  { vault, chains }: Needs<"chains" | "vault">,
  locked: Locked,
  record: IntentRecord,
  { judgement, approval, signer }: { judgement: Judgement; approval: Approval | undefined; signer: Signer },
): Promise<IntentRecord> {
  const { tx, now } = locked;
  const { assessment, shares, policy } = judgement;
  const { ref, intent, built } = record;

  // It throws if the chain was removed since the examination, and nothing is signed.
  const chain = chains.get(intent.chain.chainId);
  if (approval) await closeApproval(tx, approval.requestId, "used");
  for (const [index, { outlay, decision }] of shares.entries()) {
    // Each of a plan's transactions is charged its own fee.
    const spend = isPlan(record)
      ? { ref: holdId(ref, index), worstCaseFeeWei: 0n }
      : { ref, worstCaseFeeWei: assessment.worstCaseFeeWei };
    const { grantId, usdPrice } = decision.decision === "deny" ? {} : decision;
    await charge(tx, vault.rowKey, { policy, intent, outlay, grantId, usdPrice, ...spend });
  }
  for (const party of judgement.newParties) rememberCounterparty(tx, record.walletId, party);
  await noteAllowances(tx, intent, judgement);

  const first = shares[0]?.decision;
  const grantId = first?.decision === "deny" ? undefined : first?.grantId;
  const { change, facts, authorization } = await signer({ approval, grantId, shares });
  locked.authorization = authorization;
  // The calls that led to a signature don't count against the client's share of the provider. A sign-in makes none.
  if (judgement.outlay.signsInTo === undefined) tx.afterCommit(() => chain.noteSignature(record.client.id));
  audit(locked, record, "signature_created", {
    ...facts,
    txRequestHash: built.txRequestHash,
    requestId: approval?.requestId,
    approvedBy: approval?.decidedBy,
    whileFrozen: intent.byOperator?.whileFrozen,
    grantId,
  });
  return changed(record, { ...change, state: "signed" }, now);
}
