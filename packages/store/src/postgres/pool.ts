import pg from "pg";
import { QUERY_TIMEOUT_MS } from "./connection.js";
import { type Encoded, Flight, isRefusal, type Outcome } from "./flight.js";
import { PreparedStatements } from "./statements.js";

const DISCARD_PLANS: Encoded = { sql: "discard plans", parameters: [] };

/** A connection of a pool. It has one flight in the air at a time. */
export class Connection {
  readonly #client: pg.PoolClient;
  readonly #prepared = new PreparedStatements();
  /** One timer serves all flights. */
  readonly #watchdog = setTimeout(() => this.#watched?.handleError(new Error("Query read timeout")), QUERY_TIMEOUT_MS);
  #watched: Flight | undefined;
  #fault: Error | undefined;

  constructor(client: pg.PoolClient) {
    this.#client = client;
    this.#watchdog.unref();
    // An unheard error event would end the process.
    client.on("error", (error) => {
      this.#fault ??= error;
    });
  }

  /** Why it can't be used any more. */
  get fault(): Error | undefined {
    return this.#fault;
  }

  /** What should go before the statements of whoever has just borrowed it. */
  upkeep(): Encoded[] {
    return this.#prepared.plansExpired() ? [DISCARD_PLANS] : [];
  }

  /** Never rejects. */
  send(statements: readonly Encoded[], patient = false): Promise<Outcome> {
    return new Promise((resolve) => {
      const flight = new Flight(this.#client, this.#prepared, statements, (outcome) => {
        this.#watched = undefined;
        if (!isRefusal(outcome.error)) this.#fault ??= outcome.error;
        resolve(outcome);
      });
      if (!patient) {
        this.#watched = flight;
        this.#watchdog.refresh();
      }
      this.#client.query(flight);
    });
  }

  release(hangUp = false): void {
    this.#client.release(hangUp || this.#fault !== undefined);
  }
}

export interface Pool {
  /** The caller releases it. */
  borrow(): Promise<Connection>;
  /** No connection that is open now is lent again. */
  renew(): void;
  end(): Promise<void>;
}

export function createPool(config: pg.ClientConfig, max: number): Pool {
  let current = new WeakMap<pg.PoolClient, Connection>();
  const pool = new pg.Pool({ ...config, max, idleTimeoutMillis: 60_000 })
    .on("error", () => {})
    .on("connect", (client) => current.set(client, new Connection(client)));

  return {
    async borrow() {
      for (;;) {
        const client = await pool.connect();
        const connection = current.get(client);
        if (connection) return connection;
        client.release(true);
      }
    },
    renew() {
      current = new WeakMap();
    },
    end: () => pool.end(),
  };
}
