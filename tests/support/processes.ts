import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const CLAVION_BIN = fileURLToPath(new URL("../../apps/core/bin/clavion.js", import.meta.url));

export type Env = Record<string, string | undefined>;

export interface Started {
  child: ChildProcess;
  output: { stdout: string; stderr: string };
  /** The exit status, or null after a signal. */
  exited: Promise<number | null>;
}

/** Starts `clavion` with nothing of this machine's environment but PATH. */
export function spawnClavion(args: string[], env: Env, stdin: string | Uint8Array = ""): Started {
  const child = spawn(process.execPath, [CLAVION_BIN, ...args], { env: { PATH: process.env.PATH, ...env } });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  child.stdin.on("error", () => {}).end(stdin);
  return { child, output, exited: once(child, "close").then(([status]) => status) };
}

/** Runs a command to its end. `json` is its stdout, parsed, when it was given `--json`. */
export async function runClavion(args: string[], env: Env, stdin?: string | Uint8Array) {
  const { output, exited } = spawnClavion(args, env, stdin);
  const status = await exited;
  if (args.includes("--json") && !output.stdout) throw new Error(`No JSON from ${args.join(" ")}: ${output.stderr}`);
  return { status, ...output, json: args.includes("--json") ? JSON.parse(output.stdout) : undefined };
}

/** `clavion start` in a process of its own. It rejects, with the daemon's output, if that ends before it listens. */
export async function spawnDaemon(env: Env) {
  const started = spawnClavion(["start"], { ISCL_PORT: "0", ...env });
  const { child, output, exited } = started;
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout?.on("data", () => {
      const found = /listening on (\S+)\n/.exec(output.stdout)?.[1];
      if (found) resolve(found);
    });
    exited.then((status) => reject(new Error(`clavion start ended with ${status}: ${output.stderr}`)));
  });
  function stop(signal: NodeJS.Signals = "SIGTERM") {
    child.kill(signal);
    return exited;
  }
  return { ...started, url, stop };
}
