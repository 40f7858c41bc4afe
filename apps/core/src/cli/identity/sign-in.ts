import { ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError } from "@clavion/types/internal";
import { statusApi } from "@clavion/types/internal/api/status";
import { call } from "@clavion/types/internal/client";
import { type Config, readConfig, setting } from "../../services/config.js";
import { readBootstrapFile } from "../../services/identity/bootstrap-file.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { hasUnattendedPassphrase } from "../../services/vault/passphrase-command.js";
import { hasTerminal } from "../prompt.js";
import { hasKeyFile, keyFilePath, openKeyFile } from "./key-file.js";
import { readPassphrase } from "./passphrase.js";

interface SignInOptions {
  /** Asked only if the key file is used. */
  readonly passphrase?: () => Promise<string>;
  readonly sessionSeconds?: number;
}

async function noKey({ home }: Config): Promise<ClavionError> {
  const remedy = (await readBootstrapFile(home))
    ? "The daemon is not set up yet: run `clavion init`."
    : "Run `clavion init` for a new installation, or `clavion operator enrol` to join one.";
  return new ClavionError("unauthorized", `There is no operator key at ${keyFilePath(home)}. ${remedy}`);
}

/** Signs in with this machine's key. A daemon that is down is reported before anyone is asked for a passphrase. */
export async function keyClient(config: Config, options: SignInOptions = {}): Promise<ISCLClient> {
  const { passphrase = () => readPassphrase(config), sessionSeconds } = options;
  if (!hasKeyFile(config.home)) throw await noKey(config);
  const baseUrl = await daemonEndpoint(config);
  await new ISCLClient({ baseUrl, trustDir: config.home, token: "" }).health();
  const { privateKey, serverId, role } = await openKeyFile(config.home, await passphrase());
  const client = new ISCLClient({
    baseUrl,
    trustDir: config.home,
    identity: { role, privateKey, serverId, sessionSeconds },
  });
  privateKey.fill(0);
  return client;
}

async function speaksForAPerson(client: ISCLClient): Promise<boolean> {
  try {
    return (await call(client, statusApi.get)).caller.role !== "client";
  } catch (error) {
    if (error instanceof ISCLError && error.status === 401) return false;
    throw error;
  }
}

/**
 * How every command reaches the daemon: with ISCL_API_TOKEN, or else this machine's key. A shell often holds an
 * agent's token or an expired one, and such a token gives way to a key that can be opened.
 */
export async function operatorClient(config: Config = readConfig(), options: SignInOptions = {}): Promise<ISCLClient> {
  const token = setting(config.env, "ISCL_API_TOKEN");
  if (token) {
    const client = new ISCLClient({ baseUrl: await daemonEndpoint(config), token });
    const keyIsAtHand = hasKeyFile(config.home) && (hasUnattendedPassphrase(config) || hasTerminal());
    if (!keyIsAtHand || (await speaksForAPerson(client))) return client;
  }
  return keyClient(config, options);
}
