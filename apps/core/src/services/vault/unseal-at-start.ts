import { ClavionError, hasCode, inertText } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { unsealVault } from "./operations.js";
import { unattendedPassphrase } from "./passphrase-command.js";

export async function unsealAtStart(daemon: Needs<"clock" | "config" | "store" | "vault">): Promise<void> {
  const { passphraseFile } = daemon.config;
  if (daemon.vault.state() !== "sealed") return;
  const passphrase = await unattendedPassphrase(daemon.config);
  if (passphrase === undefined) return;
  try {
    await unsealVault(daemon, passphrase, passphraseFile ? "passphrase file" : "passphrase command");
  } catch (error) {
    if (!hasCode(error, "wrong_passphrase")) throw error;
    throw new ClavionError(
      "wrong_passphrase",
      passphraseFile
        ? `The passphrase in ${inertText(passphraseFile)} is wrong. Correct it, or unset CLAVION_PASSPHRASE_FILE to start sealed.`
        : "The passphrase that CLAVION_PASSPHRASE_COMMAND prints is wrong. Correct it, or unset that to start sealed.",
    );
  }
}
