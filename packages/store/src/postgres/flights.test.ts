import { prepared, tables } from "@clavion/store";
import { sql } from "kysely";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { queryPostgres, startPgBouncer } from "../../../../tests/support/postgres.js";
import { freshLocation, openTestStoreAt } from "../../../../tests/support/stores.js";
import { startTcpProxy } from "../../../../tests/support/tcp-proxy.js";
import { MAX_PREPARED, PLAN_LIFE_MS } from "./statements.js";

const notes = {
  name: "test/001-notes",
  up: (tx) => sql`create table notes (body text unique) with (autovacuum_enabled = false)`.execute(tx.db),
};
const raw = (build) => prepared((reader, values) => ({ compile: () => build(values).compile(reader.db) }));
const add = prepared((tx, row) => tables(tx).insertInto("notes").values(row));
const find = prepared((reader, { body }) => tables(reader).selectFrom("notes").selectAll().where("body", "=", body));
const quotient = raw(({ by }) => sql`select 12 / ${by}::int as value`);
const addUnprepared = (tx, body) => sql`insert into notes values (${body})`.execute(tx.db);
const all = async (reader) => (await sql`select body from notes order by 1`.execute(reader.db)).rows.map((r) => r.body);
const until = (check) => vi.waitFor(check, { timeout: 30_000 });

/** A node behind a proxy, with a connection open in each pool, and another node. */
async function start() {
  const location = await freshLocation("postgres");
  const other = await openTestStoreAt(location, [notes]);
  const proxy = await startTcpProxy(location.databaseUrl, { uncounted: "clavion-relay" });
  onTestFinished(proxy.stop);
  const store = await openTestStoreAt({ ...location, databaseUrl: proxy.url }, [notes]);
  await Promise.all([store.transaction(all), quotient(store, { by: 1 })]);
  proxy.flights = 0;
  const admin = (statement) => queryPostgres(location.databaseUrl, statement);
  const waiting = async () =>
    (await admin("select 1 from pg_stat_activity where wait_event = 'advisory' and datname = current_database()"))
      .length;
  return { store, other, proxy, admin, waiting };
}

/** Takes the lock "wallet". The function that it gives writes a note and commits. */
async function holdWallet(store) {
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  let done: Promise<unknown>;
  await new Promise((taken) => {
    done = store.transaction(async (tx) => {
      taken(await tx.lock("wallet"));
      await released;
      void add(tx, { body: "held" });
    });
  });
  return () => {
    release();
    return done;
  };
}

const readUnderLock = async (tx) => {
  const [, found, bodies] = await Promise.all([
    tx.lock({ shared: "rights" }, "wallet"),
    find(tx, { body: "held" }),
    all(tx),
  ]);
  return [found, bodies];
};
const SEES_HOLDER = [[{ body: "held" }], ["held"]];

describe("a transaction", () => {
  it("takes one flight to lock and read, and one to write and commit", async () => {
    const { store, proxy, other } = await start();
    await store.transaction(async (tx) => {
      await readUnderLock(tx);
      expect(proxy.flights).toBe(1);
      void add(tx, { body: "a" });
      void addUnprepared(tx, "b");
    });
    expect([proxy.flights, await all(other)]).toEqual([2, ["a", "b"]]);
  });

  it("takes one flight in all if it awaits nothing, and none if it is empty", async () => {
    const { store, proxy, other } = await start();
    await store.transaction(async () => {});
    await store.transaction(async (tx) => void addUnprepared(tx, "a"));
    expect([proxy.flights, await all(other)]).toEqual([1, ["a"]]);
  });

  it("runs a flight in order, and gives each statement its own answer", async () => {
    const { store } = await start();
    const body = "a";
    const answers = await store.transaction((tx) =>
      Promise.all([find(tx, { body }), add(tx, { body }), quotient(tx, { by: 4 }), find(tx, { body })]),
    );
    expect(answers).toEqual([[], [], [{ value: 3 }], [{ body }]]);
  });

  it("reads what another node's holder of the lock committed", async () => {
    const { store, other, proxy, waiting } = await start();
    const release = await holdWallet(other);
    const reading = store.transaction(readUnderLock);
    await until(async () => expect(await waiting()).toBe(1));
    await release();
    expect([await reading, proxy.flights]).toEqual([SEES_HOLDER, 2]);
  });

  it("sends nothing while it queues at the turnstile, and then one flight", async () => {
    const { store, proxy, admin } = await start();
    const release = await holdWallet(store);
    const reading = store.transaction(readUnderLock);
    await admin("select pg_sleep(0.05)");
    expect(proxy.flights).toBe(1);
    await release();
    expect([await reading, proxy.flights]).toEqual([SEES_HOLDER, 4]);
  });

  it("reads nothing without the lock when it has to start again", async () => {
    const { store } = await start();
    const release = await holdWallet(store);
    const seen = [];
    const reading = store.transaction(async (tx) => {
      await all(tx);
      void tx.lock("wallet");
      seen.push(await find(tx, { body: "held" }).catch(() => "refused"));
    });
    await until(() => expect(seen).toEqual(["refused"]));
    await release();
    await reading;
    expect(seen).toEqual(["refused", [{ body: "held" }]]);
  });

  it("reports a lock as held only when it is, however often it is asked for", async () => {
    const { store, other, waiting } = await start();
    const release = await holdWallet(other);
    const held = vi.fn();
    const asking = store.transaction((tx) => Promise.all([tx.lock("wallet"), tx.lock("wallet").then(held)]));
    await until(async () => expect(await waiting()).toBe(1));
    expect(held).not.toHaveBeenCalled();
    await Promise.all([release(), asking]);
  });

  it("fails with the error of a write that went with the commit, and does nothing", async () => {
    const { store, admin } = await start();
    await admin("create sequence runs");
    const effect = vi.fn();
    const failing = store.transaction(async (tx) => {
      tx.afterCommit(effect);
      await add(tx, { body: "same" });
      void add(tx, { body: "same" });
      void sql`select nextval('runs')`.execute(tx.db);
    });
    await expect(failing).rejects.toThrow("duplicate key");
    expect([await all(store), effect.mock.calls]).toEqual([[], []]);
    expect(await admin("select is_called from runs")).toEqual([{ is_called: false }]);
  });

  it("drops its unsent statements when the work throws, and takes none afterwards", async () => {
    const { store } = await start();
    let leaked: unknown;
    const failing = store.transaction(async (tx) => {
      leaked = tx;
      void addUnprepared(tx, "a");
      throw new Error("changed my mind");
    });
    await expect(failing).rejects.toThrow("changed my mind");
    await expect(add(leaked, { body: "late" })).rejects.toThrow("has ended");
    await expect(leaked.lock("wallet")).rejects.toThrow("has ended");
    expect(await store.transaction(readUnderLock)).toEqual([[], []]);
  });

  it("keeps a text of several statements inside the transaction", async () => {
    const { store } = await start();
    const script = (tx) => sql`insert into notes values ('a'); insert into notes values ('b')`.execute(tx.db);
    const failing = store.transaction((tx) => Promise.all([script(tx), addUnprepared(tx, "b")]));
    await expect(failing).rejects.toThrow("duplicate key");
    expect(await all(store)).toEqual([]);
    await store.transaction(async (tx) => void script(tx));
    expect(await all(store)).toEqual(["a", "b"]);
  });

  it("has its time limits, which `patient` lifts", async () => {
    const { store } = await start();
    const limit = async (tx) => (await sql`show lock_timeout`.execute(tx.db)).rows[0].lock_timeout;
    expect([await store.transaction(limit), await store.transaction(limit, { patient: true })]).toEqual(["15s", "0"]);
  });
});

describe("a prepared statement", () => {
  const kept = async (tx) => (await sql`select statement from pg_prepared_statements`.execute(tx.db)).rows;

  it("gives way to others past the limit, and still works", async () => {
    const { store } = await start();
    const numbers = [...Array(MAX_PREPARED + 50).keys()];
    const queries = numbers.map((number) => raw(() => sql`select ${sql.lit(number)} as ${sql.id(`n${number}`)}`));
    for (let round = 0; round < 2; round++) {
      const answers = await store.transaction((tx) => Promise.all(queries.map((query) => query(tx, {}))));
      expect(answers).toEqual(numbers.map((number) => [{ [`n${number}`]: number }]));
    }
    expect(await store.transaction(kept)).toHaveLength(MAX_PREPARED);
  });

  it("works after the flight that was to prepare it failed", async () => {
    const { store } = await start();
    const both = (by) => store.transaction((tx) => Promise.all([quotient(tx, { by }), find(tx, { body: "a" })]));
    await expect(both(0)).rejects.toThrow("division by zero");
    expect(await both(6)).toEqual([[{ value: 2 }], []]);
  });

  it("stops scanning a table that has grown since it was planned", async () => {
    const { store, admin } = await start();
    await admin("insert into notes values ('a'); analyze notes");
    const scans = raw(
      ({ body }) => sql`select pg_stat_get_xact_numscans('notes'::regclass) as count,
        (select count(*) from notes where body = ${body}) as found`,
    );
    // The counter only compares within one flight.
    const scansOf = async (reader) => {
      const [[before], [after]] = await Promise.all([scans(reader, { body: "a" }), scans(reader, { body: "a" })]);
      return after.count - before.count;
    };
    const both = async () => [await store.transaction(scansOf), await scansOf(store)];
    const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now());
    onTestFinished(() => clock.mockRestore());
    for (let round = 0; round < 5; round++) await both();
    await admin("insert into notes select generate_series(1, 20000)");
    expect(await both()).toEqual([1, 1]);
    clock.mockReturnValue(performance.now() + PLAN_LIFE_MS + 1);
    expect(await both()).toEqual([0, 0]);
  });

  it("outlives another node's migration", async () => {
    const { store, admin } = await start();
    const inTransaction = () => store.transaction((tx) => find(tx, { body: "1" }));
    const outside = () => find(store, { body: "1" });
    await store.transaction((tx) => add(tx, { body: "1" }));
    const row = { body: "1" };
    for (const [index, read] of [inTransaction, outside].entries()) {
      await Promise.all([inTransaction(), inTransaction(), outside()]);
      await admin(`alter table notes add column added${index} integer default 7`);
      row[`added${index}`] = 7;
      expect(await Promise.all([read(), read()])).toEqual([[row], [row]]);
    }
    await store.transaction((tx) => add(tx, { body: "2" }));
    await admin("alter table notes alter column body type integer using body::integer");
    await store.transaction(async (tx) => void add(tx, { body: "3" }));
    expect(await all(store)).toEqual([1, 2, 3]);
  });

  it("is not mistaken for one that a pooler's earlier client left behind", async () => {
    const location = await freshLocation("postgres");
    const bouncer = await startPgBouncer(location.databaseUrl, "session", ["server_reset_query ="]);
    onTestFinished(bouncer.stop);
    const leaveBehind = [0, 1, 2].map((slot) => `prepare clavion_${slot} as select 'theirs';`).join("");
    await Promise.all(Array.from({ length: 6 }, () => queryPostgres(bouncer.url, `${leaveBehind} select pg_sleep(1)`)));
    const store = await openTestStoreAt({ ...location, databaseUrl: bouncer.url }, []);
    expect(await store.transaction(kept)).toContainEqual({ statement: expect.stringContaining("theirs") });
    expect(await store.transaction((tx) => quotient(tx, { by: 3 }))).toEqual([{ value: 4 }]);
    expect(await quotient(store, { by: 4 })).toEqual([{ value: 3 }]);
  });
});

describe("prepared reads outside a transaction", () => {
  it("share one flight", async () => {
    const { store, proxy } = await start();
    const divisors = Array.from({ length: 100 }, (_, index) => index + 1);
    const answers = await Promise.all(divisors.map((by) => quotient(store, { by })));
    expect([answers, proxy.flights]).toEqual([divisors.map((by) => [{ value: Math.floor(12 / by) }]), 1]);
  });

  it("fail one by one", async () => {
    const { store } = await start();
    const answers = await Promise.all([1, 0, 2, 0, 3].map((by) => quotient(store, { by }).catch(({ code }) => code)));
    expect(answers).toEqual([[{ value: 12 }], "22012", [{ value: 6 }], "22012", [{ value: 4 }]]);
  });

  it("pass any number of slow searches", async () => {
    const { store, other, waiting } = await start();
    const search = () => sql`select pg_advisory_xact_lock_shared(1)`.execute(store.db);
    let searches: Promise<unknown>[];
    await other.transaction(async (tx) => {
      await sql`select pg_advisory_xact_lock(1)`.execute(tx.db);
      searches = Array.from({ length: 20 }, search);
      await until(async () => expect(await waiting()).toBe(4));
      expect(await quotient(store, { by: 2 })).toEqual([{ value: 6 }]);
    });
    await Promise.all(searches);
  });
});
