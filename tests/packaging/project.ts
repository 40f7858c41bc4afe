import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import type { Env } from "../support/processes.js";

export type Project = ReturnType<typeof emptyProject>;

// What the package manager that runs the tests says of itself and of this checkout. The user's npm settings stay.
const INHERITED =
  /^(npm_(package|lifecycle|command|execpath|node_execpath)|npm_config_(local_prefix|user_agent)|pnpm_|INIT_CWD|NODE_PATH|NODE_ENV|VITEST|CLAVION_|ISCL_|TELEGRAM_)/i;

/** An empty folder outside the checkout, with a space in its path, on a machine that has npm but no pnpm. */
export function emptyProject() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "clavion-install-")));
  const folder = join(scratch, "my project");
  const stubs = join(scratch, "stubs");
  for (const made of [folder, stubs]) mkdirSync(made);
  writeFileSync(join(stubs, "pnpm"), "#!/bin/sh\necho 'pnpm: not found' >&2\nexit 127\n", { mode: 0o755 });
  const system = (process.env.PATH ?? "").split(delimiter).filter((bin) => !bin.includes("node_modules"));
  const base = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
    PATH: [join(folder, "node_modules", ".bin"), stubs, dirname(process.execPath), ...system].join(delimiter),
  };

  /** Starts a command line as it would be typed there. */
  function start(line: string, env: Env = {}) {
    const child = spawn("sh", ["-c", `exec ${line}`], { cwd: folder, env: { ...base, ...env } });
    const output = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
    return { child, output, exited: once(child, "close").then(([status]) => status) };
  }

  async function attempt(line: string, env?: Env) {
    const { child, output, exited } = start(line, env);
    child.stdin.end();
    return { status: await exited, ...output };
  }

  async function run(line: string, env?: Env) {
    const { status, stdout, stderr } = await attempt(line, env);
    if (status !== 0) throw new Error(`"${line}" ended with ${status}:\n${stdout}\n${stderr}`);
    return stdout;
  }

  /** Every package that is on disk, by npm's own record. */
  function installed(): { name: string; resolved?: string; hasInstallScript?: boolean }[] {
    const { packages } = JSON.parse(readFileSync(join(folder, "node_modules", ".package-lock.json"), "utf8"));
    return Object.entries(packages).map(([path, entry]) => ({ ...entry, name: path.split("node_modules/").at(-1) }));
  }

  // Without a package.json of its own, npm would install into any parent folder that has one.
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }\n');
  return { folder, start, attempt, run, installed, remove: () => rmSync(scratch, { recursive: true, force: true }) };
}

export const quoted = (...paths: string[]) => paths.map((path) => `'${path.replaceAll("'", "'\\''")}'`).join(" ");
