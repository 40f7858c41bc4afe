import { hostname } from "node:os";
import { text } from "node:stream/consumers";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError } from "@clavion/types/internal";
import { authApi, keyFingerprint, type Session } from "@clavion/types/internal/api/auth";
import { sealEnvelope } from "@clavion/types/internal/api/envelope";
import { statusApi } from "@clavion/types/internal/api/status";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call, parseEndpoint, sessionOf } from "@clavion/types/internal/client";
import type { Config } from "../../services/config.js";
import { readBootstrapFile } from "../../services/identity/bootstrap-file.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { askSecret, hasTerminal } from "../prompt.js";
import { createKeyFile, hasKeyFile, openKeyFile } from "./key-file.js";
import { readNewPassphrase, readPassphrase } from "./passphrase.js";

async function readToken(config: Config, baseUrl: string): Promise<string> {
  const offered = parseEndpoint(baseUrl).bootstrapToken ?? (await readBootstrapFile(config.home));
  if (offered) return offered;
  const given = hasTerminal() ? await askSecret("One-time token: ", "") : await text(process.stdin);
  const token = /clve_[0-9a-f]{64}/.exec(given)?.[0];
  if (token) return token;
  throw new ClavionError(
    "bad_request",
    "Give the one-time token at the prompt or on stdin. It starts with clve_, and comes from `clavion operator add` or from a new daemon's output.",
  );
}

/** Whether the daemon certainly did not take the key. After a lost reply it may have, so the key is kept. */
function wasRefused(error: unknown): boolean {
  return error instanceof ISCLError && error.status >= 400 && error.status < 500;
}

/**
 * Makes this machine's key and enrols it. The first operator also creates the vault, under the same passphrase.
 * After an interruption it can be run again, and carries on with the same key.
 */
export async function enrolThisMachine(
  config: Config,
  options: { name?: string; role?: "operator" | "approver"; passphrase?: string } = {},
): Promise<Session["principal"] & { fingerprint: string; createdVault: boolean }> {
  const baseUrl = await daemonEndpoint(config);
  const { role = "operator", name = hostname().slice(0, 64) } = options;
  const { serverId } = await call(new ISCLClient({ baseUrl, token: "" }), authApi.challenge, { body: { role } });

  const resuming = hasKeyFile(config.home);
  let enrolmentToken = resuming ? undefined : await readToken(config, baseUrl);
  const passphrase = options.passphrase ?? (await (resuming ? readPassphrase : readNewPassphrase)(config));
  const created = resuming ? undefined : await createKeyFile(config.home, passphrase, { serverId, role });
  const key = created ?? (await openKeyFile(config.home, passphrase));
  async function join(): Promise<ISCLClient> {
    const identity = { role: key.role, privateKey: key.privateKey, serverId: key.serverId, name, enrolmentToken };
    const client = new ISCLClient({ baseUrl, identity });
    await sessionOf(client);
    return client;
  }
  const client = await join().catch(async (error: unknown) => {
    if (created && wasRefused(error)) await created.discard();
    if (created || !(error instanceof ISCLError) || error.body.reason !== "unknown_key") throw error;
    enrolmentToken = await readToken(config, baseUrl);
    return join();
  });

  const { vault, caller } = await call(client, statusApi.get);
  const createdVault = vault === "unbootstrapped";
  if (createdVault) {
    const envelope = sealEnvelope(await call(client, vaultApi.exchange), vaultApi.setUp, { passphrase });
    await call(client, vaultApi.setUp, { body: { envelope } });
  }
  return { ...caller, fingerprint: keyFingerprint(key.publicKey), createdVault };
}
