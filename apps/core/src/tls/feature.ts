import type { ServerOptions } from "node:https";
import { ClavionError } from "@clavion/types/internal";
import { isLoopback } from "../config.js";
import type { Daemon, Feature } from "../daemon.js";

export async function openTls({
  config,
}: Daemon): Promise<{ serverOptions: ServerOptions | undefined; feature: Feature }> {
  if (!isLoopback(config.host)) throw new ClavionError("bad_request", "Any address but loopback needs TLS.");
  return { serverOptions: undefined, feature: () => {} };
}
