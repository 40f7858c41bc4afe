import { existsSync } from "node:fs";
import { sqliteFile } from "@clavion/store";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError, hasCode, inertText } from "@clavion/types/internal";
import { isLoopback, parseEndpoint } from "@clavion/types/internal/client";
import { type Config, readConfig, setting } from "../../services/config.js";
import type { Daemon, Needs } from "../../services/daemon.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { readPassphrase } from "../identity/passphrase.js";
import { operatorClient } from "../identity/sign-in.js";

/** The actor of audit events that a command writes with the daemon stopped. */
export const LOCAL_ACTOR = "command line";

/** The two ways to do a command's work. */
interface Ways<T> {
  running(client: ISCLClient): Promise<T>;
  /** Given the data, sealed. It is closed afterwards. */
  stopped(daemon: Daemon): Promise<T>;
}

/** Opens the data for a command. `undefined` if a daemon holds the folder. */
export async function openUnlessHeld(config: Config): Promise<Daemon | undefined> {
  const { openDaemon } = await import("../../services/open.js");
  try {
    return await openDaemon({ ...config, logLevel: "silent" });
  } catch (error) {
    if (hasCode(error, "conflict")) return undefined;
    throw error;
  }
}

/** True only for a daemon on this machine that nothing answers for. One elsewhere is never worked around. */
export async function isStopped(config: Config): Promise<boolean> {
  const baseUrl = await daemonEndpoint(config);
  if (setting(config.env, "ISCL_API_URL") && !isLoopback(new URL(parseEndpoint(baseUrl).url).hostname)) return false;
  const failure = await new ISCLClient({ baseUrl, token: "" }).health().then(
    () => undefined,
    (error: unknown) => error,
  );
  return failure instanceof ISCLError && failure.code === "unreachable";
}

function noVault({ home, databaseUrl }: Config): ClavionError {
  const place = databaseUrl ? "the database of CLAVION_DATABASE_URL" : inertText(home);
  return new ClavionError(
    "not_found",
    `There is no vault in ${place}, and no daemon is running. Create one with \`clavion setup\`, or \`clavion init\`.`,
  );
}

/** Works through the daemon where one is running, and else on the data itself. */
export async function runningOrStopped<T>(ways: Ways<T>, config: Config = readConfig()): Promise<T> {
  const hasFile = !config.databaseUrl && existsSync(sqliteFile(config.home));
  // The folder's lock is the surer sign, since whatever answers on the default port may serve another folder.
  const tryData = (hasFile && !setting(config.env, "ISCL_API_URL")) || (await isStopped(config));
  if (tryData && !hasFile && !config.databaseUrl) throw noVault(config);
  const daemon = tryData ? await openUnlessHeld(config) : undefined;
  if (!daemon) return ways.running(await operatorClient(config));
  try {
    if (daemon.vault.state() === "unbootstrapped") throw noVault(config);
    return await ways.stopped(daemon);
  } finally {
    await daemon.close();
  }
}

/** Unseals the data for this command alone: no policy comes into force, and nothing is paid. */
export async function unsealed<Parts extends Needs<"config" | "vault">>(daemon: Parts): Promise<Parts> {
  await daemon.vault.unseal(await readPassphrase(daemon.config));
  return daemon;
}
