// Plain JavaScript with no dependencies: this runs on a machine that has only Node and npm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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
 * With `quiet` it is shown only after a failure.
 * @param {string} command
 * @param {string[]} args
 * @param {{stdout?: boolean, quiet?: boolean, cwd?: string}} [options]
 * @returns {void}
 */
export function run(command, args, options = {}) {
  const PATH = [join(tools, "node_modules", ".bin"), process.env.PATH].join(delimiter);
  // On Windows npm and pnpm are batch files, which only a shell can start.
  const shell = process.platform === "win32";
  const { status, error, stdout } = spawnSync(command, shell ? args.map((arg) => `"${arg}"`) : args, {
    cwd: options.cwd ?? root,
    env: { ...process.env, PATH, TURBO_TELEMETRY_DISABLED: "1" },
    stdio: ["inherit", options.quiet ? "pipe" : options.stdout ? "inherit" : 2, "inherit"],
    shell,
  });
  if (status === 0) return;
  if (stdout) console.error(String(stdout));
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

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);

/** @returns {void} */
export function ensurePnpm() {
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`Clavion needs Node 20.19 or later; this is ${process.versions.node}.`);
    process.exit(1);
  }
  once(join(tools, "installed"), manifest.packageManager, () => {
    console.error(`\n==> Fetching ${manifest.packageManager} into .tools`);
    // An npm that runs this script hands down its own flags, which are meant for another install.
    const own = ["--global=false", "--no-save", "--no-audit", "--no-dry-run", "--no-package-lock-only"];
    run("npm", ["install", "--prefix", ".tools", ...own, manifest.packageManager]);
  });
}

/**
 * @param {{withTests?: boolean}} [options] The system tests' packages are large, and running Clavion needs none of them.
 * @returns {void}
 */
export function ensureInstalled({ withTests = true } = {}) {
  ensurePnpm();
  const modules = join(root, "node_modules");
  // `npm install` knows only the root package, and leaves a tree that pnpm can't take over.
  const isNpms = existsSync(join(modules, ".package-lock.json"));
  // SQLite's driver is built for one version of Node, or not at all, and pnpm builds only what it adds.
  const abi = join(modules, ".abi");
  const isAnotherNodes = existsSync(abi) && readFileSync(abi, "utf8") !== process.versions.modules;
  if (isNpms || isAnotherNodes) rmSync(modules, { recursive: true });
  const stamp = join(modules, ".installed");
  // A checkout that has them keeps them.
  const isWhole = withTests || existsSync(stamp);
  const filter = isWhole ? [] : ["--filter=!@clavion/tests"];
  once(isWhole ? stamp : `${stamp}-without-tests`, readFileSync(join(root, "pnpm-lock.yaml"), "utf8") + major, () => {
    const compiles = Number(process.versions.napi) < 10;
    console.error(`\n==> Installing dependencies${compiles ? " (SQLite may be compiled, in about two minutes)" : ""}`);
    run("pnpm", ["install", "--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false", ...filter]);
    writeFileSync(abi, process.versions.modules);
  });
}

/**
 * @param {{withTests?: boolean}} [options]
 * @returns {void}
 */
export function ensureBuilt(options) {
  ensureInstalled(options);
  console.error("\n==> Building what has changed");
  run("pnpm", ["--silent", "build"]);
}
