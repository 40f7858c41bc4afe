import { ClavionError, inertText } from "@clavion/types/internal";
import * as z from "zod";
import type { SkillProcess } from "./process.js";
import { type Answer, type Job, LIMITS, MAX_LINE_LENGTH, type Message } from "./protocol.js";

/** A busy machine's slowness in starting the process doesn't count against the skill's time. */
const START_WITHIN_MS = 30_000;

/** What a skill can reach. */
export interface Host {
  /** `args` are the skill's own, unchecked. One that throws ends the run. `signal` aborts when the run must end. */
  readonly methods: Readonly<Record<string, (args: unknown[], signal: AbortSignal) => Promise<Answer>>>;
  /** The line is inert, and their number is bounded. */
  log(line: string): void;
}

export type Skill = Omit<Job, "methods">;

const messageSchema: z.ZodType<Message> = z.discriminatedUnion("type", [
  z.object({ type: z.literal("started") }),
  z.object({ type: z.literal("log"), text: z.string() }),
  z.object({ type: z.literal("call"), method: z.string(), args: z.array(z.unknown()) }),
  z.object({ type: z.literal("done"), output: z.unknown() }),
  z.object({ type: z.literal("failed"), text: z.string() }),
  z.object({ type: z.literal(["out_of_memory", "out_of_time"]) }),
]);

function failed(why: string): ClavionError {
  return new ClavionError("skill_failed", `The skill failed: ${why}`);
}

function timedOut({ timeoutMs }: Skill): ClavionError {
  return new ClavionError(
    "skill_timeout",
    `The skill ran for more than its ${timeoutMs} ms, and was stopped. Its manifest sets that in sandbox.timeoutMs.`,
  );
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((part) => nestsDeeper(part, levels - 1));
}

function readMessage(line: string): Message {
  let message: Message;
  try {
    message = messageSchema.parse(line.length <= MAX_LINE_LENGTH && JSON.parse(line));
  } catch {
    throw failed("it sent the daemon something unreadable. Does it change JavaScript's built-in objects?");
  }
  if (!nestsDeeper(message, LIMITS.jsonDepth + 1)) return message;
  throw failed(`its output or a call nests deeper than ${LIMITS.jsonDepth} levels`);
}

/** Follows the process to the job's outcome. A call that is under way is always finished first. */
async function converse(
  child: SkillProcess,
  skill: Skill,
  host: Host,
  { signal, onStart }: { signal: AbortSignal; onStart(): void },
): Promise<unknown> {
  const methods = new Map(Object.entries(host.methods));
  let started = false;
  let logged = 0;
  let calls = 0;
  for await (const line of child.lines()) {
    signal.throwIfAborted();
    const message = readMessage(line);
    switch (message.type) {
      case "started":
        if (!started) onStart();
        started = true;
        break;
      case "log":
        if (++logged <= LIMITS.logLines) host.log(inertText(message.text, LIMITS.textLength));
        else if (logged === LIMITS.logLines + 1) host.log(`The log is cut off after ${LIMITS.logLines} lines.`);
        break;
      case "call": {
        const method = methods.get(message.method);
        if (!method) throw failed(`there is no clavion.${inertText(message.method, 40)}`);
        if (++calls > LIMITS.calls) throw failed(`it made more than ${LIMITS.calls} calls to clavion in one run`);
        child.send(await method(message.args, signal));
        break;
      }
      case "done":
        return message.output;
      case "failed":
        throw failed(inertText(message.text, LIMITS.textLength + 300));
      case "out_of_time":
        throw timedOut(skill);
      case "out_of_memory":
        throw new ClavionError(
          "skill_out_of_memory",
          `The skill needed more than its ${skill.memoryMb} MB of memory, and was stopped. Its manifest sets that in sandbox.memoryMb.`,
        );
    }
  }
  signal.throwIfAborted();
  const cause = new Error(await child.kill());
  if (!started) throw new Error("The sandbox process ended before it could run the skill", { cause });
  throw new ClavionError("skill_failed", "The skill failed: its process ended without an answer", { cause });
}

/** The skill's output. The process is killed at the end, however that comes. */
export async function runIn(child: SkillProcess, skill: Skill, host: Host, stop: AbortSignal): Promise<unknown> {
  const ending = new AbortController();
  const { signal } = ending;
  const onStop = (): void => ending.abort(stop.reason);
  let timer = setTimeout(() => ending.abort(new Error("The sandbox process did not start in time")), START_WITHIN_MS);
  function onStart(): void {
    clearTimeout(timer);
    timer = setTimeout(() => ending.abort(timedOut(skill)), skill.timeoutMs);
  }
  stop.addEventListener("abort", onStop);
  signal.addEventListener("abort", child.kill);
  try {
    child.send({ ...skill, methods: Object.keys(host.methods) } satisfies Job);
    return await converse(child, skill, host, { signal, onStart });
  } finally {
    clearTimeout(timer);
    stop.removeEventListener("abort", onStop);
    await child.kill();
  }
}
