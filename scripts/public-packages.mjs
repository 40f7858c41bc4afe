import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "./workspace.mjs";

/**
 * @typedef {object} Manifest
 * @property {string} name
 * @property {string} version
 * @property {boolean} [private]
 * @property {Record<string, string>} [bin]
 * @property {Record<string, string>} [dependencies]
 */

/**
 * @param {string} root
 * @returns {{folder: string, manifest: Manifest}[]}
 */
export function publicPackages(root) {
  return ["packages", "apps"]
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name)))
    .filter((folder) => existsSync(join(folder, "package.json")))
    .map((folder) => ({ folder, manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) }))
    .filter(({ manifest }) => !manifest.private);
}

/**
 * @param {Manifest} manifest
 * @returns {string}
 */
export function tarballName({ name, version }) {
  return `${name.replace("@", "").replace("/", "-")}-${version}.tgz`;
}

/**
 * Packs a built workspace. Only pnpm turns `workspace:` and `catalog:` into versions, and adds the root's licence.
 * @param {string} root
 * @param {string} folder
 * @returns {void}
 */
export function pack(root, folder) {
  const filters = publicPackages(root).map(({ manifest }) => `--filter=${manifest.name}`);
  run("pnpm", [...filters, "pack", "--pack-destination", folder], { cwd: root, quiet: true });
}
