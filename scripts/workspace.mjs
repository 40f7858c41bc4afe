// Plain JavaScript with no dependencies: this runs on a machine that has only Node and npm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** @type {{packageManager: string}} */
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

// Not node_modules, which pnpm may empty while it is running.
const tools = join(root, ".tools");

/**
 * Runs a command in the workspace with the pinned pnpm on its PATH, and ends this process if it fails.
 * Its output goes to stderr unless `stdout` is set, so that `npm start -- --json` prints JSON alone.
 * @param {string} command
 * @param {string[]} args
 * @param {{stdout?: boolean}} [options]
 * @returns {void}
 */
export function run(command, args, options = {}) {
  const PATH = [join(tools, "node_modules", ".bin"), process.env.PATH].join(delimiter);
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    env: { ...process.env, PATH, TURBO_TELEMETRY_DISABLED: "1" },
    stdio: ["inherit", options.stdout ? "inherit" : 2, "inherit"],
    shell: process.platform === "win32",
  });
  if (status === 0) return;
  console.error(`\n"${command} ${args.join(" ")}" failed${error ? `: ${error.message}` : "; its output is above."}`);
  process.exit(status ?? 1);
}

/**
 * Runs `step` unless it last succeeded with the same `inputs`.
 * @param {string} stamp
 * @param {string} inputs
 * @param {() => void} step
 * @returns {void}
 */
function once(stamp, inputs, step) {
  const digest = createHash("sha256").update(inputs).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  step();
  writeFileSync(stamp, digest);
}

/** @returns {void} */
export function ensureInstalled() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`Clavion needs Node 20.19 or later; this is ${process.versions.node}.`);
    process.exit(1);
  }
  once(join(tools, "installed"), manifest.packageManager, () => {
    console.error(`\n==> Fetching ${manifest.packageManager} into .tools`);
    run("npm", ["install", "--prefix", ".tools", "--global=false", "--no-save", "--no-audit", manifest.packageManager]);
  });
  // Native modules are built for one major version of Node.
  once(join(root, "node_modules", ".installed"), readFileSync(join(root, "pnpm-lock.yaml"), "utf8") + major, () => {
    console.error("\n==> Installing dependencies (where SQLite must be compiled, that takes about two minutes)");
    run("pnpm", ["install", "--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false"]);
  });
}

/** @returns {void} */
export function ensureBuilt() {
  ensureInstalled();
  console.error("\n==> Building what has changed");
  run("pnpm", ["--silent", "build"]);
}
