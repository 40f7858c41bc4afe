import { execFile } from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { ISCLError } from "@clavion/types/client";
import { chainName } from "@clavion/types/internal";
import { chainsApi } from "@clavion/types/internal/api/chains";
import { call } from "@clavion/types/internal/client";
import type { Config } from "../../services/config.js";
import { sendUrls } from "../chains/actions.js";
import { lastingNodePath } from "../connect/node-path.js";
import type { Dialogue } from "./dialogue.js";
import { fileFault, replaceKeepingCopy } from "./files.js";
import type { Session } from "./session.js";
import { isLastingFile, type Unit, unitFor } from "./units.js";
import { readiness } from "./vault.js";

const COMMAND_MS = 30_000;
/** A passphrase command may take a minute of it. */
const START_MS = 75_000;

function thisUnit(config: Config): Unit | undefined {
  return unitFor(config, {
    platform: process.platform,
    home: homedir(),
    uid: process.getuid?.() ?? 0,
    node: lastingNodePath(),
    script: realpathSync(process.argv[1] ?? ""),
  });
}

function heldText({ file }: Unit): string | undefined {
  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}

/** The unit, if one for this data folder is in place. */
export function installedUnit(config: Config): Unit | undefined {
  const unit = thisUnit(config);
  return unit && heldText(unit)?.includes(unit.homeLine) ? unit : undefined;
}

function isOnPath(program: string, { env }: Config): boolean {
  return (env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));
}

/** What went wrong, if anything did. */
async function failureOf([program, ...args]: Unit["start"]): Promise<string | undefined> {
  try {
    await promisify(execFile)(program, args, { timeout: COMMAND_MS });
    return undefined;
  } catch (error) {
    const { code, stderr = "" } = error as { code?: unknown; stderr?: string };
    if (code === "ENOENT") return `this machine has no ${program}.`;
    return `\`${[program, ...args].join(" ")}\` failed. ${stderr.trim().slice(0, 300)}`;
  }
}

async function runAll(commands: readonly Unit["start"][], dialogue: Dialogue): Promise<boolean> {
  for (const command of commands) {
    const failure = await failureOf(command);
    if (failure === undefined) continue;
    dialogue.warn([`the service is not running: ${failure}`]);
    return false;
  }
  return true;
}

/** With no other daemon on the data. True once it listens; otherwise the person has been told why not. */
export async function startService(unit: Unit, config: Config, dialogue: Dialogue): Promise<boolean> {
  if (unit.unload) await failureOf(unit.unload);
  if (!(await runAll([...unit.enable, unit.start], dialogue))) return false;
  dialogue.say("Starting the service…");
  for (const until = Date.now() + START_MS; Date.now() < until; await sleep(250)) {
    if (["ready", "sealed"].includes(await readiness(config))) return true;
  }
  dialogue.warn([`the service was started, but does not answer. Its log says why: ${unit.logs}`]);
  return false;
}

/** The service will not have this shell's variables, and a URL in its unit would be in the clear. */
async function storeShellsUrls({ config, operator, dialogue }: Session): Promise<void> {
  const { stored = [] } = await call(operator, chainsApi.list, {});
  for (const [chainId, urls] of config.rpcUrls) {
    if (stored.some((chain) => chain.chainId === chainId)) continue;
    try {
      await sendUrls(operator, chainId, urls.join());
      dialogue.say(`Stored this shell's URL for ${chainName(chainId)}, so that the service has it.`);
    } catch (error) {
      if (!(error instanceof ISCLError)) throw error;
      dialogue.warn([`the service will lack ${chainName(chainId)}. ${error.message}`]);
    }
  }
}

function writeUnit(unit: Unit, dialogue: Dialogue): boolean {
  if (heldText(unit) === unit.text) return true;
  try {
    const copy = replaceKeepingCopy(unit.file, unit.text);
    dialogue.say(`Wrote ${unit.file}${copy ? `\nThe file as it was: ${copy}` : ""}`);
    return true;
  } catch (error) {
    dialogue.warn([`${unit.file} can't be written (${fileFault(error)}).`]);
    return false;
  }
}

/** Writes the unit, on consent, and gives it. An installed one is written again only for `--service`. */
export async function installService(session: Session): Promise<Unit | "declined" | "failed"> {
  const { config, flags, dialogue } = session;
  const unit = thisUnit(config);
  const installed = installedUnit(config);
  if (installed && !flags.service) {
    dialogue.say(`It is installed: ${installed.file}`);
    return "declined";
  }
  if (flags.service === false) {
    dialogue.say("None is written.");
    return "declined";
  }
  if (!unit || !isOnPath(unit.start[0], config)) {
    dialogue.say("This machine has neither systemd nor launchd.");
    return flags.service ? "failed" : "declined";
  }
  if (!installed && existsSync(unit.file)) {
    dialogue.say(`${unit.file} is for another data folder, and stays.`);
    return flags.service ? "failed" : "declined";
  }
  dialogue.say(`A ${unit.manager} service runs Clavion in the background whenever you are logged in.`);
  if (!flags.service && !(await dialogue.confirm("Write its unit, and start it?"))) {
    dialogue.say("None is written.");
    return "declined";
  }
  await storeShellsUrls(session);
  if (!writeUnit(unit, dialogue)) return "failed";
  return unit;
}

/** For a daemon that runs already, which is not setup's to stop. */
export async function enableService(unit: Unit, dialogue: Dialogue): Promise<boolean> {
  if (!(await runAll(unit.enable, dialogue))) return false;
  dialogue.say("The daemon that is running now is left alone. The unit applies from your next login.");
  return true;
}

export function describeService(unit: Unit, { passphraseCommand, passphraseFile }: Config, dialogue: Dialogue): void {
  const unsealsItself = passphraseCommand || (passphraseFile && isLastingFile(passphraseFile));
  dialogue.say(`It is running. Its log: ${unit.logs}`);
  if (unsealsItself) {
    dialogue.warn([
      "it unseals itself, so an agent that has a shell as this user can get the passphrase the same way.",
    ]);
  } else {
    dialogue.say("After each restart it pays nothing until you run `clavion unseal`, or unseal it in the console.");
  }
  if (unit.note) dialogue.say(unit.note);
}
