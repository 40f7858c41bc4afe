import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readConfig } from "../config.js";
import { runPassphraseCommand } from "./passphrase-command.js";

const run = (command, timeoutMs?) => runPassphraseCommand(command, { PATH: process.env.PATH, WORDS: "a b" }, timeoutMs);

function isAlive(pid) {
  try {
    // A zombie that nothing collects still takes a signal.
    return process.kill(pid, 0) && !(existsSync("/proc") && /\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8")));
  } catch {
    return false;
  }
}

test.each([
  ["printf ' five words \\n'", " five words "],
  ["printf 'pass\\r\\n\\r\\n'", "pass"],
  ["printf '\\357\\273\\277caf\\303\\251'", "café"],
  ["printf 'p\\0a\\0s\\0s\\0\\r\\0\\n\\0'", "pass"],
  ['echo noise >&2; echo "$WORDS" | cat', "a b"],
  ["cat; echo no input", "no input"],
])("%s gives its passphrase", async (command, passphrase) => {
  expect(await run(command)).toBe(passphrase);
});

test.each([
  ["echo secret; echo secret >&2; exit 3", "ended with status 3"],
  ["no-such-secret-program", "ended with status 127 (not found)"],
  ["echo secret; kill -TERM $$", "was ended by SIGTERM"],
  ["echo; : secret", "printed nothing"],
  ["yes secret", "printed more than 16,384 bytes"],
])("%s is refused with its cause, and nothing of it is repeated", async (command, cause) => {
  await expect(run(command)).rejects.toMatchObject({
    message: `CLAVION_PASSPHRASE_COMMAND ${cause}. Run it yourself to see why.`,
  });
});

test("one that hangs is ended, with what it started", async () => {
  const folder = mkdtempSync(join(tmpdir(), "clavion-command-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await expect(run(`sleep 30 & echo $! > ${folder}/pid; wait`, 1500)).rejects.toThrow("did not end within 1.5 s");
  await expect.poll(() => isAlive(Number(readFileSync(join(folder, "pid"), "utf8")))).toBe(false);
});

test("an agent that it leaves running does not hold it up", async () => {
  const pid = Number(await run("sleep 600 & echo $!"));
  expect(isAlive(pid)).toBe(true);
  process.kill(pid);
});

test("a command and a file together are refused", () => {
  expect(() => readConfig({ CLAVION_PASSPHRASE_COMMAND: "true", CLAVION_PASSPHRASE_FILE: "f" })).toThrow("Keep one");
});
