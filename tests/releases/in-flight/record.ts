// Records what this checkout leaves behind when it is killed with payments in flight, for in-flight.test.ts.
// After `pnpm build`, from tests/:
//   npx tsx releases/in-flight/record.ts RELEASE
// It needs PostgreSQL installed, for its pg_dump. The wallets, tokens and passphrase are throwaways, and public.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { gzipSync } from "node:zlib";
import { packEvents } from "@clavion/audit";
import { startDevnet } from "@clavion/devnet";
import { addWithKey, addWithToken, issueSession } from "@clavion/registry";
import { openStore, type StoreLocation, tables } from "@clavion/store";
import { ed25519 } from "@noble/curves/ed25519.js";
import { readConfig } from "../../../apps/core/dist/services/config.js";
import { openDaemon } from "../../../apps/core/dist/services/open.js";
import { createDatabase, startPostgres } from "../../support/postgres.js";
import { CLAVION_BIN } from "../../support/processes.js";
import { startRpcProxy } from "../../support/rpc-proxy.js";
import { targetIn } from "../target.mjs";
import { CONFIRMATIONS, prepareChain, recordChain } from "./chain.js";
import { httpTo } from "./http.js";
import { CLIENTS, POLICY, playScene } from "./scene.js";
import { prepareTrading } from "./trader-chain.js";
import { playTradersPast, playTradersPresent } from "./trader-scene.js";

const target = targetIn(import.meta.dirname);
const passphrase = "the passphrase of a recorded release";
const checkout = join(import.meta.dirname, "../../..");
const payroll = join(checkout, "examples/payroll");
const output = (file: string, args: string[], env = process.env) =>
  execFileSync(file, args, { env, encoding: "utf8", maxBuffer: 2 ** 26 }).trim();

const scratch = mkdtempSync(join(tmpdir(), "clavion-record-"));
const recording = join(scratch, "recording");

/** Not by commands, so that the passphrase can be cheap to try and the operator's session can last. */
async function provision(env: NodeJS.ProcessEnv) {
  const { vault, store, close } = await openDaemon(readConfig(env), { kdfCost: { memoryKiB: 8, passes: 1 } });
  await vault.create(passphrase);
  const wallet = await vault.addWallet({ kind: "generate" }, { label: "main" });
  const trading = await vault.addWallet({ kind: "generate" }, { label: "trading" });
  const publicKey = Buffer.from(ed25519.keygen().publicKey).toString("hex");
  const tokens: Record<string, string> = {};
  await store.transaction(async (tx) => {
    const now = Date.now();
    const operator = await addWithKey(tx, vault.rowKey, { role: "operator", name: "operator", publicKey }, now);
    tokens.operator = await issueSession(tx, vault.rowKey, { principalId: operator.id, expiresAt: now + 1e12 });
    for (const name of [...CLIENTS, "trader"]) {
      const client = { role: "client", name, walletIds: [name === "trader" ? trading.id : wallet.id] };
      tokens[name] = (await addWithToken(tx, vault.rowKey, client, now)).token;
    }
  });
  await close();
  return { wallet: wallet.address, tradersWallet: trading.address, tokens };
}

/** In small blocks, since a daemon would wait for over a thousand events. */
async function packLog(location: StoreLocation): Promise<void> {
  const store = await openStore(location);
  try {
    while (await packEvents(store, { kept: 0, size: 4 }));
    for (const table of ["audit_blocks", "audit_block_refs", "used_authorizations"]) {
      const rows = await tables(store).selectFrom(table).selectAll().execute();
      if (rows.length === 0) throw new Error(`The recording would have nothing in ${table}`);
    }
  } finally {
    await store.close();
  }
}

async function runUntil<T>(
  signal: NodeJS.Signals,
  env: NodeJS.ProcessEnv,
  use: (url: string) => Promise<T>,
): Promise<T> {
  const daemon = spawn(process.execPath, [CLAVION_BIN, "start"], { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(daemon, "exit");
  try {
    for await (const line of createInterface(daemon.stdout)) {
      const url = /listening on (\S+)/.exec(line)?.[1];
      if (url) return await use(url);
    }
    throw new Error("The daemon did not start");
  } finally {
    daemon.kill(signal);
    await exited;
  }
}

/** Plays the scene, writes `<dialect>.json`, and returns the dead daemon's environment. */
async function record(dialect: string, databaseUrl?: string) {
  const devnet = await startDevnet();
  const proxy = await startRpcProxy(devnet.rpcUrl);
  const env = {
    CLAVION_HOME: join(scratch, dialect),
    CLAVION_PASSPHRASE_FILE: join(scratch, "passphrase"),
    CLAVION_DATABASE_URL: databaseUrl,
    CLAVION_CONFIRMATIONS_8453: String(CONFIRMATIONS),
    CLAVION_LOG_LEVEL: "warn",
    ISCL_POLICY_PATH: join(scratch, "policy.json"),
    ISCL_APPROVAL_MODE: "web",
    ISCL_RPC_URL_8453: proxy.url,
    ISCL_PORT: "0",
  };
  try {
    const { wallet, tradersWallet, tokens } = await provision(env);
    await prepareTrading(devnet, tradersWallet, Date.now());
    await prepareChain(devnet, wallet);
    const tradersStage = (url: string) => ({ http: httpTo(url, tokens), devnet, wallet: tradersWallet });
    const past = await runUntil("SIGTERM", env, (url) => playTradersPast(tradersStage(url)));
    await packLog({ folder: env.CLAVION_HOME, databaseUrl });
    const scene = await runUntil("SIGKILL", env, (url) => {
      const playTrader = () => playTradersPresent(tradersStage(url), past);
      return playScene({ http: httpTo(url, tokens), devnet, proxy, wallet, payroll, playTrader });
    });
    const chain = await recordChain(devnet);
    const facts = { killedAt: Date.now(), passphrase, wallet, tokens, ...scene, chain };
    writeFileSync(join(recording, `${dialect}.json`), `${JSON.stringify(facts, null, 2)}\n`);
    return env;
  } finally {
    await proxy.close();
    await devnet.stop();
  }
}

const postgres = await startPostgres({ installed: true });
try {
  mkdirSync(recording);
  writeFileSync(join(scratch, "passphrase"), passphrase, { mode: 0o600 });
  writeFileSync(join(scratch, "policy.json"), JSON.stringify(POLICY));

  const env = await record("sqlite");
  // Before the backup, which may fold the write-ahead log into the database.
  for (const name of ["clavion.db", "clavion.db-wal"]) {
    writeFileSync(join(recording, `${name}.gz`), gzipSync(readFileSync(join(env.CLAVION_HOME, name)), { level: 9 }));
  }
  output(process.execPath, [CLAVION_BIN, "backup", join(recording, "clavion.backup")], env);

  const { url: postgresUrl } = await createDatabase(postgres.url);
  await record("postgres", postgresUrl);
  const dump = output("pg_dump", ["--inserts", "--no-owner", "--no-privileges", postgresUrl]);
  // Only psql knows these two commands.
  writeFileSync(join(recording, "postgres.sql.gz"), gzipSync(dump.replace(/^\\(un)?restrict .*$/gm, "")));

  cpSync(recording, target, { recursive: true });
  output(join(checkout, "node_modules/.bin/biome"), ["format", "--write", target]);
  console.log(`Recorded ${target}`);
} finally {
  await postgres.stop();
  rmSync(scratch, { recursive: true });
}
