import { ClavionError } from "@clavion/types/internal";
import { governingKeys } from "@clavion/types/internal/api/governing-keys";
import type { Needs } from "../services/daemon.js";
import type { IntentRecord } from "../services/intents/record.js";

export function policyDenied(
  daemon: Needs<"policy">,
  { reasons, violations }: Pick<IntentRecord, "reasons" | "violations">,
): ClavionError {
  const details = { decision: "deny", reasons, policyVersion: daemon.policy.current().version, violations };
  const denied = `Denied by policy: ${reasons.join("; ")}`;
  const notes = governingKeys(violations).join(" ");
  const message = notes ? `${denied.replace(/\.$/, "")}. ${notes}` : denied;
  return new ClavionError("policy_denied", message, { details });
}

/** A denied intent as the error that says why. */
export function denialError(daemon: Needs<"policy">, record: IntentRecord): ClavionError {
  const { refusal = "policy_denied", reasons } = record;
  if (refusal === "policy_denied") return policyDenied(daemon, record);
  const details = refusal === "simulation_reverted" ? { revertReason: reasons[0] } : {};
  return new ClavionError(refusal, reasons.join("; "), { details });
}

export function shuttingDown(): ClavionError {
  return new ClavionError(
    "shutting_down",
    "Clavion is stopping. The request is kept: repeat the call once it is back.",
  );
}

export function approvalRequired({ built }: IntentRecord, why: string): ClavionError {
  return new ClavionError("approval_required", why, { details: { txRequestHash: built.txRequestHash } });
}

export function wrongNonceReason({ pinned }: Pick<IntentRecord, "pinned">, next: number): string | undefined {
  if (pinned?.nonce === undefined || pinned.nonce === next) return undefined;
  return `The transaction has nonce ${pinned.nonce}, but only the wallet's next nonce is signed, which is ${next}.`;
}
