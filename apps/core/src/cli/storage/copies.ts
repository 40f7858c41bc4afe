import { readFileSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { appendAudit } from "@clavion/audit";
import { freeze } from "@clavion/policy";
import type { Tx } from "@clavion/store";
import { moveToPostgres, restoreBackup, writeBackup } from "@clavion/store/copies";
import { ClavionError, inertText } from "@clavion/types/internal";
import type { Config } from "../../services/config.js";
import { closeIntent } from "../../services/intents/close.js";
import { openIntents } from "../../services/intents/storage.js";
import { MIGRATIONS } from "../../services/migrations.js";
import { notePlansRestored } from "../../services/plans/restored.js";
import { doubtAllCallers } from "../../services/repeats/caller-rows.js";
import { formatTime } from "../../services/time.js";
import type { Outcome } from "../command.js";
import { hasKeyFile, keyFilePath } from "../identity/key-file.js";

const count = (rows: number): string => rows.toLocaleString("en-US");

function keptLines({
  keptFolder,
  keptSchema,
}: {
  keptFolder?: string | undefined;
  keptSchema?: string | undefined;
}): string[] {
  return [
    ...(keptFolder ? [`The earlier files are kept in ${inertText(keptFolder)}.`] : []),
    ...(keptSchema ? [`The earlier tables are kept in the PostgreSQL schema ${keptSchema}.`] : []),
  ];
}

export async function backup({ home, databaseUrl }: Config, path: string): Promise<Outcome> {
  const named = `clavion-${new Date().toISOString().replace(/[-:]|\.\d+/g, "")}.backup`;
  const isFolder = /[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const file = resolve(isFolder ? join(path, named) : path);
  // The one file beside the database that can't be made again. Like the wallet keys, it is under the passphrase.
  const operatorKey = hasKeyFile(home);
  const files = operatorKey ? { [basename(keyFilePath(home))]: readFileSync(keyFilePath(home), "base64") } : {};
  const { createdAt, rows } = await writeBackup({ folder: home, databaseUrl }, file, files);
  return {
    json: { file, createdAt, rows, bytes: statSync(file).size, operatorKey },
    text: [
      `Backed up ${count(rows)} rows${operatorKey ? " and the operator's key" : ""} to ${inertText(file)}.`,
      "Its wallet keys open only with today's passphrase; the rest is not encrypted.",
      "Keep a copy somewhere private on another machine, and the passphrase apart from it.",
    ].join("\n"),
  };
}

function unknownSince(createdAt: number): string {
  return `Restored from a backup of ${formatTime(createdAt)}. Budgets used, intent ids seen and rights revoked since then are unknown to this daemon.`;
}

async function holdAfterRestore(tx: Tx, createdAt: number): Promise<void> {
  const [actor, now] = ["clavion restore", Date.now()];
  await freeze(tx, { reason: unknownSince(createdAt), by: actor, now, overrule: true });
  // One that was waiting or approved at the time of the backup may well have been paid since.
  const reason =
    "A backup was restored, and this may have been paid since it was made. Check the chain before asking again";
  for (const record of await openIntents(tx)) await closeIntent(tx, record, { state: "cancelled", actor, reason }, now);
  await notePlansRestored(tx, { actor, at: now });
  await doubtAllCallers(tx);
  await appendAudit(tx, {
    chain: "admin",
    event: "backup_restored",
    actor,
    data: { createdAt, frozen: true },
    at: now,
  });
}

export async function restore({ home, databaseUrl }: Config, file: string, replace: boolean): Promise<Outcome> {
  const restored = await restoreBackup({ folder: home, databaseUrl }, file, {
    migrations: MIGRATIONS,
    replace,
    acceptsFile: (name) => name === basename(keyFilePath(home)),
    finish: (tx, { createdAt }) => holdAfterRestore(tx, createdAt),
  });
  return {
    json: { ...restored, frozen: true },
    text: [
      unknownSince(restored.createdAt),
      ...keptLines(restored),
      "",
      "Signing is frozen. To go on:",
      "  1. Run `clavion start`, and unseal with the passphrase of that time.",
      "  2. Revoke again any client, operator or grant that was revoked since.",
      "  3. Stop agents from retrying what they asked since: it would be paid again.",
      "  4. Run `clavion unfreeze`.",
    ].join("\n"),
  };
}

export async function move({ home, databaseUrl }: Config, replace: boolean): Promise<Outcome> {
  if (!databaseUrl) {
    throw new ClavionError("bad_request", "Set CLAVION_DATABASE_URL to the empty PostgreSQL database to move to.");
  }
  const moved = await moveToPostgres(home, databaseUrl, {
    migrations: MIGRATIONS,
    replace,
    finish: (tx) =>
      appendAudit(tx, {
        chain: "admin",
        event: "storage_moved",
        actor: "clavion move-to-postgres",
        data: {},
        at: Date.now(),
      }),
  });
  return {
    json: moved,
    text: [
      `Moved ${count(moved.rows)} rows to PostgreSQL, and checked them against the original.`,
      ...keptLines(moved),
      "From now on the daemon starts only with CLAVION_DATABASE_URL set.",
    ].join("\n"),
  };
}
