import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { KdfCost } from "@clavion/signer";
import { ClavionError, hasCode } from "@clavion/types/internal";
import { publicKeySchema } from "@clavion/types/internal/api/auth";
import { parseJsonDocument, readTextFile } from "@clavion/types/internal/files";
import * as z from "zod";

const keyFileSchema = z.strictObject({
  version: z.literal(1),
  role: z.enum(["operator", "approver"]),
  /** The only daemon that this key signs for. */
  serverId: z.string(),
  publicKey: publicKeySchema,
  /** The Ed25519 secret, under the passphrase. */
  sealedKey: z.string(),
});
type KeyFile = z.output<typeof keyFileSchema>;

type OperatorKey = Omit<KeyFile, "version" | "sealedKey"> & { privateKey: Uint8Array };

export function keyFilePath(home: string): string {
  return join(home, "operator-key.json");
}

/** Where the key waits under its next passphrase, until the change is certain. */
function draftPath(home: string): string {
  return `${keyFilePath(home)}.next`;
}

export function hasKeyFile(home: string): boolean {
  return existsSync(keyFilePath(home));
}

async function write(path: string, key: OperatorKey, passphrase: string, kdfCost?: KdfCost): Promise<void> {
  const { sealUnderPassphrase } = await import("@clavion/signer");
  const sealedKey = await sealUnderPassphrase(key.privateKey, passphrase, { kdfCost });
  const file: KeyFile = { version: 1, role: key.role, serverId: key.serverId, publicKey: key.publicKey, sealedKey };
  await writeFile(path, `${JSON.stringify(file, null, 2)}\n`, { mode: 0o600, flag: "wx", flush: true });
}

async function open(path: string, passphrase: string): Promise<OperatorKey | undefined> {
  const what = "operator key file";
  const text = await readTextFile(path, { what, maxBytes: 16_384 });
  const { role, serverId, publicKey, sealedKey } = parseJsonDocument(text, keyFileSchema, { what: `${what} ${path}` });
  const { openUnderPassphrase } = await import("@clavion/signer");
  try {
    return { role, serverId, publicKey, privateKey: await openUnderPassphrase(sealedKey, passphrase) };
  } catch (error) {
    if (hasCode(error, "wrong_passphrase")) return undefined;
    throw error;
  }
}

/** Makes this machine's operator key. `discard` is for when the daemon turns out not to take it. */
export async function createKeyFile(
  home: string,
  passphrase: string,
  options: { serverId: string; role?: KeyFile["role"]; kdfCost?: KdfCost },
): Promise<OperatorKey & { discard(): Promise<void> }> {
  const path = keyFilePath(home);
  if (hasKeyFile(home)) {
    throw new ClavionError(
      "conflict",
      `${path} holds an operator's key already. Choose another CLAVION_HOME, or remove the file if it is of no more use.`,
    );
  }
  const { ed25519 } = await import("@noble/curves/ed25519.js");
  const privateKey = randomBytes(32);
  const publicKey = Buffer.from(ed25519.getPublicKey(privateKey)).toString("hex");
  const key = { role: options.role ?? "operator", serverId: options.serverId, publicKey, privateKey };
  await mkdir(home, { recursive: true, mode: 0o700 });
  await write(path, key, passphrase, options.kdfCost);
  return { ...key, discard: () => rm(path, { force: true }) };
}

/** For data that has no vault: a key for that very server is from an attempt that was cut short, and was never enrolled. */
export async function discardUnenrolledKey(home: string, serverId: string): Promise<void> {
  if (!hasKeyFile(home)) return;
  const text = await readFile(keyFilePath(home), "utf8");
  if (text === "" || text.includes(`"serverId": ${JSON.stringify(serverId)}`)) await rm(keyFilePath(home));
}

export async function openKeyFile(home: string, passphrase: string): Promise<OperatorKey> {
  const key = await open(keyFilePath(home), passphrase);
  if (key) return key;
  // A passphrase change was cut short. Whoever now gives the new one has finished it.
  const drafted = existsSync(draftPath(home)) && (await open(draftPath(home), passphrase).catch(() => undefined));
  if (drafted) {
    await rename(draftPath(home), keyFilePath(home));
    return drafted;
  }
  throw new ClavionError(
    "wrong_passphrase",
    `The passphrase is wrong: it does not open ${keyFilePath(home)}. If it was changed in the console or on another machine, run \`clavion operator passphrase\` here.`,
  );
}

/** Prepares the key file for a new passphrase. `undefined` if there is none here, or `current` doesn't open it. */
export async function rewrapKeyFile(
  home: string,
  current: string,
  next: string,
): Promise<{ commit(): Promise<void>; discard(): Promise<void> } | undefined> {
  const key = hasKeyFile(home) ? await open(keyFilePath(home), current) : undefined;
  if (!key) return undefined;
  const discard = (): Promise<void> => rm(draftPath(home), { force: true });
  await discard();
  await write(draftPath(home), key, next).finally(() => key.privateKey.fill(0));
  return { commit: () => rename(draftPath(home), keyFilePath(home)), discard };
}
