import { once } from "node:events";
import { connect, createServer } from "node:net";
import { inspect } from "node:util";
import { openStore } from "@clavion/store";
import { sql } from "kysely";
import { expect, it, onTestFinished, vi } from "vitest";
import { queryPostgres } from "../../../../tests/support/postgres.js";
import { freshLocation, openTestStoreAt } from "../../../../tests/support/stores.js";

const notes = { name: "test/001-notes", up: (tx) => sql`create table notes (body text unique)`.execute(tx.db) };
const add = (tx, body) => sql`insert into notes values (${body})`.execute(tx.db);
const all = async (store) => (await sql`select body from notes order by 1`.execute(store.db)).rows.map((r) => r.body);
const until = (check) => vi.waitFor(check, { timeout: 30_000 });

async function twoNodes() {
  const location = await freshLocation("postgres");
  return [await openTestStoreAt(location, [notes]), await openTestStoreAt(location, [notes]), location];
}

function latch() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

async function hold(store, lock) {
  const [taken, released] = [latch(), latch()];
  const done = store.transaction(async (tx) => {
    await tx.lock(lock);
    taken.open();
    await released.opened;
  });
  await taken.opened;
  return () => {
    released.open();
    return done;
  };
}

const waiters = async (store) =>
  (
    await sql`select 1 from pg_stat_activity where wait_event = 'advisory' and datname = current_database()`.execute(
      store.db,
    )
  ).rows.length;

function listen(store) {
  const heard = [];
  store.subscribe("notes", (payload) => heard.push(payload));
  return heard;
}

/** A node whose connections pass through here. */
async function nodeBehindProxy(location) {
  const url = new URL(location.databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const proxy = { sent: "", loseCommitReply: false, down: false, sockets: new Set() };
  const server = createServer((near) => {
    if (proxy.down) return void near.destroy();
    const far = connect(target);
    for (const socket of [near, far]) proxy.sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
    near.on("data", (chunk) => {
      proxy.sent += chunk;
      if (proxy.loseCommitReply && chunk.includes("commit\0"))
        far
          .unpipe(near)
          .once("data", () => near.destroy())
          .resume();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    proxy.down = true;
    for (const socket of proxy.sockets) socket.destroy();
  };
  onTestFinished(() => void server.close(cut()));
  url.port = server.address().port;
  return { proxy, cut, store: await openTestStoreAt({ ...location, databaseUrl: url.href }, [notes]) };
}

it("lets shared holders pass each other, and makes an exclusive one wait", async () => {
  const [a, b] = await twoNodes();
  const release = await hold(a, { shared: "rights" });
  await b.transaction((tx) => tx.lock({ shared: "rights" }));
  const exclusive = b.transaction((tx) => tx.lock("rights"));
  await until(async () => expect(await waiters(a)).toBe(1));
  await release();
  await exclusive;
});

it("serves other wallets and reads while many transactions queue for one wallet", async () => {
  const [a, b] = await twoNodes();
  const release = await hold(a, "wallet:busy");
  const queued = Array.from({ length: 60 }, (_, index) =>
    b.transaction(async (tx) => {
      if (index % 2) await tx.lock({ shared: "rights" });
      await tx.lock("wallet:busy");
      await add(tx, `busy ${index}`);
    }),
  );
  await until(async () => expect(await waiters(b)).toBe(1));
  await b.transaction(async (tx) => {
    await tx.lock({ shared: "rights" }, "wallet:other");
    await add(tx, "other");
  });
  expect(await all(b)).toEqual(["other"]);
  await release();
  await Promise.all(queued);
  expect(await all(b)).toHaveLength(61);
});

it("sends no query for a lock that it holds", async () => {
  const { store, proxy } = await nodeBehindProxy(await freshLocation("postgres"));
  proxy.sent = "";
  await store.transaction(async (tx) => {
    await tx.lock({ shared: "rights" }, "wallet");
    await tx.lock({ shared: "rights" }, "wallet", { shared: "wallet" });
  });
  const lockKeys = proxy.sent.match(/\d{15,}/g);
  expect(lockKeys).toHaveLength(2);
});

it("runs the loser of a deadlock again, with its effects once", async () => {
  const [a, b] = await twoNodes();
  const taken = { x: latch(), y: latch() };
  const committed = vi.fn();
  let runs = 0;
  const cross = (store, first, second) =>
    store.transaction(async (tx) => {
      runs++;
      tx.afterCommit(committed);
      await tx.lock(first);
      await add(tx, first);
      taken[first].open();
      await taken[second].opened;
      await tx.lock(second);
    });
  await Promise.all([cross(a, "x", "y"), cross(b, "y", "x")]);
  expect([runs, committed.mock.calls.length, await all(a)]).toEqual([3, 2, ["x", "y"]]);
});

it("takes a wallet back from a node that hangs", async () => {
  const [a, b] = await twoNodes();
  const release = await hold(a, "wallet");
  await b.transaction((tx) => tx.lock("wallet"));
  await expect(release()).rejects.toMatchObject({ code: "storage_unavailable" });
  await a.transaction((tx) => add(tx, "back"));
  expect(await all(b)).toEqual(["back"]);
});

it("never reports a commit after a statement failed, even if the work caught it", async () => {
  const [store] = await twoNodes();
  const swallowing = store.transaction(async (tx) => {
    await add(tx, "same");
    await add(tx, "same").catch(() => {});
  });
  await expect(swallowing).rejects.toThrow("duplicate key");
  expect(await all(store)).toEqual([]);
});

it("tells every node once, in order, repeats included", async () => {
  const [a, b] = await twoNodes();
  const heard = [listen(a), listen(b)];
  const payloads = ["same", "same", "", "two\nlines é", "x".repeat(4000)];
  await a.transaction(async (tx) => {
    for (const payload of payloads) tx.notify("notes", payload);
  });
  await until(() => expect(heard[1]).toEqual(payloads));
  await b.transaction(async (tx) => tx.notify("notes", "last"));
  await until(() =>
    expect(heard).toEqual([
      [...payloads, "last"],
      [...payloads, "last"],
    ]),
  );
});

it("gathers the notifications of transactions that follow each other closely", async () => {
  const location = await freshLocation("postgres");
  const heard = listen(await openTestStoreAt(location, [notes]));
  const { store, proxy } = await nodeBehindProxy(location);
  const payloads = Array.from({ length: 200 }, (_, index) => String(index));
  const start = performance.now();
  for (const payload of payloads) {
    await store.transaction((tx) => add(tx, payload).then(() => tx.notify("notes", payload)));
  }
  await until(() => expect(heard).toEqual(payloads));
  // However slow the machine is, batches are 20 ms apart, less a timer's rounding.
  expect(proxy.sent.match(/pg_notify/g).length).toBeLessThanOrEqual(1 + (performance.now() - start) / 18);
});

it("reports a gap on both sides of a lost connection, and carries on", async () => {
  const location = await freshLocation("postgres");
  const steady = await openTestStoreAt(location, [notes]);
  const { store, proxy, cut } = await nodeBehindProxy(location);
  const [there, here] = [listen(steady), listen(store)];
  cut();
  await until(() => expect(there).toEqual([undefined]));
  await expect(all(store)).rejects.toThrow("PostgreSQL can't be reached.");
  proxy.down = false;
  await until(() => expect(here).toEqual([undefined]));
  await steady.transaction(async (tx) => tx.notify("notes", "again"));
  await until(() => expect(here).toEqual([undefined, "again"]));
});

it.each([
  ["alone", (tx) => add(tx, "made")],
  ["with a write", async (tx) => void add(tx, "made")],
])("says so when it can't know whether a commit was made, sent %s", async (_, work) => {
  const location = await freshLocation("postgres");
  const { store, proxy } = await nodeBehindProxy(location);
  const heard = listen(store);
  proxy.loseCommitReply = true;
  await expect(store.transaction(work)).rejects.toMatchObject({
    code: "storage_unavailable",
    details: { outcome: "unknown" },
  });
  expect(await queryPostgres(location.databaseUrl, "select body from notes")).toEqual([{ body: "made" }]);
  expect(heard).toEqual([undefined]);
});

it("names what is wrong with a URL, and never its password", async () => {
  const { folder, databaseUrl } = await freshLocation("postgres");
  const { host, password } = new URL(databaseUrl);
  for (const [url, cause] of [
    [`postgres://clavion:hunter2@${host}/postgres`, "refused the user or password"],
    [`postgres://clavion:${password}@${host}/absent`, "does not exist"],
    [`postgres://clavion:hunter2#x@${host}/postgres`, "not a PostgreSQL URL"],
    [`mysql://clavion:hunter2@${host}/postgres`, "not a PostgreSQL URL"],
    [`${databaseUrl}?sslmode=verify-full`, "does not support SSL"],
  ]) {
    const error = await openStore({ folder, databaseUrl: url }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "storage_unavailable", message: expect.stringContaining(cause) });
    expect(inspect(error, { depth: 9 })).not.toMatch(new RegExp(`hunter2|${password}`));
  }
});
