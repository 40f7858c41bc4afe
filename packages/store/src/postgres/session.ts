import { hash } from "node:crypto";
import type { Statement } from "../statement.js";
import type { Lock } from "../store.js";
import { asStorageError, commitUnknown } from "../unavailable.js";
import { type Answer, type Encoded, encode, isRefusal, isScript } from "./flight.js";
import type { Connection, Pool } from "./pool.js";

const BEGIN: Encoded = { sql: "begin isolation level read committed", parameters: [] };
const COMMIT: Encoded = { sql: "commit", parameters: [] };
const ROLLBACK: Encoded = { sql: "rollback", parameters: [] };

function setLocal(settings: Record<string, string>): Encoded {
  const calls = Object.entries(settings).map(([name, value]) => `set_config('${name}', '${value}', true)`);
  return { sql: `select ${calls.join(", ")}`, parameters: [], reused: true };
}

// A node that hangs inside a transaction is cut off before those who wait for its locks give up.
const LIMITS = setLocal({ idle_in_transaction_session_timeout: "10s", lock_timeout: "15s" });
const PATIENT_LIMITS = setLocal({
  idle_in_transaction_session_timeout: "5min",
  lock_timeout: "0",
  statement_timeout: "0",
});

/** Takes them in the order of the arrays. */
const TAKE_LOCKS = `select case when exclusive then pg_advisory_xact_lock(key) else pg_advisory_xact_lock_shared(key) end
  from unnest($1::bigint[], $2::boolean[]) as wanted(key, exclusive)`;

function lockStatement(locks: readonly (readonly [name: string, exclusive: boolean])[]): Statement {
  const keys = locks.map(([name]) => hash("sha256", name, "buffer").readBigUInt64BE() >> 1n);
  const kinds = locks.map(([, exclusive]) => exclusive);
  return { sql: TAKE_LOCKS, parameters: [`{${keys.join()}}`, `{${kinds.join()}}`], reused: true };
}

/** Resolves once all code that waits for nothing has run. Kysely hands a statement over some promises after its call. */
function afterMicrotasks(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

const ignore = (): void => {};

interface Waiting {
  readonly statement: Encoded;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/**
 * One try at a transaction. Statements queue here in order, and all that have gathered go out in one flight.
 * It takes a connection only for its first flight.
 */
export class Session {
  readonly #pool: Pool;
  readonly #patient: boolean;
  /** Whether each lock held, or asked for, is exclusive. */
  readonly #held = new Map<string, boolean>();
  #lastLock: Promise<unknown> = Promise.resolve();
  #queue: Waiting[] = [];
  #sending: Promise<void> | undefined;
  #turn: Promise<void> | undefined;
  /** Set when the work has returned or thrown. It resolves when its last statements have arrived. */
  #ending: Promise<void> | undefined;
  #connection: Connection | undefined;
  #failure: unknown;
  #outdated = false;
  #commit: "unsent" | "unknown" | "made" = "unsent";
  #over = false;
  #begun = false;

  constructor(pool: Pool, patient: boolean) {
    this.#pool = pool;
    this.#patient = patient;
  }

  /** Whether it has, or has asked for, a connection. */
  get begun(): boolean {
    return this.#begun;
  }

  /** Whether it still takes statements. */
  get open(): boolean {
    return !this.#over && !this.#failure;
  }

  get deadlocked(): boolean {
    return isRefusal(this.#failure) && this.#failure.code === "40P01";
  }

  get foundReadOnly(): boolean {
    return isRefusal(this.#failure) && this.#failure.code === "25006";
  }

  /** It failed on a statement that was prepared before a migration. */
  get outdated(): boolean {
    return this.#outdated;
  }

  /** Makes every statement that is still unsent fail, and the commit too, even if the work catches this. */
  abandon(reason: unknown): void {
    this.#failure ??= reason;
  }

  /** Sends nothing before `turn` has come. Only for a session that has not begun. */
  waitFor(turn: Promise<void>): void {
    this.#turn = turn.catch((error: unknown) => this.abandon(error));
  }

  /** If it fails after the work has ended, the transaction reports that, and this promise never settles. */
  query(statement: Statement): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#over) throw new Error("This transaction has ended");
      try {
        this.#enqueue({ statement: encode(statement), resolve, reject });
      } catch (error) {
        this.abandon(error);
        if (!this.#ending) reject(error);
      }
    });
  }

  async lock(locks: readonly Lock[]): Promise<void> {
    if (this.#over) throw new Error("This transaction has ended");
    if (this.#failure) throw this.#failure;
    const wanted: [string, boolean][] = [];
    for (const lock of locks) {
      const [name, exclusive] = typeof lock === "string" ? [lock, true] : [lock.shared, false];
      const held = this.#held.get(name);
      if (held === true || held === exclusive) continue;
      this.#held.set(name, exclusive);
      wanted.push([name, exclusive]);
    }
    if (wanted.length > 0) this.#lastLock = this.query(lockStatement(wanted));
    await this.#lastLock;
  }

  /** The statements that are still unsent go with it. */
  async commit(): Promise<void> {
    await this.#end(() => {
      if (this.#begun || this.#queue.length > 0) this.#enqueue({ statement: COMMIT, resolve: ignore, reject: ignore });
    });
    if (this.#commit === "unknown") throw commitUnknown(this.#failure);
    if (this.#commit !== "made" && this.#failure) throw asStorageError(this.#failure);
    this.#connection?.release();
    this.#connection = undefined;
  }

  async rollback(): Promise<void> {
    await this.#end(() => this.abandon(new Error("This transaction has ended")));
    const connection = this.#connection;
    if (!connection) return;
    this.#connection = undefined;
    // After a timeout the rollback would only queue behind the statement. Hanging up rolls back too.
    const failure = connection.fault ?? (await connection.send([ROLLBACK], this.#patient)).error;
    connection.release(failure !== undefined);
  }

  async #end(lastStep: () => void): Promise<void> {
    this.#ending ??= afterMicrotasks().then(() => {
      this.#over = true;
      lastStep();
    });
    await this.#ending;
    await this.#sending;
  }

  #enqueue(waiting: Waiting): void {
    this.#queue.push(waiting);
    this.#sending ??= this.#sendAll();
  }

  async #sendAll(): Promise<void> {
    while (this.#queue.length > 0) {
      await afterMicrotasks();
      const opening = this.#begun ? [] : await this.#connect();
      if (this.#ending) await this.#ending;
      this.#failure ??= this.#connection?.fault;
      if (this.#connection && !this.#failure) await this.#sendFlight(this.#connection, opening);
      if (!this.#failure) continue;
      const failed = this.#queue.splice(0);
      // Once the work has ended nobody awaits them, and a rejection would go unhandled.
      if (!this.#ending) for (const { reject } of failed) reject(this.#failure);
    }
    this.#sending = undefined;
  }

  /** Returns the statements that open the transaction. */
  async #connect(): Promise<Encoded[]> {
    if (this.#turn) await this.#turn;
    if (this.#failure) return [];
    this.#begun = true;
    try {
      this.#connection = await this.#pool.borrow();
      return [BEGIN, ...this.#connection.upkeep(), this.#patient ? PATIENT_LIMITS : LIMITS];
    } catch (error) {
      this.abandon(error);
      return [];
    }
  }

  /** Sends the head of the queue, and takes off it those that succeed. */
  async #sendFlight(connection: Connection, opening: readonly Encoded[]): Promise<void> {
    const statements = [...opening];
    for (const { statement } of this.#queue) {
      if (isScript(statement) && statements.length > 0) break;
      statements.push(statement);
      if (isScript(statement)) break;
    }
    const { answers, error, outdated = false } = await connection.send(statements, this.#patient);
    if (error && !this.#failure) {
      this.#failure = error;
      this.#outdated = outdated;
    }
    if (statements.at(-1) === COMMIT) this.#noteCommit(answers[statements.length - 1], error);
    const own = answers.slice(opening.length);
    for (const [index, { resolve }] of this.#queue.splice(0, own.length).entries()) resolve(own[index] as Answer);
  }

  #noteCommit(answer: Answer | undefined, error: Error | undefined): void {
    if (answer?.tag === "COMMIT") this.#commit = "made";
    else if (answer) this.abandon(new Error("PostgreSQL rolled the transaction back"));
    else if (!isRefusal(error)) this.#commit = "unknown";
  }
}
