import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Env, spawnDaemon } from "../support/processes.js";
import type { Random, Tally } from "./weather.js";

/** While a daemon is down, its port may be lent to some outgoing connection for a moment. */
async function spawnAgain(env: Env) {
  for (let tries = 1; ; tries++) {
    try {
      return await spawnDaemon(env);
    } catch (error) {
      if (tries === 20 || !/EADDRINUSE|in use/.test(error.message)) throw error;
      await sleep(500);
    }
  }
}

/** Daemons in processes of their own, each of which comes back at its address after a kill. */
export async function startNodes(env: Env, count: number) {
  const nodes = await Promise.all(
    Array.from({ length: count }, (_, index) => spawnDaemon(index ? { ...env, ISCL_PORT: "0" } : env)),
  );
  const everyRun = [...nodes];
  let restart: Promise<void> | undefined;
  const logOf = ({ output }) => `${output.stdout}\n${output.stderr}`;

  async function replace(index: number) {
    await nodes[index].stop("SIGKILL");
    nodes[index] = await spawnAgain({ ...env, ISCL_PORT: new URL(nodes[index].url).port });
    everyRun.push(nodes[index]);
  }

  return {
    urls: nodes.map(({ url }) => url),
    areAllDown: () => count === 1 && restart !== undefined,
    async killAndRestart(index: number) {
      restart = replace(index);
      await restart;
      restart = undefined;
    },
    logs: () => everyRun.map((run, index) => `--- Start ${index + 1}, at ${run.url}\n${logOf(run)}`).join("\n"),
    /** Faults of the daemon's own: log lines of level error or worse, and any end but a kill. */
    errors: () => [
      ...everyRun
        .flatMap((run) => logOf(run).split("\n"))
        .filter((line) => /"level":("error"|"fatal"|50|60)/.test(line)),
      ...everyRun.filter(({ child }) => child.exitCode !== null).map((run) => `It ended by itself: ${logOf(run)}`),
    ],
    async stop() {
      await restart?.catch(() => {});
      await Promise.all(nodes.map((node) => node.stop("SIGKILL")));
    },
  };
}

/**
 * Hangs up after `patienceMs`, but still reads what was already on its way. A reply that is thrown away unread can't be
 * told from one that arrived, which is the one case that a call without an id is not safe against.
 */
async function postJson(url: string, options: { headers: Record<string, string>; body: object; patienceMs: number }) {
  const outgoing = request(url, { method: "POST", headers: options.headers, agent: false });
  const impatience = setTimeout(() => outgoing.socket?.end(), options.patienceMs);
  try {
    const [reply] = await once(outgoing.on("error", () => {}).end(JSON.stringify(options.body)), "response");
    return { status: reply.statusCode, body: await json(reply) };
  } catch {
    return undefined;
  } finally {
    clearTimeout(impatience);
  }
}

/** A passing fault, or the caller's own last try, which a dead node still seems to hold. */
function isWorthRetrying({ status, body }) {
  const { code, data } = body.error ?? {};
  return [429, 502, 503].includes(status) || [-32603, -32005].includes(code) || (code === -32002 && !data.txHash);
}

export interface Crowd {
  urls: string[];
  random: Random;
  tally: Tally;
  signal: AbortSignal;
}

/** A caller that asks any node, again and again, until it has an answer. What it was last put off with stays in `wish`. */
export function stubbornCaller({ urls, random, tally, signal }: Crowd, wish: { token: string; putOffWith?: object }) {
  const headers = { authorization: `Bearer ${wish.token}`, "content-type": "application/json" };

  async function insist(path: string, body: () => object) {
    for (;;) {
      signal.throwIfAborted();
      const patienceMs = random.chance(0.1) ? random.between(5, 150) : 30_000;
      const reply = await postJson(random.pick(urls) + path, { headers, body: body(), patienceMs });
      if (reply && !isWorthRetrying(reply)) return reply;
      wish.putOffWith = reply ?? wish.putOffWith;
      tally(reply ? `retries after ${reply.status}` : "retries after no reply");
      await sleep(random.between(100, 900));
    }
  }

  return {
    post: (path: string, body: object) => insist(path, () => body),
    rpc: (method: string, ...params: unknown[]) =>
      insist("/rpc/8453", () => ({ id: crypto.randomUUID(), method, params })),
  };
}

/** Answers every request for approval as `approves` says, through any node, until the run ends. */
export async function keepApproving({ urls, random, signal }: Crowd, token: string, approves: (summary) => boolean) {
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  while (!signal.aborted) {
    await sleep(random.between(200, 800));
    const listed = await fetch(`${random.pick(urls)}/v1/approvals/pending`, { headers })
      .then((reply) => reply.json())
      .catch(() => undefined);
    for (const { requestId, summary } of listed?.pending ?? []) {
      const body = { approved: approves(summary) };
      const patienceMs = random.chance(0.1) ? random.between(5, 150) : 30_000;
      // An answer that is lost leaves the request on the list.
      void postJson(`${random.pick(urls)}/v1/approvals/${requestId}/decide`, { headers, body, patienceMs });
    }
  }
}
