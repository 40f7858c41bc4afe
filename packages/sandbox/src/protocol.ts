// The daemon and the sandbox process exchange lines of JSON on the process's stdin and stdout.

/** The first line to the process. */
export interface Job {
  /** The source of each module, by its path. */
  readonly modules: Readonly<Record<string, string>>;
  readonly entry: string;
  readonly input: unknown;
  /** The names of the functions on the skill's second argument, beside `log`. */
  readonly methods: readonly string[];
  readonly memoryMb: number;
  readonly timeoutMs: number;
}

/** The line that answers a call. An error is thrown inside the skill, which may catch it. */
export type Answer = { readonly value: unknown } | { readonly error: { code: string; message: string } };

export type Message =
  | { readonly type: "started" }
  | { readonly type: "log"; readonly text: string }
  | { readonly type: "call"; readonly method: string; readonly args: unknown[] }
  | { readonly type: "done"; readonly output?: unknown }
  | { readonly type: "failed"; readonly text: string }
  | { readonly type: "out_of_memory" | "out_of_time" };

export const LIMITS = {
  /** Of the output's JSON, and of each call's. */
  jsonLength: 256 * 1024,
  jsonDepth: 32,
  logLines: 200,
  textLength: 1000,
  calls: 1000,
} as const;

/** The longest line from the process: a value, and the message around it. */
export const MAX_LINE_LENGTH = LIMITS.jsonLength + 1000;
