import { verifyAudit } from "@clavion/audit";
import type { AuditReport } from "@clavion/types/internal/api/audit";
import type { Daemon } from "../daemon.js";

/** Verifies against the vault's own checkpoint key, if it is unsealed. */
export function verifyLog(
  { store, vault }: Daemon,
  options: Omit<NonNullable<Parameters<typeof verifyAudit>[1]>, "publicKey">,
): Promise<AuditReport> {
  const publicKey = vault.state() === "unsealed" ? vault.checkpointKey.publicKey() : undefined;
  return verifyAudit(store, { ...options, publicKey });
}
