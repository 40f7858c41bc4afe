import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "@clavion/types/internal";
import { queryBuilder } from "../query-builder.js";
import { type Lock, type Store, type Tx, WRITE_FAILED } from "../store.js";
import { createSubscribers, runEffect } from "../subscribers.js";
import { asStorageError } from "../unavailable.js";
import { connectionConfig, QUERY_TIMEOUT_MS, toQueryResult } from "./connection.js";
import { createPool } from "./pool.js";
import { assertNotificationsArrive } from "./pooler-check.js";
import { Relay } from "./relay.js";
import { Session } from "./session.js";
import { Turnstile } from "./turnstile.js";

// Apart, so that writers waiting for locks leave room for reads. With the relay's, five nodes fit the default 100.
const WRITERS = 12;
const READERS = 6;
const MAX_DEADLOCKS = 5;

/** A transaction's place at the turnstile of its first exclusive lock, which it keeps when it is run again. */
interface Place {
  entered?: string;
  wanted?: string | undefined;
}

export async function openPostgres(url: string): Promise<Store> {
  const config = connectionConfig(url);
  await assertNotificationsArrive({ ...config, query_timeout: QUERY_TIMEOUT_MS });
  const subscribers = createSubscribers();
  const relay = new Relay(config, subscribers);
  await relay.start();
  const writers = createPool(config, WRITERS);
  const readers = createPool({ ...config, query_timeout: QUERY_TIMEOUT_MS }, READERS);
  const turnstile = new Turnstile();
  const running = new Set<Promise<unknown>>();
  let closed: Promise<unknown> | undefined;

  async function takeTurn(session: Session, place: Place, locks: readonly Lock[]): Promise<void> {
    const name = locks.find((lock) => typeof lock === "string");
    if (name === undefined || place.entered !== undefined) return;
    if (!session.begun) {
      await turnstile.enter(name);
    } else if (!turnstile.tryEnter(name)) {
      // Whoever queues must hold nothing, neither a connection nor a lock that PostgreSQL can't see it wait with.
      place.wanted = name;
      session.abandon(new Error("This transaction starts again when its turn comes"));
    }
    if (place.entered === undefined) place.entered = name;
    else turnstile.leave(name);
  }

  function openTx(session: Session, place: Place, effects: (() => void)[]): Tx {
    return {
      dialect: "postgres",
      db: queryBuilder("postgres", async ({ sql, parameters }) => toQueryResult(await session.query(sql, parameters))),
      async lock(...locks) {
        await takeTurn(session, place, locks);
        await session.lock(locks).catch((error: unknown) => Promise.reject(asStorageError(error)));
      },
      notify(channel, payload) {
        effects.push(() => {
          relay.send(channel, payload);
          subscribers.deliver(channel, payload);
        });
      },
      afterCommit: (effect) => void effects.push(effect),
    };
  }

  async function run<T>(work: (tx: Tx) => Promise<T>, place: Place, patient: boolean): Promise<T> {
    let renewed = false;
    for (let deadlocks = 0; ; ) {
      const session = new Session(writers, patient);
      const effects: (() => void)[] = [];
      try {
        const result = await work(openTx(session, place, effects));
        await session.commit();
        effects.forEach(runEffect);
        return result;
      } catch (error) {
        await session.rollback();
        if (place.wanted !== undefined) {
          await turnstile.enter(place.wanted);
          place.entered = place.wanted;
          place.wanted = undefined;
        } else if (session.deadlocked && ++deadlocks < MAX_DEADLOCKS) {
          await sleep(Math.random() * 20 * deadlocks);
        } else if (session.foundReadOnly && !renewed) {
          // A connection stays read-only after the spell has ended, or stays with a server that is no longer the primary.
          writers.renew();
          readers.renew();
          renewed = true;
        } else {
          if (hasCode(error, "storage_unavailable")) subscribers.deliver(WRITE_FAILED, "");
          if (hasCode(error, "storage_unavailable") && error.details.outcome === "unknown") {
            relay.sendGap();
            subscribers.reportGap();
          }
          throw error;
        }
      }
    }
  }

  return {
    dialect: "postgres",
    db: queryBuilder("postgres", async ({ sql, parameters }) => toQueryResult(await readers.query(sql, parameters))),
    async transaction(work, { patient = false } = {}) {
      const place: Place = {};
      const result = run(work, place, patient);
      running.add(result);
      try {
        return await result;
      } finally {
        running.delete(result);
        if (place.entered !== undefined) turnstile.leave(place.entered);
      }
    },
    subscribe: subscribers.subscribe,
    async close() {
      closed ??= Promise.allSettled(running).then(() => Promise.all([relay.close(), writers.end(), readers.end()]));
      await closed;
    },
  };
}
