// A long fault run is dear to repeat. So one failed check stops no other, and all that could explain it is kept.
import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "viem";
import type { World } from "../support/world.js";

const NAMED = 12;

export type Check = (what: string, holds: () => unknown, facts?: unknown) => Promise<void>;

export function gatherFailures() {
  const failures = [];
  const check: Check = async (what, holds, facts) => {
    try {
      await holds();
    } catch ({ message, actual, expected }) {
      failures.push({ what, message, actual, expected, facts });
    }
  };
  return { failures, check };
}

/** Saves the daemon's folder, a backup of its database, its logs and `records`. Gives the error to end the test with. */
export async function keepEvidence(world: World, nodes, failures, records: object) {
  const folder = mkdtempSync(join(tmpdir(), "clavion-fault-run-"));
  for (const [name, record] of Object.entries({ failures, ...records })) {
    writeFileSync(join(folder, `${name}.json`), stringify(record ?? null, null, 1));
  }
  writeFileSync(join(folder, "daemons.log"), nodes.logs());
  writeFileSync(join(folder, "audit.jsonl"), (await world.cli(["audit", "export"])).stdout);
  const backup = await world.cli(["backup", join(folder, "backup")]);
  await nodes.stop();
  cpSync(world.folder, join(folder, "daemon"), { recursive: true });
  const lines = failures.slice(0, NAMED).map(({ what, message }) => `${what}: ${message.slice(0, 400)}`);
  if (backup.status !== 0) lines.push(`The backup failed too: ${backup.stderr}`);
  return new Error(
    [`${failures.length} checks failed. See failures.json and the rest in ${folder}`, ...lines].join("\n"),
  );
}
