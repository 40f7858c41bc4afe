import type { AuditEvent } from "@clavion/types/internal/api/audit";
import { plainReasons } from "@clavion/types/internal/api/plain-reasons";
import type { Tone } from "../ui/Badge.js";

const TITLES: Partial<Record<string, string>> = {
  tx_built: "Requested",
  preflight_completed: "Simulated",
  policy_evaluated: "Checked against the policy",
  approve_request_created: "A person was asked",
  approval_granted: "Approved",
  approval_rejected: "Not approved",
  signature_created: "Signed",
  signing_denied: "Signing refused",
  tx_broadcast: "Sent to the network",
  plan_restored: "Found part way in a restored backup",
  plan_stopped: "Stopped part way",
  take_back_signed: "Signed, to take the allowance back",
  broadcast_failed: "Sending failed",
  authorization_used: "Collected by the seller",
  authorization_expired: "Expired unused",
  authorization_reorged: "Collection undone by a reorg",
};

export function eventTitle({ event }: AuditEvent): string {
  const words = event.replace(/^tx_/, "transaction_").replaceAll("_", " ");
  return TITLES[event] ?? words.charAt(0).toUpperCase() + words.slice(1);
}

export function eventTone({ event, data }: AuditEvent): Tone {
  if (data.decision === "deny" || /denied|rejected|fail|reverted|error/.test(event)) return "danger";
  return /confirmed|granted|authorization_used/.test(event) ? "success" : "neutral";
}

/** The sentences in an event's data, without its codes. */
export function eventRemarks({ data }: AuditEvent, chainId: number): string[] {
  const remarks = [data.result, data.reasons, data.reason, data.message, data.error, data.comment].flat();
  return plainReasons(
    remarks.filter((remark) => typeof remark === "string").filter((remark) => !/^[a-z]+(_[a-z]+)+$/.test(remark)),
    chainId,
  );
}
