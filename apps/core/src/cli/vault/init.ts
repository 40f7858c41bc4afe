import { chmod, readdir } from "node:fs/promises";
import { appendAudit } from "@clavion/audit";
import { addWithKey, readServerId } from "@clavion/registry";
import { ClavionError, inertText, type Principal } from "@clavion/types/internal";
import { keyFingerprint, principalNameSchema } from "@clavion/types/internal/api/auth";
import { type Config, readConfig } from "../../services/config.js";
import type { Needs } from "../../services/daemon.js";
import { readBootstrapFile } from "../../services/identity/bootstrap-file.js";
import { createVault } from "../../services/vault/operations.js";
import { hasUnattendedPassphrase } from "../../services/vault/passphrase-command.js";
import type { Outcome } from "../command.js";
import { enrolThisMachine } from "../identity/enrol.js";
import { createKeyFile, discardUnenrolledKey, keyFilePath } from "../identity/key-file.js";
import { readNewPassphrase } from "../identity/passphrase.js";
import { withPipedPassphrase } from "./passphrase-source.js";
import { LOCAL_ACTOR, openUnlessHeld } from "./running-or-stopped.js";

function alreadySetUp({ home, databaseUrl }: Config): ClavionError {
  const message = databaseUrl
    ? "The database of CLAVION_DATABASE_URL has a vault already, and nothing was changed. Join it with `clavion operator enrol`."
    : `${inertText(home)} has a vault already, and nothing was changed. For another installation, set CLAVION_HOME.`;
  return new ClavionError("conflict", message);
}

type Parts = Needs<"clock" | "config" | "store" | "vault">;

/** Makes the vault, this machine's key and the first operator, in data that has none. */
export async function createInstallation(daemon: Parts, name: string, passphrase: string): Promise<Principal> {
  const { config, store, vault, clock } = daemon;
  const serverId = await readServerId(store);
  await discardUnenrolledKey(config.home, serverId);
  const key = await createKeyFile(config.home, passphrase, { serverId });
  const { publicKey } = key;
  key.privateKey.fill(0);
  let operator: Principal | undefined;
  try {
    await createVault(daemon, passphrase, {
      actor: LOCAL_ACTOR,
      async enrol(tx) {
        operator = await addWithKey(tx, vault.rowKey, { role: "operator", name, publicKey }, clock());
        const data = { ...operator, fingerprint: keyFingerprint(publicKey) };
        await appendAudit(tx, { chain: "admin", event: "operator_added", actor: LOCAL_ACTOR, data, at: clock() });
      },
    });
  } catch (error) {
    await key.discard();
    throw error;
  }
  return operator as Principal;
}

async function setUp(daemon: Parts, name: string): Promise<Principal> {
  const { config, vault } = daemon;
  if (vault.state() !== "unbootstrapped") throw alreadySetUp(config);
  if (!hasUnattendedPassphrase(config)) {
    console.error("Choose a passphrase. It encrypts every key, and nobody can recover it: keep a copy somewhere safe.");
  }
  return createInstallation(daemon, name, await readNewPassphrase(config));
}

/** An empty folder that someone made for Clavion usually has the default mode. One with other files is left alone. */
export async function tightenEmptyHome({ home }: Config): Promise<void> {
  if ((await readdir(home).catch(() => undefined))?.length === 0) await chmod(home, 0o700).catch(() => {});
}

/** A daemon that was started first holds the folder, and offers a bootstrap token in it. */
async function setUpRunning(config: Config, name: string): Promise<{ id: string }> {
  if (!(await readBootstrapFile(config.home))) throw alreadySetUp(config);
  return enrolThisMachine(config, { name });
}

function nextSteps(running: boolean, config: Config): string[] {
  const steps = [
    ["clavion key generate --label main", "create a wallet"],
    ...(config.rpcUrls.size > 0 ? [] : [["clavion chain add base", "store your provider's RPC URL"]]),
    ...(running ? [] : [["clavion start", "run the daemon"]]),
    ...(running || hasUnattendedPassphrase(config) ? [] : [["clavion unseal", "in another terminal: let it sign"]]),
    ["clavion client add NAME --wallet ADDR", "give an agent its token"],
    ["clavion console", "approve payments in the browser"],
  ];
  return steps.map(([command = "", purpose]) => `  ${command.padEnd(40)}${purpose}`);
}

export async function init(options: { name: string }): Promise<Outcome> {
  const { data: name, error } = principalNameSchema.safeParse(options.name);
  if (error) throw new ClavionError("bad_request", `--name ${error.issues[0]?.message}.`);
  const config = withPipedPassphrase(readConfig());
  await tightenEmptyHome(config);

  const daemon = await openUnlessHeld(config);
  const { id } = daemon ? await setUp(daemon, name).finally(daemon.close) : await setUpRunning(config, name);
  const keyFile = keyFilePath(config.home);
  const lines = [
    `Created the vault in ${config.databaseUrl ? "PostgreSQL" : inertText(config.home)}`,
    `You are the operator "${inertText(name)}". Your key is in ${inertText(keyFile)}, under the same passphrase.`,
    "",
    "Next:",
    ...nextSteps(!daemon, readConfig()),
  ];
  return { json: { home: config.home, operator: { id, name }, keyFile }, text: lines.join("\n") };
}
