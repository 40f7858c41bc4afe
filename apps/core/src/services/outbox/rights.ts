import { chargedGrant, decideOffline, grantStatus } from "@clavion/policy";
import { stakeOf } from "@clavion/preflight";
import type { Tx } from "@clavion/store";
import { ClavionError, hasCode } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { mayPayFrom } from "../identity/payers.js";
import type { IntentRecord } from "../intents/record.js";

async function skillIsRevoked(daemon: Needs<"proposers">, tx: Tx, record: IntentRecord): Promise<boolean> {
  try {
    await daemon.proposers.assertActive(tx, record);
    return false;
  } catch (error) {
    if (hasCode(error, "skill_revoked")) return true;
    throw error;
  }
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
  const grant = await chargedGrant(tx, rowKey, record.ref);
  const status = grant && grantStatus(grant, daemon.clock());
  if (status === "revoked") return "its grant was revoked";
  if (status === "expired") return "its grant has expired";

  const approvedByAPerson = record.requestId !== undefined;
  if (approvedByAPerson) return undefined;
  if (!grant && decision !== "allow") return `the policy now wants a person for it (${reasons.join("; ")})`;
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
