// Records what this checkout stores, for releases.test.ts to open in every later one. After `pnpm build`:
//   node tests/releases/record.mjs RELEASE
// A released version's folder is never recorded again. Its wallet, token and passphrase are throwaways, and public.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { startDevnet } from "@clavion/devnet";
import { buildIntent, ISCLClient } from "@clavion/types/client";
import { targetIn } from "./target.mjs";

const target = targetIn(import.meta.dirname);
const bin = fileURLToPath(new URL("../../apps/core/bin/clavion.js", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "clavion-record-"));
const home = join(scratch, "home");
const passphrase = "the passphrase of a recorded release";
const devnet = await startDevnet();
const env = {
  CLAVION_HOME: home,
  CLAVION_PASSPHRASE_FILE: join(scratch, "passphrase"),
  CLAVION_CONFIRMATIONS_8453: "1",
  ISCL_PORT: "0",
};
const run = (args, input) => execFileSync(process.execPath, [bin, ...args], { env, input, encoding: "utf8" });
const clavion = (...args) => JSON.parse(run([...args, "--json"]));

async function withDaemon(use) {
  const daemon = spawn(process.execPath, [bin, "start"], { env, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(daemon, "exit");
  try {
    for await (const line of createInterface(daemon.stdout)) {
      const url = /listening on (\S+)/.exec(line)?.[1];
      if (url) return await use(url);
    }
    throw new Error("The daemon did not start");
  } finally {
    daemon.kill();
    await exited;
  }
}

/** The chain's URL, a key of the policy and a contact, all kept in the database. */
function configure() {
  run(["chain", "add", "base"], devnet.rpcUrl);
  run(["policy", "set", "maxTxPerHour", "37"]);
  const contact = { name: "Landlord", address: `0x${"34".repeat(20)}` };
  run(["contact", "add", contact.name, contact.address]);
  return { storedChainId: 8453, policy: { maxTxPerHour: 37 }, contact };
}

/** Two ETH paid under a grant of three for its lifetime. */
async function spend(baseUrl) {
  const wallet = clavion("key", "generate").address;
  await devnet.fund(wallet, { eth: "10" });
  const { token } = clavion("client", "add", "agent", "--wallet", wallet);
  const grant = { client: "agent", wallet, chainId: 8453, asset: "ETH", limits: [{ amount: "3" }] };
  writeFileSync(join(scratch, "grant.json"), JSON.stringify(grant));
  clavion("grant", "add", "--file", join(scratch, "grant.json"));
  const action = { type: "transfer_native", to: `0x${"12".repeat(20)}`, amount: String(2n * 10n ** 18n) };
  const intent = buildIntent({ walletAddress: wallet, action });
  const client = new ISCLClient({ baseUrl, token });
  await client.submitIntent(intent);
  const { state, txHash } = await client.getIntent(intent.id, { wait: 60 });
  if (state !== "confirmed") throw new Error(`The payment is ${state}`);
  return { passphrase, wallet, token, intent, txHash };
}

try {
  writeFileSync(env.CLAVION_PASSPHRASE_FILE, passphrase, { mode: 0o600 });
  clavion("init");
  const facts = await withDaemon(async (url) => {
    const settings = configure();
    return { ...(await spend(url)), settings };
  });
  const recording = join(scratch, "recording");
  mkdirSync(recording);
  writeFileSync(join(recording, "clavion.db.gz"), gzipSync(readFileSync(join(home, "clavion.db"))));
  copyFileSync(join(home, "operator-key.json"), join(recording, "operator-key.json"));
  clavion("backup", join(recording, "clavion.backup"));
  writeFileSync(join(recording, "facts.json"), `${JSON.stringify(facts, null, 2)}\n`);
  cpSync(recording, target, { recursive: true });
  console.log(`Recorded ${target}`);
} finally {
  await devnet.stop();
  rmSync(scratch, { recursive: true });
}
