import { setTimeout as sleep } from "node:timers/promises";
import type { ISCLClient } from "@clavion/types/client";
import { inertText } from "@clavion/types/internal";
import { type AuditReport, auditApi, type Checkpoint, checkpointSchema } from "@clavion/types/internal/api/audit";
import { call } from "@clavion/types/internal/client";
import { parseJsonDocument, readTextFile } from "@clavion/types/internal/files";
import { exportCheckpoint } from "../../services/audit/checkpoints.js";
import { verifyLog } from "../../services/audit/verification.js";
import { hasUnattendedPassphrase } from "../../services/vault/passphrase-command.js";
import type { Outcome } from "../command.js";
import { hasTerminal } from "../prompt.js";
import { runningOrStopped, unsealed } from "../vault/running-or-stopped.js";
import { writeNewFile } from "./export.js";
import { type Progress, progressBar } from "./progress.js";

const LONGEST_VERIFICATION_MS = 6 * 3_600_000;
const POLL_MS = 250;

function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}

async function readCheckpoint(path: string): Promise<Checkpoint> {
  const what = "checkpoint file";
  return parseJsonDocument(await readTextFile(path, { what, maxBytes: 4 * 2 ** 20 }), checkpointSchema, { what });
}

async function verifyRunning(
  client: ISCLClient,
  checkpoint: Checkpoint | undefined,
  bar: Progress,
): Promise<AuditReport> {
  const finished = new AbortController();
  const { signal } = finished;
  async function followProgress(): Promise<never> {
    for (;;) {
      await sleep(POLL_MS, undefined, { signal });
      const { verifying } = await call(client, auditApi.state, {}, { signal });
      if (verifying) bar.show(verifying.done, verifying.total);
    }
  }
  // The bar is a courtesy: the verification's own call reports whatever goes wrong.
  followProgress().catch(() => {});
  return call(client, auditApi.verify, { body: { checkpoint } }, { timeoutMs: LONGEST_VERIFICATION_MS }).finally(() =>
    finished.abort(),
  );
}

function describeReport(report: AuditReport, exported: Checkpoint | undefined): string {
  const { fault, events, chains, checkpoints, signedEvents } = report;
  if (fault) {
    return `FAILED: ${inertText(fault.message)}\nTreat the database as tampered with: run \`clavion freeze\`, keep a copy, and compare it with a backup.`;
  }
  const size = `${count(events, "event")} in ${count(chains, "chain")}, with ${count(checkpoints, "checkpoint")}`;
  if (!report.signaturesChecked) {
    return `The hashes hold: ${size}.\nSignatures were NOT checked, so a recomputed log would pass too. Unseal the vault, or give --checkpoint.`;
  }
  return [
    `The audit log is intact: ${size}.`,
    ...(signedEvents < events ? [`Not yet under a signed checkpoint: ${count(events - signedEvents, "event")}.`] : []),
    exported
      ? `Nothing is missing up to the exported checkpoint ${exported.number}.`
      : "A cut-off tail shows only against a checkpoint kept elsewhere: see `clavion audit checkpoint`.",
  ].join("\n");
}

export async function verify(options: { checkpoint?: string }): Promise<Outcome> {
  const checkpoint = options.checkpoint === undefined ? undefined : await readCheckpoint(options.checkpoint);
  const bar = progressBar("Verifying");
  const report = await runningOrStopped({
    running: (client) => verifyRunning(client, checkpoint, bar),
    async stopped(daemon) {
      // An exported checkpoint carries the key to trust, so an auditor who has one needs no passphrase.
      if (hasUnattendedPassphrase(daemon.config) || (!checkpoint && hasTerminal())) await unsealed(daemon);
      return verifyLog(daemon, { checkpoint, onProgress: bar.show });
    },
  }).finally(bar.clear);
  return { json: report, text: describeReport(report, checkpoint), failed: !report.ok };
}

export async function checkpoint({ out }: { out?: string }): Promise<Outcome> {
  const signed = await runningOrStopped({
    running: (client) => call(client, auditApi.checkpoint),
    stopped: async (daemon) => exportCheckpoint(await unsealed(daemon)),
  });
  const document = JSON.stringify(signed, null, 2);
  if (out === undefined) return { json: signed, text: document };
  await writeNewFile(out, [`${document}\n`]);
  const advice = "Keep it where this machine can't change it, and give it to `clavion audit verify --checkpoint`.";
  return { json: signed, text: `Wrote checkpoint ${signed.number} to ${inertText(out)}\n${advice}` };
}
