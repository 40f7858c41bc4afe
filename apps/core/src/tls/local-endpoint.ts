import { type Config, setting } from "../config.js";

/** Where commands find the daemon: a URL or a connection string. */
export async function daemonEndpoint({ env, host, port }: Config): Promise<string> {
  return setting(env, "ISCL_API_URL") ?? `http://${host}:${port}`;
}
