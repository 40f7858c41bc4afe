import { ISCLClient } from "@clavion/types/client";
import type { IAgentRuntime, Memory } from "@elizaos/core";

/** The character's own, else the process's. */
export function setting(runtime: IAgentRuntime, name: string): string | undefined {
  return String(runtime.getSetting(name) ?? process.env[name] ?? "").trim() || undefined;
}

export function connect(runtime: IAgentRuntime): ISCLClient {
  return new ISCLClient({ baseUrl: setting(runtime, "ISCL_API_URL"), token: setting(runtime, "ISCL_API_TOKEN") });
}

/** Whether this message's sender may use the wallet. The agent's own words are never a user's request. */
export function admits(runtime: IAgentRuntime, { entityId }: Memory): boolean {
  const listed = setting(runtime, "ISCL_ALLOWED_SENDERS")?.toLowerCase();
  return entityId !== runtime.agentId && (!listed || listed.split(/[\s,;]+/).includes(entityId.toLowerCase()));
}
