import type { Answer, Job, LIMITS, Message } from "../protocol.js";

type Setup = Pick<Job, "entry" | "input" | "methods"> & { readonly limits: typeof LIMITS };

/**
 * Runs inside QuickJS, from its own source text, so it can use nothing else of this file. It is there for the author's
 * convenience: a skill that tampers with it can only send other lines, and the daemon trusts none of them.
 */
export async function guest(
  setupJson: string,
  tell: (line: string) => void,
  ask: (line: string) => string,
  load: () => Promise<{ default?: unknown }>,
): Promise<void> {
  const { parse, stringify } = JSON;
  const { entry, input, methods, limits }: Setup = parse(setupJson);
  const toJson = (value: unknown): string =>
    stringify(value, (_key, part: unknown) => (typeof part === "bigint" ? String(part) : part));
  const send = (message: Message): void => tell(stringify(message));

  function bounded(what: string, value: unknown): string {
    const json = toJson(value) ?? "null";
    if (json.length <= limits.jsonLength) return json;
    throw new RangeError(`${what} is over the limit of ${limits.jsonLength} characters of JSON`);
  }

  function show(value: unknown): string {
    try {
      return typeof value === "object" && !(value instanceof Error) ? toJson(value) : String(value);
    } catch {
      return "[a value with no JSON form]";
    }
  }

  let logged = 0;
  function log(...values: unknown[]): void {
    // One more than is kept of each, so that the daemon can tell that something was cut.
    if (logged++ > limits.logLines) return;
    const text = values.map(show).join(" ");
    send({ type: "log", text: text.slice(0, limits.textLength + 1) });
  }

  async function call(method: string, args: unknown[]): Promise<unknown> {
    const json = bounded(`The call of clavion.${method}`, args);
    const answer: Answer = parse(ask(`{"type":"call","method":"${method}","args":${json}}`));
    if ("error" in answer) throw Object.assign(new Error(answer.error.message), { code: answer.error.code });
    return answer.value;
  }

  // Only the bytes that were verified are code: text that arrives as input must not become any.
  for (const sample of [() => {}, async () => {}, function* () {}, async function* () {}]) {
    const prototype = Object.getPrototypeOf(sample);
    function refuse(): never {
      throw new EvalError("a skill can't run text as code");
    }
    refuse.prototype = prototype;
    if (prototype === Function.prototype) Object.assign(globalThis, { Function: refuse, eval: refuse });
    Object.defineProperty(prototype, "constructor", { value: refuse });
  }

  const clavion: Record<string, unknown> = { log };
  for (const method of methods) clavion[method] = (...args: unknown[]) => call(method, args);
  Object.assign(globalThis, { console: { log, info: log, warn: log, error: log, debug: log } });

  try {
    const run = (await load()).default;
    if (typeof run !== "function") throw new TypeError(`${entry} must default-export a function`);
    tell(`{"type":"done","output":${bounded("The output", await run(input, clavion))}}`);
  } catch (error) {
    const text = show(error);
    // The engine refuses a request for gigabytes by itself, without asking for the memory.
    if (text === "InternalError: out of memory") return send({ type: "out_of_memory" });
    const frames = error instanceof Error ? String(error.stack).match(/[^\s(]+\.m?js:\d+/) : null;
    send({ type: "failed", text: text.slice(0, limits.textLength) + (frames ? ` (${frames[0].slice(-250)})` : "") });
  }
}
