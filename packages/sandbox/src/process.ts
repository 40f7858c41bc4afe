import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { MAX_LINE_LENGTH } from "./protocol.js";

const SCRIPT = fileURLToPath(new URL("./skill-process.mjs", import.meta.url));
const PERMISSION_FLAG = ["--permission", "--experimental-permission"].find((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

const FLAGS = [
  // A second wall, behind WebAssembly's: no files but its own script, and no processes, workers or addons.
  ...(PERMISSION_FLAG ? [PERMISSION_FLAG, `--allow-fs-read=${SCRIPT}`] : []),
  "--disallow-code-generation-from-strings",
  "--max-old-space-size=128",
  // Optimising the engine takes half a second of processor time, which a short run never earns back.
  "--liftoff-only",
  "--no-warnings",
];

const KEPT_STDERR_LENGTH = 2000;

export interface SkillProcess {
  send(value: unknown): void;
  /** Ends when the process does. A line past the limit is cut there, and is the last. */
  lines(): AsyncGenerator<string>;
  isAlive(): boolean;
  /** Resolves, once the process is gone, with what it left on stderr. */
  kill(): Promise<string>;
}

export function startProcess(): SkillProcess {
  const child = spawn(process.execPath, [...FLAGS, SCRIPT], { env: {}, windowsHide: true });
  let alive = true;
  let stderr = "";
  const gone = new Promise<void>((resolve) => {
    child.once("close", resolve).on("error", (error) => {
      stderr = error.message;
      resolve();
    });
  }).then(() => {
    alive = false;
  });
  child.stdin.on("error", () => {});
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-KEPT_STDERR_LENGTH);
  });

  return {
    send: (value) => void child.stdin.write(`${JSON.stringify(value)}\n`),
    async *lines() {
      let rest = "";
      for await (const text of child.stdout.setEncoding("utf8")) {
        const lines = (rest + text).split("\n");
        rest = lines.pop() ?? "";
        yield* lines;
        if (rest.length > MAX_LINE_LENGTH) return yield rest;
      }
    },
    isAlive: () => alive,
    async kill() {
      child.kill("SIGKILL");
      await gone;
      return stderr;
    },
  };
}
