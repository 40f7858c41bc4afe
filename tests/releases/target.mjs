import { existsSync } from "node:fs";
import { join } from "node:path";

/** The folder for the release that the command line names. It must be new. */
export function targetIn(folder) {
  const [release = ""] = process.argv.slice(2);
  if (!/^\d+\.\d+\.\d+$/.test(release)) throw new Error("Name the release to record, such as 1.2.0");
  const target = join(folder, release);
  if (existsSync(target)) throw new Error(`${target} exists, and a release is never recorded again`);
  return target;
}
