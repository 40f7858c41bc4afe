import { randomBytes } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { open, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { ClavionError } from "@clavion/types/internal";
import * as z from "zod";
import type { StoreLocation } from "../open.js";
import { syncFolder } from "./aside.js";
import { type Contents, type Row, type Table, toJson } from "./contents.js";
import { withSnapshot } from "./snapshot.js";

// A backup is gzipped JSON lines: the header, each table followed by its rows, and `{"rows": count}`.
// Gzip's checksum shows damage, and the last line shows that the writer got to the end.
const FORMAT = "clavion-backup";
// Version 1 had no bytes in its rows, and is otherwise the same.
const VERSION = 2;
const MAX_LINE_CHARACTERS = 64 * 1024 * 1024;
const CHUNK_CHARACTERS = 64 * 1024;

const formatSchema = z.object({ format: z.literal(FORMAT), version: z.number() });
const headerSchema = z.object({
  createdAt: z.number().min(0).max(8.64e15),
  steps: z.array(z.string()),
  /** Small files of the data folder, in base64, by their path within it. */
  files: z.record(z.string().regex(/^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/), z.base64()),
});
const bytesSchema = z.object({ base64: z.base64() }).transform(({ base64 }) => Buffer.from(base64, "base64"));
const lineSchema = z.union([
  z.array(z.union([z.string(), z.number(), z.null(), bytesSchema])),
  z.object({ table: z.string(), columns: z.array(z.string()), counter: z.number().nullable() }),
  z.object({ rows: z.number() }),
]);

export type BackupHeader = z.output<typeof headerSchema>;

function refusal(message: string, cause?: unknown): ClavionError {
  return new ClavionError("bad_request", message, { cause });
}

async function* lines(file: string): AsyncGenerator<unknown> {
  const gunzip = createGunzip();
  // Its failure reaches the loop below, as a failure of `gunzip`.
  pipeline(createReadStream(file), gunzip).catch(() => {});
  let rest = "";
  for await (const chunk of gunzip.setEncoding("utf8")) {
    const parts = (chunk as string).split("\n");
    parts[0] = rest + parts[0];
    rest = parts.pop() ?? "";
    if (rest.length > MAX_LINE_CHARACTERS) throw new Error("A line is too long");
    for (const part of parts) yield JSON.parse(part);
  }
}

async function* parse(file: string): AsyncGenerator<BackupHeader | Table | Row> {
  let begun = false;
  let ended = false;
  let rows = 0;
  try {
    for await (const line of lines(file)) {
      if (!begun) {
        const { version } = formatSchema.parse(line);
        if (version > VERSION) throw refusal(`${file} was made by a newer Clavion. Upgrade Clavion to restore it.`);
        begun = true;
        yield headerSchema.parse(line);
        continue;
      }
      const item = lineSchema.parse(line);
      if (Array.isArray(item)) rows++;
      ended = "rows" in item && item.rows === rows;
      if (!("rows" in item)) yield item;
    }
    if (!ended) throw new Error("The last line is missing");
  } catch (cause) {
    if (cause instanceof ClavionError) throw cause;
    const { syscall, code } = cause as NodeJS.ErrnoException;
    if (syscall) throw refusal(`Can't read ${file} (${code}). Check the path, and that this user may read it.`, cause);
    const fault = begun ? "is cut short or damaged" : "is not a Clavion backup, or is damaged";
    throw refusal(`${file} ${fault}. Use another copy, or an earlier backup.`, cause);
  }
}

/** Reads the whole file, and throws unless all of it is sound. */
export async function readBackup(file: string): Promise<BackupHeader & { rows: number }> {
  const items = parse(file);
  const header = (await items.next()).value as BackupHeader;
  let rows = 0;
  for await (const item of items) if (Array.isArray(item)) rows++;
  return { ...header, rows };
}

export async function* backupContents(file: string): Contents {
  for await (const item of parse(file)) if (!("steps" in item)) yield item;
}

async function* serialise(header: BackupHeader, contents: Contents): AsyncGenerator<string> {
  let chunk = `${JSON.stringify({ format: FORMAT, version: VERSION, ...header })}\n`;
  let rows = 0;
  for await (const item of contents) {
    if (Array.isArray(item)) rows++;
    chunk += `${toJson(item)}\n`;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield `${chunk}${JSON.stringify({ rows })}\n`;
}

/** Writes a new file, which gets its name only once it is on disk and has been read back. */
export async function writeBackup(
  location: StoreLocation,
  file: string,
  files: BackupHeader["files"],
): Promise<BackupHeader & { rows: number }> {
  if (existsSync(file)) throw new ClavionError("conflict", `${file} exists already. Choose another name.`);
  const partial = `${file}.${randomBytes(4).toString("hex")}.partial`;
  try {
    await withSnapshot(location, async ({ steps, contents }) => {
      const handle = await open(partial, "wx", 0o600);
      try {
        const text = serialise({ createdAt: Date.now(), steps, files }, contents());
        await pipeline(text, createGzip({ level: 3 }), (bytes) => writeFile(handle, bytes));
        await handle.sync();
      } finally {
        await handle.close();
      }
    });
    const written = await readBackup(partial);
    await rename(partial, file);
    await syncFolder(dirname(file));
    return written;
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    const { syscall, code } = cause as NodeJS.ErrnoException;
    if (!syscall) throw cause;
    throw refusal(`Can't write ${file} (${code}). Check that its folder exists, is writable and has room.`, cause);
  }
}
