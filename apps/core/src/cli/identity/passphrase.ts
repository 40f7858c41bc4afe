import { ClavionError } from "@clavion/types/internal";
import type { Config } from "../../services/config.js";
import { hasUnattendedPassphrase, unattendedPassphrase } from "../../services/vault/passphrase-command.js";
import { askSecret } from "../prompt.js";

const WITHOUT_TERMINAL =
  "Name a file that holds the passphrase in CLAVION_PASSPHRASE_FILE, or a command that prints it in CLAVION_PASSPHRASE_COMMAND.";

/** From CLAVION_PASSPHRASE_FILE or CLAVION_PASSPHRASE_COMMAND, or else a hidden prompt. */
export async function readPassphrase(config: Config, question = "Passphrase: "): Promise<string> {
  return (await unattendedPassphrase(config)) ?? askSecret(question, WITHOUT_TERMINAL);
}

/** A person types it twice. */
export async function readNewPassphrase(config: Config): Promise<string> {
  const passphrase = await readPassphrase(config, "New passphrase: ");
  const { checkNewPassphrase } = await import("@clavion/signer");
  checkNewPassphrase(passphrase);
  if (hasUnattendedPassphrase(config) || passphrase === (await readPassphrase(config, "Once more: ")))
    return passphrase;
  throw new ClavionError("bad_request", "The two passphrases differ, and nothing was changed. Try again.");
}
