import { setTimeout as sleep } from "node:timers/promises";
import type pg from "pg";
import type { Subscribers } from "../subscribers.js";
import { connect } from "./connection.js";
import { withoutParameters } from "./url.js";

const ROLL_CALL_MS = 1000;
/** The pause after a batch. A batch costs a transaction and wakes every node, however few messages it holds. */
const GATHER_MS = 20;
const MAX_MESSAGE_BYTES = 7900;

const NAME = "clavion-relay";
const ROLL_CALL = `select pid from pg_stat_activity
  where datname = current_database() and application_name = '${NAME}'
  and coalesce(state_change > now() - interval '10 seconds', true)`;

/** One letter, and for a message `channel\npayload` after it. */
const KIND = { hello: "h", message: "m", gap: "g", goodbye: "b" } as const;

/**
 * Carries notifications between nodes. A NOTIFY inside a transaction holds a cluster-wide lock until its commit is
 * on disk, which would queue every wallet behind every other. So they are sent afterwards, in batches, on this one
 * connection. A node could die in between: the others notice that it left without a goodbye, and report a gap.
 */
export class Relay {
  readonly #config: pg.ClientConfig;
  readonly #subscribers: Subscribers;
  readonly #peers = new Set<number>();
  #outgoing: string[] = [];
  #closing = false;
  #wake: () => void = () => {};
  #running: Promise<void> = Promise.resolve();

  constructor(config: pg.ClientConfig, subscribers: Subscribers) {
    // Named when it connects. Nothing is ever SET for a session: a pooler would pass the setting on to other work.
    const connectionString = withoutParameters(config.connectionString ?? "", ["application_name"]);
    this.#config = { ...config, connectionString, application_name: NAME, query_timeout: 10_000 };
    this.#subscribers = subscribers;
  }

  async start(): Promise<void> {
    this.#running = this.#run(await this.#join(KIND.hello));
  }

  send(channel: string, payload: string): void {
    const message = `${KIND.message}${channel}\n${payload}`;
    this.#enqueue(Buffer.byteLength(message) > MAX_MESSAGE_BYTES ? KIND.gap : message);
  }

  sendGap(): void {
    this.#enqueue(KIND.gap);
  }

  async close(): Promise<void> {
    this.#closing = true;
    this.#enqueue(KIND.goodbye);
    await this.#running;
  }

  #enqueue(message: string): void {
    this.#outgoing.push(message);
    this.#wake();
  }

  async #join(greeting: string): Promise<pg.Client> {
    const client = await connect(this.#config);
    try {
      const own = (await client.query("select pg_backend_pid() as pid")).rows[0].pid;
      // Sending anything on a broken connection fails at once, which leads to a new one.
      client.on("error", () => this.#enqueue(KIND.hello));
      client.on("notification", ({ processId, payload = "" }) => {
        if (processId !== own) this.#receive(processId, payload.slice(payload.indexOf(" ") + 1));
      });
      await client.query(`listen clavion; notify clavion, '0 ${greeting}'`);
      // Those that joined earlier won't greet this node.
      for (const { pid } of (await client.query<{ pid: number }>(ROLL_CALL)).rows) this.#peers.add(pid);
      return client;
    } catch (error) {
      void client.end();
      throw error;
    }
  }

  #receive(peer: number, message: string): void {
    this.#peers.add(peer);
    if (message === KIND.goodbye) this.#peers.delete(peer);
    if (message === KIND.gap) this.#subscribers.reportGap();
    if (message.startsWith(KIND.message)) {
      const end = message.indexOf("\n");
      this.#subscribers.deliver(message.slice(1, end), message.slice(end + 1));
    }
  }

  async #run(first: pg.Client): Promise<void> {
    for (let client: pg.Client | undefined = first; client; client = await this.#rejoin()) {
      // Whatever the fault was, the cure is a new connection.
      await this.#serve(client).catch(() => {});
      await client.end();
    }
  }

  async #rejoin(): Promise<pg.Client | undefined> {
    for (let delay = 50; !this.#closing; delay = Math.min(delay * 2, 1000)) {
      this.#outgoing = [];
      this.#peers.clear();
      const client = await this.#join(KIND.gap).catch(() => sleep(delay, undefined));
      if (!client) continue;
      this.#subscribers.reportGap();
      return client;
    }
    return undefined;
  }

  async #serve(client: pg.Client): Promise<void> {
    let nextRollCall = 0;
    while (this.#outgoing.length > 0 || !this.#closing) {
      if (this.#outgoing.length > 0) {
        // Numbered, because PostgreSQL folds equal notifications of one transaction into one.
        const batch = this.#outgoing.splice(0).map((message, index) => `${index} ${message}`);
        await client.query("select pg_notify('clavion', message) from unnest($1::text[]) message", [batch]);
        if (!this.#closing) await sleep(GATHER_MS);
      } else {
        await this.#idle(nextRollCall - performance.now());
      }
      if (performance.now() < nextRollCall) continue;
      await this.#callRoll(client);
      nextRollCall = performance.now() + ROLL_CALL_MS;
    }
  }

  #idle(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(ms, 0));
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  async #callRoll(client: pg.Client): Promise<void> {
    const expected = [...this.#peers];
    const { rows } = await client.query<{ pid: number }>(ROLL_CALL);
    const missing = expected.filter((peer) => !rows.some(({ pid }) => pid === peer) && this.#peers.delete(peer));
    if (missing.length > 0) this.#subscribers.reportGap();
  }
}
