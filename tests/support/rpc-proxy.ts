import { once } from "node:events";
import { Agent, createServer, request, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Answer, type HttpRefusal, layered, type Profile, type RpcCall } from "./profiles/profile.js";

export type { RpcCall };

/** The first five befall the whole HTTP request that carries the call; the others only that call. */
export type Fault =
  | "drop_request"
  | "drop_reply"
  | "hang"
  | { readonly lateMs: number }
  | HttpRefusal
  | { readonly result: unknown }
  | { readonly error: { code: number; message: string; data?: unknown } }
  | { readonly rewrite: (result: never) => unknown };

export interface RpcProxy {
  readonly url: string;
  /** Added to each HTTP request: the provider's distance, there and back. */
  delayMs: number;
  /** While false, a batch gets one error, as from a provider without them. */
  batches: boolean;
  /** Methods that are answered "method not found". */
  readonly hidden: Set<string>;
  /** Asked about every call. */
  fault: ((call: RpcCall) => Fault | undefined) | undefined;
  /** The calls since `reset()`, with the number of the HTTP request that carried each and the `performance.now()` of its coming and going. */
  readonly calls: (RpcCall & { readonly request: number; readonly at: number; answeredAt?: number })[];
  count(method?: string): number;
  /** Forgets the calls, the fault and the hidden methods. */
  reset(): void;
  close(): Promise<void>;
}

/** A loopback JSON-RPC proxy before `upstream` that delays, counts, hides and breaks calls. */
export async function startRpcProxy(
  upstream: string,
  options: { delayMs?: number; hide?: readonly string[]; record?: boolean; profiles?: readonly Profile[] } = {},
): Promise<RpcProxy> {
  const agent = new Agent({ keepAlive: true });
  let requests = 0;

  async function forward(calls: RpcCall[]): Promise<Answer[]> {
    if (calls.length === 0) return [];
    const outgoing = request(upstream, { agent, method: "POST", headers: { "content-type": "application/json" } });
    const [reply] = await once(
      outgoing.end(JSON.stringify(calls.map((call) => ({ jsonrpc: "2.0", ...call })))),
      "response",
    );
    return JSON.parse(await text(reply));
  }

  const provider = layered(options.profiles ?? [], forward);

  function faultOf(call: RpcCall): Fault | undefined {
    if (!proxy.hidden.has(call.method)) return proxy.fault?.(call);
    return { error: { code: -32601, message: `the method ${call.method} does not exist/is not available` } };
  }

  async function answer(calls: RpcCall[], faults: (Fault | undefined)[]): Promise<unknown[] | HttpRefusal> {
    const canned = faults.map((fault) => typeof fault === "object" && ("result" in fault || "error" in fault) && fault);
    const answers = await provider(calls.map((call, id) => ({ ...call, id })).filter(({ id }) => !canned[id]));
    if (!Array.isArray(answers)) return answers;
    return calls.map(({ id }, index) => {
      const fault = faults[index];
      const real = answers.find((candidate) => candidate.id === index);
      const rewritten = typeof fault === "object" && "rewrite" in fault && real && "result" in real;
      const body = canned[index] || (rewritten ? { result: fault.rewrite(real.result as never) } : real);
      return { jsonrpc: "2.0", ...body, id };
    });
  }

  async function serve(body: RpcCall | RpcCall[], response: ServerResponse): Promise<unknown> {
    const json = (value: unknown): unknown =>
      response.setHeader("content-type", "application/json").end(JSON.stringify(value));
    const calls = [body].flat();
    const stamp = { request: ++requests, at: performance.now() };
    const recorded: RpcProxy["calls"] = options.record === false ? [] : calls.map((call) => ({ ...call, ...stamp }));
    proxy.calls.push(...recorded);
    if (proxy.delayMs > 0) await sleep(proxy.delayMs);
    if (Array.isArray(body) && !proxy.batches) {
      return json({ jsonrpc: "2.0", id: null, error: { code: -32600, message: "batch requests are not supported" } });
    }
    const faults = calls.map(faultOf);
    if (faults.includes("hang")) return undefined;
    if (faults.includes("drop_request")) return response.destroy();
    const refusal = faults.find((fault) => typeof fault === "object" && "status" in fault);
    if (refusal) return response.writeHead(refusal.status, refusal.headers).end(refusal.body);
    const answers = await answer(calls, faults);
    if (!Array.isArray(answers)) return response.writeHead(answers.status, answers.headers).end(answers.body);
    const late = faults.find((fault) => typeof fault === "object" && "lateMs" in fault);
    if (late) await sleep(late.lateMs, undefined, { ref: false });
    if (faults.includes("drop_reply")) return response.destroy();
    for (const call of recorded) call.answeredAt = performance.now();
    return json(Array.isArray(body) ? answers : answers[0]);
  }

  const server = createServer({ keepAliveTimeout: 60_000 }, (incoming, response) => {
    text(incoming)
      .then((body) => serve(JSON.parse(body), response))
      .catch(() => response.writeHead(502).end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const proxy: RpcProxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    delayMs: options.delayMs ?? 0,
    batches: true,
    hidden: new Set(options.hide),
    fault: undefined,
    calls: [],
    count: (method) => proxy.calls.filter((call) => method === undefined || call.method === method).length,
    reset() {
      proxy.calls.length = 0;
      proxy.fault = undefined;
      proxy.hidden.clear();
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      agent.destroy();
      await closed;
    },
  };
  return proxy;
}
