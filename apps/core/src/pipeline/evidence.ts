import { decideOffline } from "@clavion/policy";
import type { Store } from "@clavion/store";
import { hasCode } from "@clavion/types/internal";
import type { Needs } from "../services/daemon.js";
import type { IntentRecord } from "../services/intents/record.js";
import { assertUnsealed } from "./access.js";
import { tokenProblem } from "./approval.js";
import { aheadOfReads, type Examination, examine } from "./examine.js";
import type { Plan } from "./plan.js";
import type { Request } from "./request.js";

/** Approve-request and sign-and-send come moments apart, and share one examination. */
const REUSE_MS = 3000;

/** What a plan is decided on. Without an examination the only decision is a denial. */
export type Evidence = { readonly plan: Plan } & (
  | { readonly is: "examined"; readonly examination: Examination }
  /** The policy file refuses it anyway, so the chain was not asked. */
  | { readonly is: "unasked" }
  /** Unless a rule denies the intent, `error` is the answer. */
  | { readonly is: "failed"; readonly error: unknown }
);

/** By node, and by the intent's ref. */
const recent = new WeakMap<Store, Map<string, Examination>>();

export function keepExamination({ store }: Needs<"store">, { ref }: IntentRecord, examination: Examination): void {
  const kept = recent.get(store) ?? new Map<string, Examination>();
  recent.set(store, kept);
  kept.set(ref, examination);
  setTimeout(() => {
    if (kept.get(ref) === examination) kept.delete(ref);
  }, REUSE_MS).unref();
}

/** The one kept for this intent, if it is still fresh. */
function takeExamination({ store, clock }: Needs<"clock" | "store">, { ref }: IntentRecord): Examination | undefined {
  const examination = recent.get(store)?.get(ref);
  recent.get(store)?.delete(ref);
  return examination && clock() - examination.at <= REUSE_MS ? examination : undefined;
}

export async function gatherEvidence(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  request: Request,
  plan: Plan,
): Promise<Evidence> {
  assertUnsealed(daemon);
  const { approvalToken } = request.instructions;
  const badToken = approvalToken === undefined ? undefined : tokenProblem(daemon, plan.stored, approvalToken);
  if (badToken) return { plan, is: "failed", error: badToken };
  if (decideOffline(daemon.policy.current(), plan).decision === "deny") return { plan, is: "unasked" };

  const kept = plan.stored?.state === "approved" ? takeExamination(daemon, plan.stored) : undefined;
  try {
    return {
      plan,
      is: "examined",
      examination: kept ?? (await aheadOfReads(daemon, request.submission, () => examine(daemon, plan))),
    };
  } catch (error) {
    // Thrown under the lock, it would pass for the transaction's own, and fail every request that shares that.
    if (hasCode(error, "storage_unavailable")) throw error;
    return { plan, is: "failed", error };
  }
}
