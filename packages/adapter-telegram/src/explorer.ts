import { explorerLink } from "@clavion/types/internal";
import { statusApi } from "@clavion/types/internal/api/status";
import { call } from "@clavion/types/internal/client";
import type { Settings } from "./settings.js";

const PATIENCE = { timeoutMs: 5000 };

/** The page of an intent's transaction. The daemon is asked each time, since a devnet's may have taken its address. */
export async function explorerUrlOf(
  { approver, client }: Settings,
  { chainId, txHash }: { chainId: number; txHash?: string | undefined },
): Promise<string | undefined> {
  const caller = approver ?? client;
  if (!caller || !txHash) return undefined;
  // An outcome is worth showing without its link.
  const status = await call(caller, statusApi.get, {}, PATIENCE).catch(() => undefined);
  return status && explorerLink(chainId, txHash, status);
}
