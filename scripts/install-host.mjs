// Agent frameworks take hundreds of megabytes, so each is installed only when its own suite needs it.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./workspace.mjs";

const MANIFESTS = ["package.json", "package-lock.json"];

/**
 * Installs what tests/hosts/<name>/package.json and its lock file pin into .tools/<name>, unless it is there already.
 * @param {string} name
 * @param {{scripts?: boolean}} [options] `scripts` lets the packages run their install scripts.
 * @returns {string} The folder.
 */
export function installHost(name, options = {}) {
  const folder = join(root, ".tools", name);
  const stamp = join(folder, "installed");
  const texts = MANIFESTS.map((file) => readFileSync(join(root, "tests", "hosts", name, file), "utf8"));
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === texts.join()) return folder;

  console.error(`\n==> Installing ${name} into .tools/${name}`);
  rmSync(stamp, { force: true });
  mkdirSync(folder, { recursive: true });
  for (const [index, file] of MANIFESTS.entries()) writeFileSync(join(folder, file), texts[index] ?? "");
  const flags = ["--prefix=.", "--prefer-offline", "--no-audit", "--no-fund", `--ignore-scripts=${!options.scripts}`];
  execFileSync("npm", ["ci", ...flags], { cwd: folder, stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
  writeFileSync(stamp, texts.join());
  return folder;
}
