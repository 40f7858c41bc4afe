import { readdirSync, readFileSync } from "node:fs";
import { setWalletAccess } from "@clavion/registry";
import { createDatabase, queryPostgres, startPostgres } from "../support/postgres.js";
import { startTcpProxy } from "../support/tcp-proxy.js";
import type { World } from "../support/world.js";
import { cpuMs, grantBoth, median, PROVIDER_MS, type Row, startRig, turnAbout } from "./rig.js";
import { guardedBurst, PAYERS } from "./throughput.js";

const WALLETS = 16;
const DATABASE_MS = 5;

/** The fields of /proc/PID/stat from the third on, or none if the process has ended. */
function statOf(pid: number | string): number[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").map(Number);
  } catch {
    return [];
  }
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Gives the processor time that a server has used so far, in all its processes, ended ones included. */
async function meterOf(serverUrl: string) {
  const query = "select pid from pg_stat_activity where backend_type = 'checkpointer'";
  const [checkpointer] = await queryPostgres<{ pid: number }>(serverUrl, query);
  const postmaster = statOf(checkpointer.pid)[1];
  return () => {
    const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name));
    const children = pids.map(statOf).filter((fields) => fields[1] === postmaster);
    return sum([statOf(postmaster), ...children].flatMap((fields) => fields.slice(11, 15))) * 10;
  };
}

async function startPaying({ databaseUrl = "", nodes = 1, wallets = 1 }) {
  const addresses = [];
  async function prepare(world: World) {
    const added = [];
    for (let count = 0; count < wallets; count++) added.push(await world.addWallet());
    const { store, vault } = world.daemon;
    await store.transaction((tx) =>
      setWalletAccess(tx, vault.rowKey, world.clientId, { walletIds: added.map(({ id }) => id) }),
    );
    for (const { address } of added) await grantBoth(world, address);
    addresses.push(...added.map(({ address }) => address));
  }
  const rig = await startRig({ nodes, prepare, env: databaseUrl ? { CLAVION_DATABASE_URL: databaseUrl } : {} });
  rig.world.proxy.delayMs = PROVIDER_MS;
  return { ...rig, addresses };
}

/** One burst. Its costs are those from the first payment to the last reply, the same span as the rate's. */
async function measure(rig: Awaited<ReturnType<typeof startPaying>>, postgresMs: () => number, each: number) {
  const sample = () => ({
    daemons: sum(rig.nodes.map(({ child }) => cpuMs(child.pid))),
    database: postgresMs(),
    rest: cpuMs(rig.world.devnet.pid) + cpuMs(process.pid),
    idle: Number(readFileSync("/proc/uptime", "utf8").split(" ")[1]) * 1000,
    at: performance.now(),
  });
  const payments = PAYERS * each;
  const before = sample();
  let after = before;
  let paid = 0;
  async function pay(client, intent) {
    await client.submitIntent(intent);
    if (++paid === payments) after = sample();
  }
  const rate = await guardedBurst(rig, rig.addresses, { pay, each });
  const spent = (name) => after[name] - before[name];
  return {
    rate,
    daemons: spent("daemons") / payments,
    database: spent("database") / payments,
    rest: spent("rest") / payments,
    idleCores: spent("idle") / spent("at"),
  };
}

type Run = Awaited<ReturnType<typeof measure>>;

function medians(runs: Run[]): Run {
  return Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))])) as Run;
}

function costRow({ daemons, database, rest, idleCores }: Run): Row {
  return {
    measure: "Processor time per payment there",
    result: `daemons ${daemons.toFixed(1)} ms, PostgreSQL ${database.toFixed(1)} ms, anvil, payers and proxies ${rest.toFixed(1)} ms; ${idleCores.toFixed(1)} cores idle`,
    target: "",
    met: undefined,
  };
}

function rowsOf([sqlite, near, far, threeFar]: Run[]): Row[] {
  const farAway = `${PAYERS} payers on ${WALLETS} wallets, PostgreSQL ${DATABASE_MS} ms away`;
  return [
    {
      measure: `${PAYERS} payers on one wallet, through \`/v1/intents\`, PostgreSQL, one node`,
      result: `${near.rate.toFixed(0)}/s against SQLite's ${sqlite.rate.toFixed(0)}/s: ${(near.rate / sqlite.rate).toFixed(2)} times; none lost`,
      target: "0.5 times",
      met: near.rate / sqlite.rate >= 0.5,
    },
    costRow(near),
    {
      measure: `${farAway}, one node`,
      result: `${far.rate.toFixed(0)}/s; none lost`,
      target: "100/s",
      met: far.rate >= 100,
    },
    costRow(far),
    {
      measure: `${farAway}, three nodes`,
      result: `${threeFar.rate.toFixed(0)}/s: ${(threeFar.rate / far.rate).toFixed(2)} times one node's; none lost`,
      target: "100/s",
      met: threeFar.rate >= 100,
    },
    costRow(threeFar),
  ];
}

export async function postgres({ each = 6, rounds = 3, warmUp = 1 } = {}): Promise<Row[]> {
  const server = await startPostgres({ durable: true });
  const proxy = await startTcpProxy(server.url);
  const database = async (url: string) => (await createDatabase(url)).url;
  const rigs = [];
  try {
    rigs.push(await startPaying({}));
    rigs.push(await startPaying({ databaseUrl: await database(server.url) }));
    for (const nodes of [1, 3]) {
      rigs.push(await startPaying({ databaseUrl: await database(proxy.url), nodes, wallets: WALLETS }));
    }
    proxy.delayMs = DATABASE_MS;
    const postgresMs = await meterOf(server.url);
    const contenders = rigs.map((rig) => () => measure(rig, postgresMs, each));
    return rowsOf((await turnAbout(contenders, rounds, warmUp)).map(medians));
  } finally {
    await Promise.all(rigs.map((rig) => rig.stop()));
    await proxy.stop();
    await server.stop();
  }
}
