import { DEFAULT_POLICY, type Policy, readPolicyFile } from "@clavion/policy";
import type { Reader } from "@clavion/store";
import type { Daemon } from "../daemon.js";

export interface PolicyInForce {
  current(): Policy;
  at(reader: Reader): Promise<Policy>;
}

export async function openPolicyInForce({ config }: Omit<Daemon, "policy" | "outbox">): Promise<PolicyInForce> {
  const policy = config.policyPath ? await readPolicyFile(config.policyPath) : DEFAULT_POLICY;
  return { current: () => policy, at: async () => policy };
}
