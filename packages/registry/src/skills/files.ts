import { constants } from "node:fs";
import { open, realpath } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { type HashMismatch, MAX_SKILL_BYTES, type Manifest, skillPath } from "@clavion/types/internal/api/skills";
import { type SkillFiles, sha256Of } from "./content.js";

/** A file's bytes, or in words what is wrong with it. It reads nothing of a file that is longer than `room`. */
export type FileSource = (path: string, room: number) => Promise<Buffer | string>;

const TOO_LARGE = `takes the skill over the limit of ${MAX_SKILL_BYTES.toLocaleString("en-US")} bytes in all`;

async function readInside(folder: string, path: string, room: number): Promise<Buffer | string> {
  const base = await realpath(folder);
  const file = await realpath(join(base, path));
  const inside = relative(base, file);
  if (inside.split(sep)[0] === ".." || isAbsolute(inside)) return "leads outside the skill's folder";
  // A named pipe would otherwise hold `open` until someone writes to it.
  const handle = await open(file, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  try {
    const stats = await handle.stat();
    if (!stats.isFile()) return "is not a plain file";
    if (stats.size > room) return TOO_LARGE;
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(stats.size), 0, stats.size, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

export function folderSource(folder: string): FileSource {
  return (path, room) =>
    readInside(folder, path, room).catch(({ code }: NodeJS.ErrnoException) =>
      code === "ENOENT" || code === "ENOTDIR" ? "does not exist in that folder" : `can't be read (${code})`,
    );
}

/** `files` are base64, by path. */
export function uploadSource(files: Readonly<Record<string, string>>): FileSource {
  const byPath = new Map(Object.entries(files).map(([path, base64]) => [skillPath(path), base64]));
  return async (path, room) => {
    const base64 = byPath.get(path);
    if (base64 === undefined) return "was not sent";
    return Buffer.byteLength(base64, "base64") > room ? TOO_LARGE : Buffer.from(base64, "base64");
  };
}

function howItDiffers(bytes: Buffer, expected: string): string {
  const text = bytes.toString("latin1");
  const wouldMatch = (other: string): boolean => sha256Of(Buffer.from(other, "latin1")) === expected;
  const lineEnds = Object.entries({ LF: "\n", CRLF: "\r\n" }).find(([, end]) =>
    wouldMatch(text.replace(/\r?\n/g, end)),
  );
  if (lineEnds) {
    return `differs only in its line ends: it was signed with ${lineEnds[0]}. Git converts them unless .gitattributes has "* -text"`;
  }
  if (wouldMatch(text.replace(/^\xef\xbb\xbf/, ""))) return "differs only in a byte-order mark that an editor added";
  return "has changed since the manifest was signed";
}

export async function readListedFiles(
  listed: Manifest["files"],
  source: FileSource,
): Promise<{ files: SkillFiles; mismatches: HashMismatch[] }> {
  const files = new Map<string, Buffer>();
  const mismatches: HashMismatch[] = [];
  let room = MAX_SKILL_BYTES;
  for (const { path: file, sha256: expected } of listed) {
    const bytes = await source(skillPath(file), room);
    if (typeof bytes === "string") {
      mismatches.push({ file, expected, actual: "unreadable", problem: bytes });
      continue;
    }
    room -= bytes.length;
    files.set(skillPath(file), bytes);
    const actual = sha256Of(bytes);
    if (actual !== expected) mismatches.push({ file, expected, actual, problem: howItDiffers(bytes, expected) });
  }
  return { files, mismatches };
}
