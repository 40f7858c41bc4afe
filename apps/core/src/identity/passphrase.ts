import { ClavionError } from "@clavion/types/internal";
import { readTextFile } from "@clavion/types/internal/files";
import { askSecret } from "../cli/prompt.js";
import type { Config } from "../config.js";

const MAX_FILE_BYTES = 16_384;
const WITHOUT_TERMINAL = "Name a file that holds the passphrase in CLAVION_PASSPHRASE_FILE.";

/** The line end that an editor or `echo` adds, and blank lines after it, are no part of a passphrase. */
export function withoutLineEnd(text: string): string {
  return text.replace(/[\r\n]\s*$/, "");
}

export async function readPassphraseFile(path: string, what = "passphrase file"): Promise<string> {
  return withoutLineEnd(await readTextFile(path, { what, maxBytes: MAX_FILE_BYTES }));
}

/** From CLAVION_PASSPHRASE_FILE, or else a hidden prompt. */
export function readPassphrase({ passphraseFile }: Config, question = "Passphrase: "): Promise<string> {
  return passphraseFile ? readPassphraseFile(passphraseFile) : askSecret(question, WITHOUT_TERMINAL);
}

/** A person types it twice. */
export async function readNewPassphrase(config: Config): Promise<string> {
  const passphrase = await readPassphrase(config, "New passphrase: ");
  const { checkNewPassphrase } = await import("@clavion/signer");
  checkNewPassphrase(passphrase);
  if (config.passphraseFile || passphrase === (await readPassphrase(config, "Once more: "))) return passphrase;
  throw new ClavionError("bad_request", "The two passphrases differ, and nothing was changed. Try again.");
}
