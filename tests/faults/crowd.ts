import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Env, spawnDaemon } from "../support/processes.js";
import type { Random, Tally } from "./weather.js";

/** Daemons in processes of their own, each of which comes back at its address after a kill. */
export async function startNodes(env: Env, count: number) {
  const nodes = await Promise.all(
    Array.from({ length: count }, (_, index) => spawnDaemon(index ? { ...env, ISCL_PORT: "0" } : env)),
  );
  const everyRun = [...nodes];
  return {
    urls: nodes.map(({ url }) => url),
    async killAndRestart(index: number) {
      await nodes[index].stop("SIGKILL");
      nodes[index] = await spawnDaemon({ ...env, ISCL_PORT: new URL(nodes[index].url).port });
      everyRun.push(nodes[index]);
    },
    /** Log lines of level error or worse: faults of the daemon's own. */
    errors: () =>
      everyRun
        .flatMap(({ output }) => `${output.stdout}\n${output.stderr}`.split("\n"))
        .filter((line) => /"level":("error"|"fatal"|50|60)/.test(line)),
    stop: () => Promise.all(nodes.map((node) => node.stop("SIGKILL"))),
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

/** An agent that asks any node, again and again, until it has an answer; sometimes it asks twice at once. */
export function stubbornClient(options: {
  urls: string[];
  token: string;
  random: Random;
  tally: Tally;
  signal: AbortSignal;
}) {
  const { urls, token, random, tally, signal } = options;
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };

  async function post(path: string, body: () => object) {
    for (;;) {
      signal.throwIfAborted();
      const patienceMs = random.chance(0.1) ? random.between(5, 150) : 30_000;
      const reply = await postJson(random.pick(urls) + path, { headers, body: body(), patienceMs });
      if (reply && !isWorthRetrying(reply)) return reply;
      tally(reply ? `retries after ${reply.status}` : "retries after no reply");
      await sleep(random.between(100, 900));
    }
  }

  const entrances = {
    async iscl({ intent }) {
      const asked = await post("/v1/tx/approve-request", () => intent);
      if (asked.status !== 200) return asked;
      return post("/v1/tx/sign-and-send", () => ({ intent, approvalTokenId: asked.body.approvalTokenId }));
    },
    intent: ({ intent }) => post("/v1/intents", () => intent),
    order: ({ order }) => post("/v1/orders", () => order),
    message: ({ call }) => post("/rpc/8453", () => ({ id: crypto.randomUUID(), ...call })),
    call: ({ transaction }) =>
      post("/rpc/8453", () => ({ id: crypto.randomUUID(), method: "eth_sendTransaction", params: [transaction] })),
  };

  /** Every final reply that the payment got. A second call without an id would be a second payment. */
  return (payment) => {
    const ask = () => entrances[payment.entrance](payment);
    return Promise.all(payment.entrance !== "call" && random.chance(0.15) ? [ask(), ask()] : [ask()]);
  };
}
