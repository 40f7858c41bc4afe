import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { startDevnet } from "@clavion/devnet";
import { onTestFinished } from "vitest";
import { restore } from "../../../apps/core/dist/cli/storage/copies.js";
import { startDaemon } from "../../../apps/core/dist/main.js";
import { readConfig } from "../../../apps/core/dist/services/config.js";
import { queryPostgres } from "../../support/postgres.js";
import { runClavion } from "../../support/processes.js";
import { freshLocation } from "../../support/stores.js";
import { CONFIRMATIONS, prepareChain, replayChain } from "./chain.js";
import { httpTo } from "./http.js";
import { prepareTrading } from "./trader-chain.js";

export const SOURCES = ["data folder", "backup", "PostgreSQL database"] as const;

/** Today's daemon on what a release left, started at the instant of its death, on the chain as it then was. */
export async function startUpgraded(release: string, source: (typeof SOURCES)[number]) {
  const recorded = (name: string) => join(import.meta.dirname, release, name);
  const unzipped = (name: string) => gunzipSync(readFileSync(recorded(`${name}.gz`)));
  const dialect = source === "PostgreSQL database" ? "postgres" : "sqlite";
  const facts = JSON.parse(readFileSync(recorded(`${dialect}.json`), "utf8"));
  const { folder, databaseUrl } = await freshLocation(dialect);
  const devnet = await startDevnet();
  onTestFinished(devnet.stop);
  // No policy file: the policy in force must come from the database.
  const env = {
    CLAVION_HOME: join(folder, "home"),
    CLAVION_PASSPHRASE_FILE: join(folder, "passphrase"),
    CLAVION_DATABASE_URL: databaseUrl,
    CLAVION_CONFIRMATIONS_8453: String(CONFIRMATIONS),
    ISCL_APPROVAL_MODE: "web",
    ISCL_RPC_URL_8453: devnet.rpcUrl,
    ISCL_PORT: "0",
  };
  writeFileSync(env.CLAVION_PASSPHRASE_FILE, facts.passphrase, { mode: 0o600 });
  mkdirSync(env.CLAVION_HOME, { mode: 0o700 });

  if (databaseUrl) {
    await queryPostgres(databaseUrl, String(unzipped("postgres.sql")));
    // The dead node's lease runs out by the machine's clock, which may be behind the recording's.
    await queryPostgres(databaseUrl, "update outbox_leases set expires_at = 1");
  } else if (source === "backup") {
    await restore(readConfig(env), recorded("clavion.backup"), false);
  } else {
    for (const name of ["clavion.db", "clavion.db-wal"]) writeFileSync(join(env.CLAVION_HOME, name), unzipped(name));
  }

  if (facts.trader) await prepareTrading(devnet, facts.trader.wallet, facts.killedAt);
  await prepareChain(devnet, facts.wallet);
  await replayChain(devnet, facts.chain, facts.killedAt);
  const skew = facts.killedAt - Date.now();
  const { url, stop } = await startDaemon(readConfig(env), { clock: () => Date.now() + skew, logTo: { write() {} } });
  onTestFinished(stop);

  const http = httpTo(url, facts.tokens);
  return {
    ...http,
    facts,
    devnet,
    cli: (args: string[]) =>
      runClavion(args, { ...env, ISCL_PORT: new URL(url).port, ISCL_API_TOKEN: facts.tokens.operator }),
    /** The recorded payment of this name, as it now stands. */
    view: (name: string) => http.operate("GET", `/v1/intents/${facts.payments[name].ref}`),
    /** Sends its request again, byte for byte. */
    repeat(name: string) {
      const { client, request } = facts.payments[name];
      return http.ask(client, "POST", request.path, request.body);
    },
  };
}

export type Upgraded = Awaited<ReturnType<typeof startUpgraded>>;
