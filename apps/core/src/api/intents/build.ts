import { decideOffline, fileViolations, hourlyViolations, type Policy } from "@clavion/policy";
import { buildTransaction, describeIntent, stakeOf } from "@clavion/preflight";
import type { Intent, Principal, RouteReply } from "@clavion/types/internal";
import type { isclApi } from "@clavion/types/internal/api/iscl";
import type { Violation } from "@clavion/types/internal/api/policy";
import { sharedWallet } from "../../pipeline/access.js";
import { policyDenied } from "../../pipeline/denial.js";
import type { Needs } from "../../services/daemon.js";

/** A sealed vault can't vouch for the count, and a wallet that isn't shared must look like one that is absent. */
async function overHourlyLimit(
  daemon: Needs<"clock" | "store" | "vault">,
  client: Principal,
  intent: Intent,
  policy: Policy,
): Promise<Violation[]> {
  const { store, vault, clock } = daemon;
  if (vault.state() !== "unsealed" || !(await sharedWallet(daemon, client, intent.wallet.address))) return [];
  return hourlyViolations(store, vault.rowKey, { ...stakeOf(intent), policy, now: clock() });
}

/** ISCL's dry run: the policy file is applied, no chain is asked, and nothing is stored or charged. */
export async function build(
  daemon: Needs<"clock" | "policy" | "store" | "vault">,
  client: Principal,
  intent: Intent,
): Promise<RouteReply<typeof isclApi.build>> {
  const policy = daemon.policy.current();
  const policyDecision = decideOffline(policy, stakeOf(intent));
  const overLimit = await overHourlyLimit(daemon, client, intent, policy);
  const violations = [...fileViolations(policy, stakeOf(intent)), ...overLimit];
  const reasons = [...new Set(violations.map(({ message }) => message))];
  if (reasons.length > 0) throw policyDenied(daemon, { reasons, violations });

  const { txRequest, txRequestHash, provisional } = buildTransaction(intent);
  return {
    intentId: intent.id,
    txRequestHash,
    description: describeIntent(intent),
    txRequest,
    policyDecision,
    ...(provisional && { provisional }),
  };
}
