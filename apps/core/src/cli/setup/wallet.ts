import { accessSync, constants, mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, resolve, sep } from "node:path";
import { ClavionError } from "@clavion/types/internal";
import { walletsNamed } from "@clavion/types/internal/api/wallet-names";
import { type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { call } from "@clavion/types/internal/client";
import { chooseWallets } from "../connect/credentials.js";
import { backup } from "../storage/copies.js";
import { fileFault } from "./files.js";
import type { Session } from "./session.js";

const nameOf = ({ address, label }: WalletView): string => `${address}${label ? ` (${label})` : ""}`;

export async function setUpWallet({ operator, flags, dialogue }: Session): Promise<WalletView> {
  const { wallets } = await operator.wallets();
  if (wallets.length === 0) {
    if (/^0x[0-9a-f]{40}/i.test(flags.wallet ?? "")) {
      throw new ClavionError("not_found", "The vault has no wallet yet. Bring yours in with `clavion key import`.");
    }
    const created = await call(operator, walletsApi.generate, { body: { label: flags.wallet ?? "main" } });
    dialogue.say(`Created ${nameOf(created)}.`);
    return created;
  }
  if (dialogue.interactive && walletsNamed(wallets, flags.wallet).length > 1) {
    return dialogue.choose("Which wallet?", walletsNamed(wallets, flags.wallet), nameOf);
  }
  const [wallet] = (await chooseWallets(operator, flags.wallet === undefined ? undefined : [flags.wallet])) as [
    WalletView,
  ];
  dialogue.say(`Using ${nameOf(wallet)}.`);
  return wallet;
}

/** A prompt has no shell to expand `~`, or to take off the quotes that a dragged folder comes in. */
function folderNamed(text: string): string {
  return resolve(text.replace(/^(["'])(.*)\1$/, "$2").replace(/^~(?=$|[\\/])/, () => homedir()));
}

/** Gives the file that holds the wallet's key, if setup has made one. */
export async function setUpBackup(session: Session, wallet: WalletView): Promise<string | undefined> {
  const { config, flags, dialogue, progress, operator } = session;
  const earlier = progress.notes().backup;
  const elsewhere = flags.backup && earlier && folderNamed(flags.backup) !== dirname(earlier.file);
  if (earlier?.wallets.includes(wallet.address) && !elsewhere) {
    dialogue.say(`Made earlier: ${earlier.file}`);
    return earlier.file;
  }
  if (flags.backup === false) {
    dialogue.warn(["none was made. Run `clavion backup` before you fund the wallet."]);
    return undefined;
  }
  dialogue.say("If this disk is lost, only a backup and your passphrase bring the wallet back.");
  const wallets = (await operator.wallets()).wallets.map(({ address }) => address);
  const file = await dialogue.untilRight(flags.backup, async () => {
    const folder = folderNamed(flags.backup || (await dialogue.ask("Folder for the backup", "~")));
    try {
      mkdirSync(folder, { recursive: true });
      accessSync(folder, constants.W_OK);
    } catch (error) {
      throw new ClavionError("bad_request", `${folder} is no folder that can be written (${fileFault(error)}).`);
    }
    return ((await backup(config, folder + sep)).json as { file: string }).file;
  });
  progress.note({ backup: { file, wallets } });
  dialogue.say(`Wrote ${file}\nKeep a copy on another machine, and the passphrase apart from it.`);
  return file;
}
