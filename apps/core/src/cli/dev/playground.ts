import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Devnet, PaidApi } from "@clavion/devnet";
import { addWithKey, addWithToken, issueSession } from "@clavion/registry";
import { type Address, hasCode } from "@clavion/types/internal";
import { ed25519 } from "@noble/curves/ed25519.js";
import { type Running, startDaemon } from "../../main.js";
import { type Config, type Env, readConfig, setting } from "../../services/config.js";
import type { Needs } from "../../services/daemon.js";
import { openDaemon } from "../../services/open.js";
import { importDevnet } from "./devnet-package.js";
import { placePrices } from "./prices.js";

export const FUNDS = { eth: "100", usdc: "100000", weth: "100" };
export const CLIENT_NAME = "sample-agent";

// Every other variable is left behind, so that a shell set up for a real installation can't lead here to its data or chains.
const HONOURED = [
  "ISCL_PORT",
  "ISCL_POLICY_PATH",
  "ISCL_APPROVAL_MODE",
  "CLAVION_ANONYMOUS_CLIENT",
  "CLAVION_LOG_LEVEL",
  "CLAVION_RATE_LIMIT",
];

const POLICY = { contractCalls: true, messages: true, maxTxPerHour: 10_000, maxPendingApprovals: 1000 };
const SESSION_MS = 30 * 24 * 3_600_000;
// The passphrase is 96 random bits, which need no stretching.
const INJECTED = { dev: true, kdfCost: { memoryKiB: 8192, passes: 1 } };

interface Credentials {
  readonly wallet: Address;
  readonly clientToken: string;
  readonly operatorToken: string;
}

/** A daemon on a devnet, with its data in a temporary folder. */
export interface Playground extends Running, Credentials {
  readonly devnet: Devnet;
  readonly paidApi: PaidApi;
  readonly passphrase: string;
}

async function configFor(folder: string, devnet: Devnet, passphrase: string, env: Env): Promise<Config> {
  const files = { CLAVION_PASSPHRASE_FILE: join(folder, "passphrase"), ISCL_POLICY_PATH: join(folder, "policy.json") };
  writeFileSync(files.CLAVION_PASSPHRASE_FILE, passphrase, { mode: 0o600 });
  writeFileSync(files.ISCL_POLICY_PATH, `${JSON.stringify(POLICY, null, 2)}\n`);
  return readConfig({
    ...files,
    ...(await placePrices(devnet)),
    CLAVION_HOME: join(folder, "home"),
    CLAVION_LOG_LEVEL: "warn",
    [`ISCL_RPC_URL_${devnet.chainId}`]: devnet.rpcUrl,
    [`CLAVION_CONFIRMATIONS_${devnet.chainId}`]: "1",
    ...Object.fromEntries(HONOURED.filter((name) => setting(env, name)).map((name) => [name, env[name]])),
  });
}

async function provision(
  { vault, store, clock }: Needs<"clock" | "store" | "vault">,
  passphrase: string,
): Promise<Credentials> {
  await vault.create(passphrase);
  const wallet = await vault.addWallet({ kind: "generate" }, { label: "play money" });
  // This operator only ever uses its session, so the other half of its key is dropped.
  const publicKey = Buffer.from(ed25519.keygen().publicKey).toString("hex");
  return store.transaction(async (tx) => {
    const now = clock();
    const operator = await addWithKey(tx, vault.rowKey, { role: "operator", name: "dev", publicKey }, now);
    const operatorToken = await issueSession(tx, vault.rowKey, {
      principalId: operator.id,
      expiresAt: now + SESSION_MS,
    });
    const client = await addWithToken(
      tx,
      vault.rowKey,
      { role: "client", name: CLIENT_NAME, walletIds: [wallet.id] },
      now,
    );
    return { wallet: wallet.address, clientToken: client.token, operatorToken };
  });
}

/** Adapters look for the default port, so it is tried first; a real daemon may have it. */
async function startOnSomePort(config: Config): Promise<Running> {
  try {
    return await startDaemon(config, INJECTED);
  } catch (error) {
    if (!hasCode(error, "conflict") || setting(config.env, "ISCL_PORT")) throw error;
    return startDaemon({ ...config, port: 0 }, INJECTED);
  }
}

export async function openPlayground(env: Env): Promise<Playground> {
  const { startDevnet, startPaidApi } = await importDevnet();
  const devnet = await startDevnet();
  let paidApi: PaidApi | undefined;
  async function stopCounterparts(): Promise<void> {
    await paidApi?.stop();
    await devnet.stop();
  }
  try {
    paidApi = await startPaidApi(devnet);
    const folder = mkdtempSync(join(tmpdir(), "clavion-dev-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    const passphrase = randomBytes(12).toString("hex");
    const config = await configFor(folder, devnet, passphrase, env);
    const offline = await openDaemon(config, INJECTED);
    const credentials = await provision(offline, passphrase).finally(offline.close);
    await devnet.fund(credentials.wallet, FUNDS);
    const running = await startOnSomePort(config);
    return {
      ...running,
      ...credentials,
      devnet,
      paidApi,
      passphrase,
      stop: () => running.stop().finally(stopCounterparts),
    };
  } catch (error) {
    await stopCounterparts();
    throw error;
  }
}
