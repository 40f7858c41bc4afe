import { closeSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { ClavionError } from "@clavion/types/internal";

/** Makes an empty 0600 file if there is none. SQLite gives its side files the same mode. */
export function ensurePrivateFile(file: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    // Never opens an existing file: closing it would drop every POSIX lock that this process holds on it.
    closeSync(openSync(file, "wx", 0o600));
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") return;
    throw new ClavionError(
      "storage_unavailable",
      `Can't create ${file} (${code}). Check that its folder belongs to this user and that the disk has room.`,
      { cause },
    );
  }
}
