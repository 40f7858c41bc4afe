import { appendAudit } from "@clavion/audit";
import { readFreeze, readPolicyEdit } from "@clavion/policy";
import { hasCode, type Principal, type RouteReply } from "@clavion/types/internal";
import type { policyApi } from "@clavion/types/internal/api/policy";
import type { PolicyEdit } from "@clavion/types/internal/api/policy-keys";
import type { Needs } from "../daemon.js";

type Changed = RouteReply<typeof policyApi.reload>;

async function recordingRefusal(
  { clock, store }: Needs<"clock" | "store">,
  actor: Principal,
  change: () => Promise<Changed>,
): Promise<Changed> {
  try {
    return await change();
  } catch (error) {
    if (!hasCode(error, "bad_request")) throw error;
    const entry = { event: "policy_refused", actor, data: { reason: error.message }, at: clock() };
    await store.transaction((tx) => appendAudit(tx, { chain: "admin", ...entry }));
    error.message += "\nThe policy in force is unchanged.";
    throw error;
  }
}

/** Accepts the policy file as it now is. A refusal goes into the audit log. */
export function reloadPolicy(
  daemon: Needs<"clock" | "policy" | "store">,
  actor: Principal,
  fileHash: string | undefined,
): Promise<Changed> {
  return recordingRefusal(daemon, actor, () => daemon.policy.reload(actor, fileHash));
}

/** Changes one key of the policy in force. A refusal goes into the audit log. */
export function setPolicyKey(
  daemon: Needs<"clock" | "policy" | "store">,
  actor: Principal,
  edit: PolicyEdit,
): Promise<Changed> {
  return recordingRefusal(daemon, actor, async () => daemon.policy.amend(actor, await readPolicyEdit(edit)));
}

/** Keeps this node's memory up with the others. One that has read a freeze can't be fooled by the row from before it. */
export function followChanges({
  events,
  background,
  store,
  vault,
  policy,
}: Needs<"background" | "events" | "policy" | "store" | "vault">): () => void {
  return events.on((notice) => {
    const changed = (topic: string): boolean =>
      !notice || (notice.event.type === "changed" && notice.event.topic === topic);
    if (changed("status")) background.run("reading the freeze", () => readFreeze(store, vault.rowKey));
    if (changed("policy")) background.run("reading the policy", () => policy.at(store));
  });
}
