import { setTimeout as sleep } from "node:timers/promises";
import { openSqlite, sqliteFile } from "@clavion/store";
import { buildIntent } from "@clavion/types/client";
import { sql } from "kysely";
import { startMarket } from "../support/sellers.js";
import type { World } from "../support/world.js";
import { grantPurchases } from "./purchase.js";
import { PAYEE, type Row, startRig } from "./rig.js";

export const TARGETS = { payment: 5000, purchase: 3000 };
export type Kind = keyof typeof TARGETS;

/** These hold the newest rows only, so they don't grow with the number of payments. They are reported apart. */
export const BUFFERS = {
  audit_events: { rows: 1000 + 512 },
  events: { rows: 5002 },
};
const WARM_UP = 20;
const PAYERS = 10;

async function rowsOf(store, query) {
  return (await query.execute(store.db)).rows;
}

async function until(what: string, holds: () => Promise<boolean>) {
  for (const giveUpAt = Date.now() + 120_000; !(await holds()); await sleep(200)) {
    if (Date.now() > giveUpAt) throw new Error(`Gave up waiting until ${what}`);
  }
}

/** Whole pages by table, with its indexes. */
async function survey(store) {
  const pages = sql`select tbl_name as name, sum(pgsize) as bytes from dbstat join sqlite_master using (name) group by tbl_name`;
  const [counts] = await rowsOf(
    store,
    sql`select (select max(id) from audit_events) as logged, (select max(last_id) from audit_blocks) as packed,
      (select count(*) from audit_events) as audit_events, (select count(*) from events) as events`,
  );
  return { ...counts, bytes: Object.fromEntries((await rowsOf(store, pages)).map(({ name, bytes }) => [name, bytes])) };
}

async function payments(world: World, client) {
  let amount = 10n ** 12n;
  const action = () => ({ type: "transfer_native", to: PAYEE, amount: String(++amount) }) as const;
  return {
    payers: PAYERS,
    once: () => client.submitIntent(buildIntent({ walletAddress: world.wallet, action: action() })),
    close: async () => {},
  };
}

async function purchases(world: World, client) {
  const market = await startMarket(world.devnet);
  const seller = await market.seller("x402-v2");
  async function once() {
    const reply = await client.fetch(seller.url);
    const body = await reply.text();
    if (!reply.ok) throw new Error(`The seller answered ${reply.status}: ${body}`);
  }
  // The seller settles from one account.
  return { payers: 1, once, close: () => market.close() };
}

/**
 * What one more payment or purchase adds to a daemon's SQLite file once it is final: the growth of every table over
 * `count` of them. The audit log counts at its packed size, for every event that they wrote.
 */
export async function storedBytes(kind: Kind, count: number) {
  const { world, clients, stop } = await startRig(kind === "purchase" ? { prepare: grantPurchases } : {});
  const store = openSqlite(sqliteFile(world.env.CLAVION_HOME));
  let work: Awaited<ReturnType<typeof payments>> | undefined;
  try {
    work = await (kind === "payment" ? payments : purchases)(world, clients[0]);
    let done = 0;
    async function run(more: number) {
      const goal = done + more;
      async function payer() {
        while (done < goal) {
          done++;
          await work.once();
        }
      }
      await Promise.all(Array.from({ length: work.payers }, payer));
      const settled = sql`select count(*) as count from intents where state = 'confirmed' and final = 1`;
      await until("all are final", async () => (await rowsOf(store, settled))[0].count === goal);
    }
    await run(WARM_UP);
    const before = await survey(store);
    await run(count);
    await until("the daemon has packed and pruned", async () => {
      const { logged, packed, events } = await survey(store);
      return logged - packed < BUFFERS.audit_events.rows && events <= BUFFERS.events.rows;
    });
    const after = await survey(store);
    if (!after.packed) throw new Error(`${count} are too few to fill a block of audit events`);

    const eventsEach = (after.logged - before.logged) / count;
    const byTable: Record<string, number> = {};
    for (const [table, bytes] of Object.entries<number>(after.bytes)) {
      if (table in BUFFERS) continue;
      const isPacked = table.startsWith("audit_block");
      const each = isPacked ? (bytes / after.packed) * eventsEach : (bytes - before.bytes[table]) / count;
      if (each !== 0) byTable[table] = Math.round(each);
    }
    const sum = (prefix: string) =>
      Object.entries(byTable).reduce((total, [table, each]) => total + (table.startsWith(prefix) ? each : 0), 0);
    const buffers = Object.entries(BUFFERS).map(([table, { rows }]) => ({
      table,
      rows: after[table],
      bytesWhenFull: Math.round((after.bytes[table] / after[table]) * rows),
    }));
    return { each: sum(""), audit: sum("audit_"), byTable, buffers };
  } finally {
    await store.close();
    await work?.close();
    await stop();
  }
}

export async function bytes(): Promise<Row[]> {
  const COUNT = 2000;
  const rows: Row[] = [];
  for (const kind of ["payment", "purchase"] as const) {
    const { each, byTable, buffers } = await storedBytes(kind, COUNT);
    const tables = Object.entries(byTable).toSorted((a, b) => b[1] - a[1]);
    rows.push(
      {
        measure: `Bytes stored per ${kind}, over ${COUNT}`,
        result: `${each}: ${tables.map(([table, bytes]) => `${table} ${bytes}`).join(", ")}`,
        target: `${TARGETS[kind]}`,
        met: each <= TARGETS[kind],
      },
      {
        measure: "Besides, the buffers of the newest rows, when full",
        result: buffers.map(({ table, bytesWhenFull }) => `${table} ${(bytesWhenFull / 1e6).toFixed(1)} MB`).join(", "),
        target: "",
        met: undefined,
      },
    );
  }
  return rows;
}
