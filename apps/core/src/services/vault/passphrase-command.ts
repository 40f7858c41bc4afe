import { type ChildProcess, spawn } from "node:child_process";
import { ClavionError } from "@clavion/types/internal";
import { decodeText } from "@clavion/types/internal/files";
import type { Config, Env } from "../config.js";
import { readPassphraseFile, withoutLineEnd } from "./passphrase-file.js";

const MAX_OUTPUT_BYTES = 16_384;
/** A keychain may first ask its owner. */
const TIMEOUT_MS = 60_000;
/** An agent that the command starts may inherit its output, and hold it open for good. */
const LINGER_MS = 1000;

/** Neither the command nor anything that it prints is repeated: each may hold a secret. */
function failed(what: string): ClavionError {
  return new ClavionError("bad_request", `CLAVION_PASSPHRASE_COMMAND ${what}. Run it yourself to see why.`);
}

function end(child: ChildProcess, withItsGroup: boolean): void {
  try {
    if (withItsGroup && child.pid) process.kill(-child.pid, "SIGKILL");
    else child.kill("SIGKILL");
  } catch {
    // It has ended already.
  }
}

function outputOf(command: string, env: Env, timeoutMs: number): Promise<Buffer> {
  // A process group of its own can be ended whole, but has no terminal on which to ask for a PIN.
  const detached = process.platform !== "win32" && !process.stderr.isTTY;
  const child = spawn(command, { shell: true, env, detached, windowsHide: true, stdio: ["ignore", "pipe", "ignore"] });
  const chunks: Buffer[] = [];
  let size = 0;
  let timer: NodeJS.Timeout;

  return new Promise<Buffer>((resolve, reject) => {
    function giveUp(what: string): void {
      end(child, detached);
      reject(failed(what));
    }
    timer = setTimeout(giveUp, timeoutMs, `did not end within ${timeoutMs / 1000} s`);
    child.on("error", ({ code }: NodeJS.ErrnoException) => reject(failed(`could not be started (${code})`)));
    child.stdout.on("data", (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_OUTPUT_BYTES) giveUp(`printed more than ${MAX_OUTPUT_BYTES.toLocaleString("en-US")} bytes`);
    });
    child.on("exit", (status, signal) => {
      clearTimeout(timer);
      if (signal) return reject(failed(`was ended by ${signal}`));
      if (status !== 0) return reject(failed(`ended with status ${status}${status === 127 ? " (not found)" : ""}`));
      const finish = (): void => resolve(Buffer.concat(chunks));
      timer = setTimeout(finish, LINGER_MS);
      child.on("close", finish);
    });
  }).finally(() => {
    clearTimeout(timer);
    child.stdout.destroy();
    for (const chunk of chunks) chunk.fill(0);
  });
}

/** What a shell command prints, read as a passphrase file is. */
export async function runPassphraseCommand(command: string, env: Env, timeoutMs = TIMEOUT_MS): Promise<string> {
  const output = await outputOf(command, env, timeoutMs);
  try {
    const passphrase = withoutLineEnd(decodeText(output, { what: "output of CLAVION_PASSPHRASE_COMMAND" }));
    if (passphrase === "") throw failed("printed nothing");
    return passphrase;
  } finally {
    output.fill(0);
  }
}

/** Whether the passphrase can be had without asking a person. */
export function hasUnattendedPassphrase({ passphraseFile, passphraseCommand }: Config): boolean {
  return passphraseFile !== undefined || passphraseCommand !== undefined;
}

/** From CLAVION_PASSPHRASE_FILE or CLAVION_PASSPHRASE_COMMAND, if either is set. */
export async function unattendedPassphrase(config: Config): Promise<string | undefined> {
  if (config.passphraseFile) return readPassphraseFile(config.passphraseFile);
  if (config.passphraseCommand) return runPassphraseCommand(config.passphraseCommand, config.env);
  return undefined;
}
