import { setImmediate as nextTurn } from "node:timers/promises";
import type pg from "pg";
import type { Statement } from "../statement.js";
import { type Answer, type Encoded, encode, isRefusal, type Outcome } from "./flight.js";
import { type Connection, createPool, type Pool } from "./pool.js";

const SHARED_CONNECTIONS = 3;
const SINGLE_CONNECTIONS = 4;
const MAX_TRIES = 3;

interface Read {
  readonly statement: Encoded;
  tries: number;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/**
 * Reads outside a transaction. Prepared ones, which are the quick look-ups of the payment path, share flights.
 * Any other may be a slow search, and has a connection to itself, from another pool.
 */
export class Reads {
  readonly #shared: Pool;
  readonly #single: Pool;
  readonly #onOutdated: () => void;
  /** Those that take the next shared flight. */
  #boarding: Read[] | undefined;
  readonly #flights = new Set<Promise<void>>();

  constructor(config: pg.ClientConfig, onOutdated: () => void) {
    this.#shared = createPool(config, SHARED_CONNECTIONS);
    this.#single = createPool(config, SINGLE_CONNECTIONS);
    this.#onOutdated = onOutdated;
  }

  query(statement: Statement): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const read = { statement: encode(statement), tries: 0, resolve, reject };
      if (statement.reused) this.#board(read);
      else this.#track(this.#sendAlone(read.statement).then(resolve, reject));
    });
  }

  renew(): void {
    this.#shared.renew();
    this.#single.renew();
  }

  async end(): Promise<void> {
    while (this.#flights.size > 0) await Promise.all(this.#flights);
    await Promise.all([this.#shared.end(), this.#single.end()]);
  }

  #track(flight: Promise<void>): void {
    this.#flights.add(flight);
    void flight.then(() => this.#flights.delete(flight));
  }

  async #sendAlone(statement: Encoded): Promise<Answer> {
    const connection = await this.#single.borrow();
    const { answers, error } = await connection.send([statement]);
    connection.release();
    if (error) throw error;
    return answers[0] as Answer;
  }

  #board(read: Read): void {
    if (this.#boarding) {
      this.#boarding.push(read);
      return;
    }
    this.#boarding = [read];
    this.#track(this.#sendTogether(this.#boarding));
  }

  /** `reads` grows until there is a connection for them. */
  async #sendTogether(reads: readonly Read[]): Promise<void> {
    let connection: Connection;
    try {
      await nextTurn();
      connection = await this.#shared.borrow();
    } catch (error) {
      for (const read of reads) read.reject(error);
      return;
    } finally {
      this.#boarding = undefined;
    }
    const upkeep = connection.upkeep();
    const outcome = await connection.send([...upkeep, ...reads.map(({ statement }) => statement)]);
    if (outcome.outdated) this.#onOutdated();
    connection.release();
    const answers = outcome.answers.slice(upkeep.length);
    for (const [index, answer] of answers.entries()) reads[index]?.resolve(answer);
    this.#recover(reads.slice(answers.length), outcome);
  }

  /** One read's failure is its own: those behind it have not run, and take the next flight. */
  #recover(unanswered: readonly Read[], { error, outdated }: Outcome): void {
    const [failed, ...skipped] = unanswered;
    if (!failed) return;
    if (!isRefusal(error)) {
      for (const read of unanswered) read.reject(error);
      return;
    }
    // A flight holds its tables until it ends, so it can deadlock with a migration.
    if ((outdated || error.code === "40P01") && ++failed.tries < MAX_TRIES) this.#board(failed);
    else failed.reject(error);
    for (const read of skipped) this.#board(read);
  }
}
