import { checkpointIfDue } from "../../services/audit/checkpoints.js";
import type { Needs } from "../../services/daemon.js";
import { unsealed } from "./running-or-stopped.js";

/** With no daemon to sign the log later, the command does. */
export async function changeStopped<T>(
  daemon: Needs<"clock" | "config" | "store" | "vault">,
  change: () => Promise<T>,
): Promise<T> {
  await unsealed(daemon);
  const result = await change();
  await checkpointIfDue(daemon);
  return result;
}
