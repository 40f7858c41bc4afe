import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "@clavion/types/internal";
import { queryBuilder } from "../query-builder.js";
import { type Lock, type Store, type Tx, WRITE_FAILED } from "../store.js";
import { createSubscribers, runEffect } from "../subscribers.js";
import { openTx } from "../transaction.js";
import { asStorageError } from "../unavailable.js";
import { connectionConfig, QUERY_TIMEOUT_MS } from "./connection.js";
import { createPool } from "./pool.js";
import { assertNotificationsArrive } from "./pooler-check.js";
import { Reads } from "./reads.js";
import { Relay } from "./relay.js";
import { Session } from "./session.js";
import { Turnstile } from "./turnstile.js";

// Apart from the readers' seven, so that waiting for locks holds up no read. With the relay's, five nodes fit the default 100.
const WRITERS = 11;
const MAX_DEADLOCKS = 5;

/** A transaction's place at the turnstile of its first exclusive lock, which it keeps when it is run again. */
interface Place {
  /** It has had its turn, or is queuing for it. */
  asked?: true;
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
  const readers = new Reads(config, renew);
  const turnstile = new Turnstile();
  const running = new Set<Promise<unknown>>();
  let closed: Promise<unknown> | undefined;

  function renew(): void {
    writers.renew();
    readers.renew();
  }

  /** It never waits, so that the locks are queued before any statement that is issued after them. */
  function takeTurn(session: Session, place: Place, locks: readonly Lock[]): void {
    const name = locks.find((lock) => typeof lock === "string");
    if (name === undefined || place.asked || !session.open) return;
    place.asked = true;
    if (turnstile.tryEnter(name)) {
      place.entered = name;
    } else if (session.begun) {
      // Whoever queues must hold nothing, neither a connection nor a lock that PostgreSQL can't see it wait with.
      place.wanted = name;
      session.abandon(new Error("This transaction starts again when its turn comes"));
    } else {
      session.waitFor(queue(place, name));
    }
  }

  async function queue(place: Place, name: string): Promise<void> {
    await turnstile.enter(name);
    place.entered = name;
  }

  function lock(session: Session, place: Place, locks: readonly Lock[]): Promise<void> {
    takeTurn(session, place, locks);
    return session.lock(locks).catch((error: unknown) => Promise.reject(asStorageError(error)));
  }

  function deliver(channel: string, payload: string): void {
    relay.send(channel, payload);
    subscribers.deliver(channel, payload);
  }

  async function run<T>(work: (tx: Tx) => Promise<T>, place: Place, patient: boolean): Promise<T> {
    let renewed = false;
    for (let deadlocks = 0; ; ) {
      const session = new Session(writers, patient);
      const effects: (() => void)[] = [];
      try {
        const tx = openTx({
          dialect: "postgres",
          execute: (statement) => session.query(statement),
          lock: (locks) => lock(session, place, locks),
          deliver,
          effects,
        });
        const result = await work(tx);
        tx.workspace.flush();
        await session.commit();
        await tx.workspace.answered();
        effects.forEach(runEffect);
        return result;
      } catch (error) {
        await session.rollback();
        if (place.wanted !== undefined) {
          await queue(place, place.wanted);
          place.wanted = undefined;
        } else if (session.deadlocked && ++deadlocks < MAX_DEADLOCKS) {
          await sleep(Math.random() * 20 * deadlocks);
        } else if ((session.foundReadOnly || session.outdated) && !renewed) {
          // A connection stays read-only after the spell has ended, or stays with a server that is no longer the primary.
          // And after a migration, every connection has statements that were prepared for the old tables.
          renew();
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
    db: queryBuilder("postgres", (statement) => readers.query(statement)),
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
