// What makes `npm install git+<this repository>` work. npm installs only the root package, and can't resolve
// `workspace:` ranges. So this builds the workspace and unpacks its tarballs under dist/node_modules, where they find
// each other; the root's `dependencies` supply the rest, and its `bin` points there.
// npm first installs the root in its temporary clone; `allowScripts` in package.json keeps it from compiling SQLite there.
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pack, publicPackages, tarballName } from "./public-packages.mjs";
import { ensurePnpm, root, run } from "./workspace.mjs";

const NOT_SOURCE = new Set([".git", ".tools", ".turbo", "node_modules", "dist", "tarballs"]);

/**
 * Package managers also run `prepare` after an install in the checkout itself, which needs none of this.
 * @returns {boolean}
 */
function isBeingPacked() {
  const { npm_config_user_agent: agent = "", npm_config_local_prefix: project = root, npm_command } = process.env;
  if (npm_command === "pack") return true;
  return agent.startsWith("npm/") && realpathSync(project) !== realpathSync(root);
}

/**
 * Builds in a copy, so that it can skip compiling SQLite without spoiling a checkout's own node_modules.
 * @returns {void}
 */
function stage() {
  const copy = mkdtempSync(join(tmpdir(), "clavion-build-"));
  process.once("exit", () => rmSync(copy, { recursive: true, force: true }));
  cpSync(root, copy, { recursive: true, filter: (path) => path === root || !NOT_SOURCE.has(basename(path)) });
  ensurePnpm();
  const flags = ["--frozen-lockfile", "--prod=false", "--ignore-scripts", "--filter=!@clavion/tests"];
  run("pnpm", ["install", ...flags], { cwd: copy });
  run("pnpm", ["--silent", "build"], { cwd: copy });
  pack(copy, join(copy, "tarballs"));

  const staged = join(root, "dist", "node_modules");
  rmSync(staged, { recursive: true, force: true });
  for (const { manifest } of publicPackages(copy)) {
    const folder = join(staged, manifest.name);
    mkdirSync(folder, { recursive: true });
    // By a bare name, since GNU tar would read a Windows drive letter as a host.
    copyFileSync(join(copy, "tarballs", tarballName(manifest)), join(folder, "package.tgz"));
    run("tar", ["-xzf", "package.tgz", "--strip-components=1"], { cwd: folder });
    rmSync(join(folder, "package.tgz"));
  }
}

if (isBeingPacked()) stage();
