import { type ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError, inertText } from "@clavion/types/internal";
import { policyApi } from "@clavion/types/internal/api/policy";
import { type Envelope, vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import { type Config, readConfig } from "../../services/config.js";
import { formatTime } from "../../services/time.js";
import { hasUnattendedPassphrase } from "../../services/vault/passphrase-command.js";
import { readPassphraseFile } from "../../services/vault/passphrase-file.js";
import type { Outcome } from "../command.js";
import { rewrapKeyFile } from "../identity/key-file.js";
import { readNewPassphrase, readPassphrase } from "../identity/passphrase.js";
import { operatorClient } from "../identity/sign-in.js";
import { askSecret, hasTerminal } from "../prompt.js";
import { table } from "../table.js";
import { withPipedPassphrase } from "./passphrase-source.js";
import { envelopeFor, PATIENT } from "./send-secret.js";

interface Options {
  readonly passphraseFile?: string;
}

/** Signs in, and runs `work` with the vault's passphrase. That is usually the operator key's too, and is asked once. */
async function withPassphrase<T>(
  config: Config,
  options: Options,
  work: (client: ISCLClient, passphrase: string) => Promise<T>,
): Promise<T> {
  const given = options.passphraseFile === undefined ? undefined : await readPassphraseFile(options.passphraseFile);
  let own = hasUnattendedPassphrase(config) || hasTerminal() ? undefined : given;
  async function ownPassphrase(): Promise<string> {
    own ??= await readPassphrase(withPipedPassphrase(config));
    if (own !== "") return own;
    throw new ClavionError(
      "bad_request",
      "No passphrase was given. Type it at the prompt, pipe it in, or set CLAVION_PASSPHRASE_FILE.",
    );
  }
  const client = await operatorClient(config, { passphrase: ownPassphrase });
  const opensKey = own !== undefined;
  try {
    return await work(client, given ?? (await ownPassphrase()));
  } catch (error) {
    const refused = error instanceof ISCLError && error.code === "wrong_passphrase";
    if (!refused || !opensKey || given !== undefined) throw error;
    const question = "That opens your operator key, but not the vault. The vault's passphrase: ";
    if (hasTerminal()) return work(client, await askSecret(question, ""));
    throw new ClavionError(
      "wrong_passphrase",
      "The passphrase opens your operator key, but not the vault. Give the vault's with --passphrase-file.",
    );
  }
}

async function inEnvelope(
  client: ISCLClient,
  route: typeof vaultApi.unseal | typeof vaultApi.rotate,
  passphrase: string,
): Promise<{ body: { envelope: Envelope } }> {
  return { body: { envelope: await envelopeFor(client, route, { passphrase }) } };
}

export function unseal(options: Options): Promise<Outcome> {
  return withPassphrase(readConfig(), options, async (client, passphrase) => {
    const reply = await call(client, vaultApi.unseal, await inEnvelope(client, vaultApi.unseal, passphrase), PATIENT);
    const { fileError } = await call(client, policyApi.get);
    const changes = reply.policyChanges.map((change) => `  ${inertText(change, 2000)}`);
    const lines = [
      "The vault is unsealed.",
      ...(changes.length > 0 ? ["The policy file has changed, and these changes are now in force:", ...changes] : []),
      ...(changes.length > 0 ? ["If you did not make them, run `clavion freeze` now."] : []),
      ...(fileError
        ? [`The policy file was refused, so the earlier policy stays in force. ${inertText(fileError, 2000)}`]
        : []),
    ];
    return { json: { ...reply, policyFileError: fileError }, text: lines.join("\n") };
  });
}

export async function seal(): Promise<Outcome> {
  const reply = await call(await operatorClient(), vaultApi.seal);
  return { json: reply, text: "The vault is sealed. Nothing is signed until `clavion unseal`." };
}

export async function show(): Promise<Outcome> {
  const reply = await call(await operatorClient(), vaultApi.get);
  const rows = reply.rootKeys.map(({ version, createdAt, retiredAt }) => [
    String(version),
    formatTime(createdAt),
    retiredAt === null ? "in use" : formatTime(retiredAt),
  ]);
  return { json: reply, text: `The vault is ${reply.state}.\n${table(["ROOT KEY", "CREATED", "RETIRED"], rows, "")}` };
}

export function rotate(options: Options): Promise<Outcome> {
  return withPassphrase(readConfig(), options, async (client, passphrase) => {
    const reply = await call(client, vaultApi.rotate, await inEnvelope(client, vaultApi.rotate, passphrase), PATIENT);
    return {
      json: reply,
      text: `Every key is now encrypted under root key ${reply.rootKeyVersion}. Addresses and the passphrase are the same.`,
    };
  });
}

export function changePassphrase(options: Options & { newPassphraseFile?: string }): Promise<Outcome> {
  const config = readConfig();
  if (options.newPassphraseFile === undefined && !hasTerminal()) {
    throw new ClavionError(
      "bad_request",
      "There is no terminal to ask on. Give the new passphrase with --new-passphrase-file.",
    );
  }
  let newPassphrase: string | undefined;
  return withPassphrase(config, options, async (client, passphrase) => {
    newPassphrase ??= await readNewPassphrase({
      ...config,
      passphraseFile: options.newPassphraseFile,
      passphraseCommand: undefined,
    });
    // The key is written under both passphrases first, so that no crash leaves the operator with neither.
    const keyFile = await rewrapKeyFile(config.home, passphrase, newPassphrase);
    try {
      const envelope = await envelopeFor(client, vaultApi.changePassphrase, { passphrase, newPassphrase });
      await call(client, vaultApi.changePassphrase, { body: { envelope } }, PATIENT);
    } catch (error) {
      // After a lost reply the change may have been made.
      if (error instanceof ISCLError && error.status >= 400 && error.status < 500) await keyFile?.discard();
      throw error;
    }
    await keyFile?.commit();
    const lines = [
      `The passphrase is changed${keyFile ? ", for the vault and for your operator key" : ""}.`,
      ...(config.passphraseFile
        ? [`Put the new one in ${inertText(config.passphraseFile)}: it still holds the old.`]
        : []),
      ...(config.passphraseCommand ? ["Store the new one where CLAVION_PASSPHRASE_COMMAND reads it."] : []),
      "Backups made before now still open with the old one.",
    ];
    return { json: { changed: true, operatorKeyChanged: keyFile !== undefined }, text: lines.join("\n") };
  });
}
