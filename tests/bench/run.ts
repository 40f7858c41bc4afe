// `pnpm bench [part...]`. It reports; a missed target is not a failure. It reads /proc, so it needs Linux.
import { cpus, totalmem } from "node:os";
import { bytes } from "./bytes.js";
import { footprint } from "./footprint.js";
import { grants } from "./grants.js";
import { decision, latency } from "./latency.js";
import { postgres } from "./postgres.js";
import { purchase } from "./purchase.js";
import { receipt } from "./receipt.js";
import { scale } from "./scale.js";
import { search } from "./search.js";
import { skill } from "./skill.js";
import { throughput } from "./throughput.js";

const PARTS = {
  latency,
  receipt,
  purchase,
  throughput,
  decision,
  scale,
  search,
  grants,
  bytes,
  footprint,
  skill,
  postgres,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !(name in PARTS));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}\n`,
);
console.log("| Measure | Result | Target | Met |\n|---|---|---|---|");
for (const name of chosen) {
  for (const { measure, result, target, met } of await PARTS[name]()) {
    console.log(`| ${measure} | ${result} | ${target} | ${{ true: "yes", false: "**no**" }[String(met)] ?? ""} |`);
  }
}
