import { checkNewPassphrase } from "@clavion/signer";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError } from "@clavion/types/internal";
import { operationsApi } from "@clavion/types/internal/api/operations";
import { statusApi } from "@clavion/types/internal/api/status";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import type { Config } from "../../services/config.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { hasUnattendedPassphrase, unattendedPassphrase } from "../../services/vault/passphrase-command.js";
import { enrolThisMachine } from "../identity/enrol.js";
import { hasKeyFile } from "../identity/key-file.js";
import { keyClient } from "../identity/sign-in.js";
import { createInstallation } from "../vault/init.js";
import { withPipedPassphrase } from "../vault/passphrase-source.js";
import { isStopped, openUnlessHeld } from "../vault/running-or-stopped.js";
import { envelopeFor, PATIENT } from "../vault/send-secret.js";
import type { Dialogue } from "./dialogue.js";

const OPERATOR = "operator";

async function passphraseUnasked(config: Config): Promise<string> {
  const passphrase = await unattendedPassphrase(withPipedPassphrase(config));
  if (passphrase) return passphrase;
  throw new ClavionError(
    "bad_request",
    "No passphrase was given. Pipe it in, or set CLAVION_PASSPHRASE_FILE or CLAVION_PASSPHRASE_COMMAND.",
  );
}

function canAsk(config: Config, dialogue: Dialogue): boolean {
  return dialogue.interactive && !hasUnattendedPassphrase(config);
}

function newPassphrase(config: Config, dialogue: Dialogue): Promise<string> {
  if (!canAsk(config, dialogue)) return passphraseUnasked(config);
  dialogue.say("Choose a passphrase. It encrypts every key, and nobody can recover it: keep a copy somewhere safe.");
  return dialogue.untilRight(undefined, async () => {
    const passphrase = await dialogue.askHidden("New passphrase: ");
    checkNewPassphrase(passphrase);
    if (passphrase === (await dialogue.askHidden("Once more: "))) return passphrase;
    throw new ClavionError("bad_request", "The two differ. Try again.");
  });
}

/** Whether the daemon is ready, or else why not. */
export async function readiness(config: Config): Promise<string> {
  const client = new ISCLClient({ baseUrl: await daemonEndpoint(config), token: "", timeoutMs: 5000 });
  try {
    await call(client, operationsApi.ready, {});
    return "ready";
  } catch (error) {
    if (!(error instanceof ISCLError)) throw error;
    return String(error.body.reason ?? error.code);
  }
}

/** Creates the vault if there is none, and then gives its passphrase. `running` is whether a daemon serves this data. */
export async function ensureVault(
  config: Config,
  dialogue: Dialogue,
): Promise<{ running: boolean; passphrase?: string }> {
  const mayBeStopped = !config.databaseUrl || (await isStopped(config));
  const data = mayBeStopped ? await openUnlessHeld(config) : undefined;
  const running = data === undefined;
  let passphrase: string;
  if (data) {
    try {
      if (data.vault.state() !== "unbootstrapped") return { running };
      passphrase = await newPassphrase(config, dialogue);
      await createInstallation(data, OPERATOR, passphrase);
    } finally {
      await data.close();
    }
  } else {
    if ((await readiness(config)) !== "unbootstrapped") return { running };
    passphrase = await newPassphrase(config, dialogue);
    await enrolThisMachine(config, { name: OPERATOR, passphrase });
  }
  dialogue.say(`Created the vault in ${config.databaseUrl ? "PostgreSQL" : config.home}`);
  return { running, passphrase };
}

export function signIn(
  config: Config,
  dialogue: Dialogue,
  known: string | undefined,
): Promise<{ operator: ISCLClient; passphrase: string }> {
  const asks = known === undefined && canAsk(config, dialogue) && hasKeyFile(config.home);
  return dialogue.untilRight(asks ? undefined : "given", async () => {
    let passphrase = known ?? "";
    async function read(): Promise<string> {
      passphrase = known ?? (await (asks ? dialogue.askHidden("Passphrase: ") : passphraseUnasked(config)));
      return passphrase;
    }
    const operator = await keyClient(config, { passphrase: read });
    return { operator, passphrase };
  });
}

/** Gives the passphrase that opened the vault, which need not be the operator key's. */
export async function unsealIfSealed(operator: ISCLClient, dialogue: Dialogue, passphrase: string): Promise<string> {
  if ((await call(operator, statusApi.get)).vault === "unsealed") return passphrase;
  let untried: string | undefined = passphrase;
  return dialogue.untilRight(undefined, async () => {
    const attempt = untried ?? (await dialogue.askHidden("The vault's own passphrase: "));
    untried = undefined;
    const envelope = await envelopeFor(operator, vaultApi.unseal, { passphrase: attempt });
    const { policyChanges } = await call(operator, vaultApi.unseal, { body: { envelope } }, PATIENT);
    dialogue.warn(policyChanges.map((change) => `the policy file has put this in force: ${change}`));
    return attempt;
  });
}
