import type { Config } from "../../services/config.js";
import { hasUnattendedPassphrase } from "../../services/vault/passphrase-command.js";

/** For a command that reads nothing else from stdin: without a passphrase file or a terminal, the passphrase is there. */
export function withPipedPassphrase(config: Config): Config {
  return hasUnattendedPassphrase(config) || process.stdin.isTTY ? config : { ...config, passphraseFile: "-" };
}
