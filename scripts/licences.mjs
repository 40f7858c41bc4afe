import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @param {string} folder
 * @returns {string}
 */
function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8"));
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** A rolldown plugin that writes licences.txt, with the terms of every library that a bundle holds. */
export const licences = {
  name: "licences",
  /** @this {{getModuleIds(): Iterable<string>, emitFile(file: object): void}} */
  generateBundle() {
    const files = [...this.getModuleIds()];
    const folders = files.flatMap((file) => /.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? []);
    const source = [...new Set(folders)].map(noticeOf).sort().join("\n\n-----\n\n");
    this.emitFile({ type: "asset", fileName: "licences.txt", source });
  },
};
