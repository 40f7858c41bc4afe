import { ClavionError, chainName, coinOf, inertText, waitSchema } from "@clavion/types/internal";
import { operatorsApi } from "@clavion/types/internal/api/principals";
import { statusApi } from "@clavion/types/internal/api/status";
import { call, parseEndpoint } from "@clavion/types/internal/client";
import type { Running } from "../../main.js";
import { type Config, readConfig } from "../../services/config.js";
import { formatTime } from "../../services/time.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { hasUnattendedPassphrase } from "../../services/vault/passphrase-command.js";
import { chainNamed } from "../chains/actions.js";
import { stopSignal } from "../command.js";
import { serveUntil } from "../lifecycle.js";
import { hasTerminal } from "../prompt.js";
import { tightenEmptyHome } from "../vault/init.js";
import { readBudget, setUpApprovalWindow, setUpBudget } from "./budget.js";
import { setUpChain } from "./chain.js";
import { createDialogue, type Dialogue, STOPPED } from "./dialogue.js";
import { type Connection, hostNamed, notePrinted, setUpHost } from "./host.js";
import { openProgress } from "./progress.js";
import { describeService, enableService, installedUnit, installService, startService } from "./service.js";
import type { Session, SetupFlags } from "./session.js";
import { ensureVault, signIn, unsealIfSealed } from "./vault.js";
import { setUpBackup, setUpWallet } from "./wallet.js";

/** The daemon that runs in this process while there is no other. */
interface OwnDaemon {
  running(): Running | undefined;
  start(): Promise<void>;
  stop(): Promise<void>;
}

interface Result {
  readonly wallet: string;
  readonly chainId: number;
  readonly backup: string | undefined;
  readonly connection: Connection | undefined;
  readonly grantId: string | undefined;
  readonly service: "installed" | "failed" | "none";
  /** Whether a daemon serves once this command has printed its last. */
  readonly running: boolean;
  readonly frozen: boolean;
  readonly console: { readonly url: string; readonly expiresAt: number };
}

function ownDaemon(config: Config): OwnDaemon {
  let running: Running | undefined;
  return {
    running: () => running,
    async start() {
      const { startDaemon } = await import("../../main.js");
      running = await startDaemon({
        ...config,
        passphraseFile: undefined,
        passphraseCommand: undefined,
        logLevel: "silent",
      });
    },
    async stop() {
      await running?.stop();
      running = undefined;
    },
  };
}

/** A slip in a script is told before anything is made. */
function checkFlags(flags: SetupFlags, config: Config, interactive: boolean): void {
  if (flags.chain !== undefined) chainNamed(flags.chain);
  const host = flags.host === undefined ? undefined : hostNamed(flags.host, config.env).id;
  const budget = flags.budget === undefined ? undefined : readBudget(flags.budget);
  if (budget && (host === "none" || (host === undefined && !interactive))) {
    throw new ClavionError("bad_request", "--budget needs a --host to give it to.");
  }
  const fault = waitSchema.optional().safeParse(flags.approvalWindow).error?.issues[0];
  if (fault) throw new ClavionError("bad_request", `--approval-window ${fault.message}.`);
  if (flags.rpcUrlFile?.includes("://")) {
    throw new ClavionError("bad_request", "--rpc-url-file names a file. A URL holds an API key, and is no argument.");
  }
  if (flags.rpcUrlFile === "-" && !hasUnattendedPassphrase(config)) {
    const remedy = "Set CLAVION_PASSPHRASE_FILE or CLAVION_PASSPHRASE_COMMAND.";
    throw new ClavionError("bad_request", `With the URL on stdin, the passphrase can't be read there. ${remedy}`);
  }
}

/** Leaves a daemon running and unsealed: one that was there, the installed service, or else setup's own. */
async function open(
  config: Config,
  flags: SetupFlags,
  dialogue: Dialogue,
  own: OwnDaemon,
): Promise<{ session: Session; passphrase: string }> {
  await tightenEmptyHome(config);
  const vault = await ensureVault(config, dialogue);
  if (!vault.running) {
    const unit = flags.service === undefined ? installedUnit(config) : undefined;
    const wanted = unit && (await dialogue.confirm("Clavion's service is installed, but not running. Start it?"));
    if (!(wanted && (await startService(unit, config, dialogue)))) await own.start();
  }
  const { operator, passphrase: keyPassphrase } = await signIn(config, dialogue, vault.passphrase);
  const passphrase = await unsealIfSealed(operator, dialogue, keyPassphrase);
  if (vault.passphrase === undefined) dialogue.say("The vault is open.");
  return { session: { config, flags, dialogue, operator, progress: openProgress(config.home) }, passphrase };
}

/** Hands the data over from setup's own daemon. If the service fails, that takes it back. */
async function setUpService(session: Session, own: OwnDaemon, passphrase: string): Promise<Result["service"]> {
  const { config, dialogue, operator } = session;
  const unit = await installService(session);
  if (unit === "failed") return unit;
  if (unit === "declined") return installedUnit(config) ? "installed" : "none";
  if (!own.running()) return (await enableService(unit, dialogue)) ? "installed" : "failed";
  await own.stop();
  const started = await startService(unit, config, dialogue);
  if (!started) await own.start();
  await unsealIfSealed(operator, dialogue, passphrase);
  if (started) describeService(unit, config, dialogue);
  return started ? "installed" : "failed";
}

async function takeSteps(config: Config, flags: SetupFlags, dialogue: Dialogue, own: OwnDaemon): Promise<Result> {
  if (dialogue.interactive)
    console.error("Enter takes the answer in brackets. You can stop with Ctrl-C, and run this again.");
  dialogue.step("1/7 Vault");
  const { session, passphrase } = await open(config, flags, dialogue, own);
  dialogue.step("2/7 Wallet");
  const wallet = await setUpWallet(session);
  dialogue.step("3/7 Chain");
  const chainId = await setUpChain(session);
  dialogue.step("4/7 Backup");
  const backup = await setUpBackup(session, wallet);
  dialogue.step("5/7 Agent");
  const connection = await setUpHost(session, wallet);
  dialogue.step("6/7 Budget");
  const grant = connection && (await setUpBudget(session, { client: connection.client, wallet, chainId }));
  await setUpApprovalWindow(session);
  dialogue.step("7/7 Service");
  const service = await setUpService(session, own, passphrase);

  const { frozen } = await call(session.operator, statusApi.get);
  const { path, expiresAt } = await call(session.operator, operatorsApi.consoleLink);
  return {
    wallet: wallet.address,
    chainId,
    backup,
    connection,
    grantId: grant?.id,
    service,
    running: dialogue.interactive || !own.running(),
    frozen,
    console: { url: parseEndpoint(await daemonEndpoint(config)).url + path, expiresAt },
  };
}

function closingWords(result: Result, config: Config): string {
  const { wallet, chainId, connection, running, frozen } = result;
  const unseal = hasUnattendedPassphrase(config) ? "" : ", then `clavion unseal`";
  return [
    "Clavion is set up.",
    ...(frozen ? ["Signing is frozen, so nothing is paid until `clavion unfreeze`."] : []),
    ...(running ? [] : [`It is not running: run \`clavion start\`${unseal}.`]),
    ...(connection?.file ? [`Restart ${connection.host}, and ask it: "What is in my wallet?"`] : []),
    "",
    `Fund this address on ${chainName(chainId)}, with a little ${inertText(coinOf(chainId).symbol)} for fees too:`,
    `  ${wallet}`,
    "",
    `Approve payments in the console. This link works once, until ${formatTime(result.console.expiresAt)}:`,
    `  ${result.console.url}`,
  ].join("\n");
}

function interrupt(): void {
  // Every step is whole or absent, whenever the process ends.
  console.error(`\n${STOPPED}`);
  process.exit(130);
}

export async function setUp(flags: SetupFlags): Promise<void> {
  // A shell often holds an agent's settings, and setup is for this machine's own daemon.
  const { ISCL_API_URL: _url, ISCL_API_TOKEN: _token, ...env } = process.env;
  const config = readConfig(env);
  const dialogue = createDialogue(flags.input && !flags.json && hasTerminal());
  checkFlags(flags, config, dialogue.interactive);
  const own = ownDaemon(config);
  process.on("SIGINT", interrupt);
  try {
    const result = await takeSteps(config, flags, dialogue, own);
    const running = dialogue.interactive ? own.running() : undefined;
    process.off("SIGINT", interrupt);
    const stopping = running && stopSignal();
    console.log(flags.json ? JSON.stringify(result, null, 2) : `\n${closingWords(result, config)}`);
    if (flags.json && result.connection?.config) notePrinted(openProgress(config.home), result.connection.client.id);
    if (flags.service && result.service === "failed") process.exitCode = 1;
    if (!running || !stopping) return;
    console.log(
      "\nClavion now runs in this terminal, until Ctrl-C.\nNext time, run `clavion start` and `clavion unseal`.",
    );
    running.daemon.log.level = readConfig({ CLAVION_LOG_LEVEL: "warn", ...env }).logLevel;
    await serveUntil(running, stopping, config.approvalMode === "cli");
  } finally {
    await own.stop();
  }
}
