import { chargedGrant, decideOffline, type Grant, grantStatus } from "@clavion/policy";
import { stakeOf } from "@clavion/preflight";
import type { RowKey, Tx } from "@clavion/store";
import { ClavionError, hasCode } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { mayPayFrom } from "../identity/payers.js";
import type { IntentRecord } from "../intents/record.js";
import { holdId } from "../plans/rows.js";

async function skillIsRevoked(daemon: Needs<"proposers">, tx: Tx, record: IntentRecord): Promise<boolean> {
  try {
    await daemon.proposers.assertActive(tx, record);
    return false;
  } catch (error) {
    if (hasCode(error, "skill_revoked")) return true;
    throw error;
  }
}

/** Calls have one charge each at most. */
async function grantsCharged(tx: Tx, rowKey: RowKey, { ref, built }: IntentRecord): Promise<Grant[]> {
  const spends = built.calls ? Array.from({ length: built.calls }, (_, charge) => holdId(ref, charge)) : [ref];
  const grants: Grant[] = [];
  for (const spend of spends) {
    const grant = await chargedGrant(tx, rowKey, spend);
    if (grant) grants.push(grant);
  }
  return grants;
}

/** What no longer lets a signed intent be signed for again, as the end of a sentence. */
export async function withdrawnRight(
  daemon: Needs<"clock" | "policy" | "proposers" | "vault">,
  tx: Tx,
  record: IntentRecord,
): Promise<string | undefined> {
  const { rowKey } = daemon.vault;
  const policy = await daemon.policy.at(tx);
  const { decision, reasons } = decideOffline(policy, stakeOf(record.intent));
  if (decision === "deny") return `the policy no longer allows it (${reasons.join("; ")})`;
  if (!(await mayPayFrom(tx, rowKey, record.client, record.walletId))) {
    return "its client may no longer use this wallet";
  }
  if (await skillIsRevoked(daemon, tx, record)) return "its skill was revoked";
  const grants = await grantsCharged(tx, rowKey, record);
  const statuses = grants.map((grant) => grantStatus(grant, daemon.clock()));
  if (statuses.includes("revoked")) return "its grant was revoked";
  if (statuses.includes("expired")) return "its grant has expired";

  const approvedByAPerson = record.requestId !== undefined;
  if (approvedByAPerson) return undefined;
  if (grants.length === 0 && decision !== "allow")
    return `the policy now wants a person for it (${reasons.join("; ")})`;
  const riskScore = record.summary?.riskScore ?? 0;
  if (riskScore > policy.maxRiskScore) return `the policy now wants a person for its risk score of ${riskScore}`;
  return undefined;
}

/** A speed-up signs the payment anew, so whatever let it be signed must still stand. */
export async function assertStillAllowed(
  daemon: Needs<"clock" | "policy" | "proposers" | "vault">,
  tx: Tx,
  record: IntentRecord,
): Promise<void> {
  const cause = await withdrawnRight(daemon, tx, record);
  if (cause) throw new ClavionError("conflict", `It is not sped up: ${cause}.`);
}
