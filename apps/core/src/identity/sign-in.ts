import { ISCLClient } from "@clavion/types/client";
import { type Config, readConfig } from "../config.js";
import { daemonEndpoint } from "../tls/local-endpoint.js";

/** How every command reaches the daemon. */
export async function operatorClient(config: Config = readConfig()): Promise<ISCLClient> {
  return new ISCLClient({ baseUrl: await daemonEndpoint(config) });
}
