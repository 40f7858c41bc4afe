import { createPrivateKey, generateKeyPairSync, type KeyObject, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { link, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { readTextFile } from "../files/text.js";
import { localError, systemCode } from "./error.js";

const MAX_KEY_FILE_BYTES = 16_384;

/** Of several processes that start together, one makes the key and all use it. None sees a half-written file. */
async function createKeyFile(path: string): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  const pem = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeFile(draft, pem, { mode: 0o600, flush: true });
    await link(draft, path);
  } catch (cause) {
    if (existsSync(path)) return;
    const message = `The key file ${path} can't be created (${systemCode(cause)}). Name a place that this user may write to.`;
    throw localError("bad_configuration", message, { cause });
  } finally {
    await rm(draft, { force: true }).catch(() => undefined);
  }
}

/** Reads an Ed25519 key in PKCS #8 PEM, making one first if the file does not exist. */
export async function openKeyFile(path: string): Promise<KeyObject> {
  if (!existsSync(path)) await createKeyFile(path);
  const pem = await readTextFile(path, { what: "key file", maxBytes: MAX_KEY_FILE_BYTES }).catch((cause: Error) => {
    throw localError("bad_configuration", cause.message, { cause });
  });
  try {
    const key = createPrivateKey(pem);
    if (key.asymmetricKeyType === "ed25519") return key;
  } catch {
    // OpenSSL's own words would not help.
  }
  throw localError(
    "bad_configuration",
    `${path} is not an unencrypted Ed25519 private key in PEM. Name a file that does not exist yet, and a key is made.`,
  );
}

export function serverNotePath(keyFile: string): string {
  return `${keyFile}.server`;
}

/** The id of the daemon that this key first signed in to. */
export async function readServerNote(keyFile: string): Promise<string | undefined> {
  return (await readFile(serverNotePath(keyFile), "utf8").catch(() => "")).trim() || undefined;
}

/** A key on a read-only mount still works: it then remembers its daemon only while the process lives. */
export async function writeServerNote(keyFile: string, serverId: string): Promise<void> {
  await writeFile(serverNotePath(keyFile), `${serverId}\n`, { mode: 0o600, flag: "wx" }).catch(() => undefined);
}
