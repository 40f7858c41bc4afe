import { readTextFile } from "@clavion/types/internal/files";
import type { Daemon, Feature } from "../daemon.js";

export const vault: Feature = () => {};

export async function unsealAtStart({ config, vault }: Daemon): Promise<void> {
  if (!config.passphraseFile || vault.state() !== "sealed") return;
  const text = await readTextFile(config.passphraseFile, { what: "passphrase file", maxBytes: 4096 });
  await vault.unseal(text.replace(/\n+$/, ""));
}
