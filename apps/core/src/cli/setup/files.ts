import {
  accessSync,
  chownSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";

const PRIVATE = { mode: 0o600, flag: "wx", flush: true } as const;

/** Under sudo, a private file of root's would lock its owner's program out. */
function keepOwner(written: string, original: string): void {
  const { uid, gid } = statSync(original);
  if (process.getuid?.() === 0) chownSync(written, uid, gid);
}

/** Whole or not at all, for this user alone. A link stays a link, and a file that is read-only is not replaced. */
export function writePrivateFile(path: string, text: string): void {
  const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  const target = exists ? realpathSync(path) : path;
  if (exists) accessSync(target, constants.W_OK);
  mkdirSync(dirname(target), { recursive: true });
  const draft = `${target}.clavion-draft`;
  rmSync(draft, { force: true });
  try {
    writeFileSync(draft, text, PRIVATE);
    if (exists) keepOwner(draft, target);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Replaces a file of the user's, and gives the path of the copy that it keeps, if there was a file to copy. */
export function replaceKeepingCopy(path: string, text: string): string | undefined {
  let copy: string | undefined;
  if (existsSync(path)) {
    accessSync(path, constants.W_OK);
    copy = `${path}.before-clavion`;
    for (let number = 2; existsSync(copy); number++) copy = `${path}.before-clavion-${number}`;
    writeFileSync(copy, readFileSync(path), PRIVATE);
    keepOwner(copy, path);
  }
  writePrivateFile(path, text);
  return copy;
}

/** The code of a failure of the file system. Any other error is thrown on. */
export function fileFault(error: unknown): string {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!code || !syscall) throw error;
  return code;
}
