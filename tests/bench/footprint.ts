import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ISCLClient } from "@clavion/types/client";
import { runClavion, spawnDaemon } from "../support/processes.js";
import { PASSPHRASE } from "../support/world.js";
import { median, type Row, turnAbout } from "./rig.js";

const residentMegabytes = (pid: number) =>
  (Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) * 1024) / 1e6;

/** On a data folder made by `clavion init`, so with the real Argon2id cost. */
export async function footprint(): Promise<Row[]> {
  const folder = mkdtempSync(join(tmpdir(), "clavion-bench-"));
  const sealed = { CLAVION_HOME: join(folder, "home") };
  const unsealing = { ...sealed, CLAVION_PASSPHRASE_FILE: join(folder, "passphrase") };
  writeFileSync(unsealing.CLAVION_PASSPHRASE_FILE, PASSPHRASE, { mode: 0o600 });

  async function startToHealthy() {
    const start = performance.now();
    const { url, stop } = await spawnDaemon(sealed);
    await new ISCLClient({ baseUrl: url }).health();
    const ms = performance.now() - start;
    await stop();
    return ms;
  }

  try {
    for (const command of [["init"], ["key", "generate"]]) {
      const { status, stderr } = await runClavion(command, unsealing);
      if (status !== 0) throw new Error(stderr);
    }
    const startMs = median((await turnAbout([startToHealthy], 9, 1))[0]);
    const daemon = await spawnDaemon(unsealing);
    await sleep(5000);
    const megabytes = residentMegabytes(daemon.child.pid);
    await daemon.stop();
    return [
      {
        measure: "Idle daemon, 5 s after unsealing",
        result: `${megabytes.toFixed(0)} MB resident`,
        target: "120 MB",
        met: megabytes < 120,
      },
      { measure: "Sealed start to healthy", result: `${startMs.toFixed(0)} ms`, target: "1 s", met: startMs < 1000 },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
