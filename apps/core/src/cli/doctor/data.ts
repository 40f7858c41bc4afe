import { existsSync } from "node:fs";
import { chainFacts, type Entry, latestAttempt, openEntries } from "@clavion/chain";
import { readFreeze } from "@clavion/policy";
import { openVault, type Wallet } from "@clavion/signer";
import { type Reader, type Store, sqliteFile } from "@clavion/store";
import { inspectStore } from "@clavion/store/copies";
import { coinOf } from "@clavion/types/internal";
import { sql } from "kysely";
import { readUrlRows } from "../../services/chains/rows.js";
import type { Config } from "../../services/config.js";
import { MIGRATIONS } from "../../services/migrations.js";
import { duration, type Finding, ok, problem, warning } from "../../services/operations/finding.js";

const STUCK_AFTER_MS = 180_000;
const MAX_ENTRIES = 5000;
const MAX_SKEW_MS = 5000;

export interface DataFindings {
  readonly findings: Finding[];
  readonly wallets: Wallet[];
  readonly storedChainIds: number[];
}

function describeStuck(entry: Entry, behind: number): Finding {
  const { wallet, chainId, nonce, createdAt } = entry;
  const waiting = behind > 0 ? ` ${behind} more wait behind it.` : "";
  return problem(
    "transactions",
    `${latestAttempt(entry).hash} (${wallet}, nonce ${nonce}, ${chainFacts(chainId).name}) is unmined after ${duration(Date.now() - createdAt)}.${waiting}${entry.problem ? ` ${entry.problem}` : ""}`,
    `Keep the daemon running and unsealed, and the wallet in ${coinOf(chainId).symbol} for fees. To give it up: clavion outbox cancel ${entry.id}`,
  );
}

async function checkOutbox(reader: Reader): Promise<Finding[]> {
  const unmined = (await openEntries(reader, MAX_ENTRIES)).filter(({ outcome }) => !outcome);
  const lanes = new Map<string, Entry[]>();
  for (const entry of unmined.toSorted((a, b) => a.nonce - b.nonce)) {
    const key = `${entry.chainId} ${entry.wallet}`;
    lanes.set(key, [...(lanes.get(key) ?? []), entry]);
  }
  const stuck = [...lanes.values()].flatMap(([first, ...rest]) =>
    first && Date.now() - first.createdAt > STUCK_AFTER_MS ? [describeStuck(first, rest.length)] : [],
  );
  return stuck.length > 0 ? stuck : [ok("transactions", `None is stuck; ${unmined.length} on the way.`)];
}

async function checkPostgres({ db }: Reader, { home }: Config): Promise<Finding[]> {
  const { rows } = await sql<{ now: number; durable: boolean }>`select
    (extract(epoch from clock_timestamp()) * 1000)::bigint as now,
    current_setting('fsync') = 'on' and current_setting('synchronous_commit') <> 'off' as durable`.execute(db);
  const skew = Date.now() - (rows[0]?.now ?? 0);
  const findings: Finding[] = [];
  if (Math.abs(skew) > MAX_SKEW_MS) {
    findings.push(
      warning(
        "clock",
        `This machine's clock and PostgreSQL's are ${duration(skew)} apart.`,
        "Run NTP on every machine (timedatectl set-ntp true).",
      ),
    );
  }
  if (!rows[0]?.durable) {
    findings.push(
      problem(
        "database",
        "PostgreSQL may forget a commit in a crash, and an intent could then be paid twice.",
        "Set fsync = on and synchronous_commit = on.",
      ),
    );
  }
  if (existsSync(sqliteFile(home))) {
    findings.push(
      warning(
        "database",
        `${home} also holds a SQLite database, which is not in use.`,
        "If that is your data, run `clavion move-to-postgres`.",
      ),
    );
  }
  return findings;
}

async function checkContents(store: Store): Promise<Omit<DataFindings, "storedChainIds">> {
  const vault = await openVault({ store, clock: Date.now });
  try {
    if (vault.state() === "unbootstrapped") {
      return { findings: [problem("vault", "There is no vault yet.", "Run `clavion init`.")], wallets: [] };
    }
    const wallets = await vault.listWallets(store);
    const freeze = await readFreeze(store, vault.rowKey);
    const findings = await checkOutbox(store);
    if (wallets.length === 0)
      findings.push(warning("vault", "The vault holds no wallet.", "Run `clavion key generate`."));
    if (freeze.frozen) {
      findings.push(
        warning(
          "vault",
          `Signing is frozen${freeze.reason ? `: ${freeze.reason}` : "."}`,
          "When it is safe, run `clavion unfreeze`.",
        ),
      );
    }
    return { findings, wallets };
  } finally {
    vault.close();
  }
}

export function checkData(config: Config): Promise<DataFindings> {
  const { home, databaseUrl } = config;
  return inspectStore({ folder: home, databaseUrl }, MIGRATIONS, async (store, pending) => {
    if (pending > 0) {
      const old = warning(
        "database",
        "It is from an earlier version, so its contents were not checked.",
        "Run `clavion backup`, then `clavion start` to bring it up to date.",
      );
      return { findings: [old], wallets: [], storedChainIds: [] };
    }
    const { findings, wallets } = await checkContents(store);
    const opened = ok("database", `${databaseUrl ? "PostgreSQL" : "SQLite"} opens, and its schema is this version's.`);
    return {
      findings: [opened, ...(databaseUrl ? await checkPostgres(store, config) : []), ...findings],
      wallets,
      storedChainIds: (await readUrlRows(store)).map((row) => row.chain_id),
    };
  });
}
