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

  async function post(path: string, body: object) {
    for (;;) {
      signal.throwIfAborted();
      const patience = AbortSignal.timeout(random.chance(0.05) ? random.between(5, 100) : 30_000);
      const reply = await fetch(random.pick(urls) + path, {
        method: "POST",
        headers,
        body: JSON.stringify(body),
        signal: patience,
      })
        .then(async (response) => ({ status: response.status, body: await response.json() }))
        .catch(() => undefined);
      if (reply && ![429, 502, 503].includes(reply.status)) return reply;
      tally(reply ? `retries after ${reply.status}` : "retries after no reply");
      await sleep(random.between(100, 900));
    }
  }

  async function viaIscl(intent: object) {
    const asked = await post("/v1/tx/approve-request", intent);
    if (asked.status !== 200) return asked;
    return post("/v1/tx/sign-and-send", { intent, approvalTokenId: asked.body.approvalTokenId });
  }

  /** Every final reply that the intent got. */
  return (intent: object) => {
    const ask = random.chance(0.5) ? () => viaIscl(intent) : () => post("/v1/intents", intent);
    return Promise.all(random.chance(0.15) ? [ask(), ask()] : [ask()]);
  };
}
