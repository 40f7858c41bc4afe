import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { ClavionError } from "@clavion/types/internal";

export function hasTerminal(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

/**
 * Asks on the terminal. Gives `undefined` if `signal` aborts or the input ends. Ctrl-C interrupts the process as usual.
 * What arrives within `settleMs` is thrown away, so that keys meant for an earlier question can't answer this one.
 */
export async function askLine(
  question: string,
  options: { signal?: AbortSignal; hidden?: boolean; settleMs?: number } = {},
): Promise<string | undefined> {
  const { signal, hidden = false, settleMs = 0 } = options;
  let muted = true;
  const output = new Writable({
    write(chunk, _encoding, done) {
      if (!muted) process.stderr.write(chunk);
      done();
    },
  });
  const reader = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  const closed = new Promise<undefined>((resolve) => reader.once("close", () => resolve(undefined)));
  reader.once("SIGINT", () => {
    reader.close();
    process.kill(process.pid, "SIGINT");
  });
  try {
    if (settleMs > 0) {
      await new Promise((resolve) => setTimeout(resolve, settleMs));
      reader.write(null, { ctrl: true, name: "e" });
      reader.write(null, { ctrl: true, name: "u" });
    }
    muted = false;
    const answer = reader.question(question, { signal });
    muted = hidden;
    return await Promise.race([answer, closed]);
  } catch {
    return undefined;
  } finally {
    reader.close();
    if (hidden) process.stderr.write("\n");
  }
}

/** A secret from a hidden prompt. `otherwise` says how to give it without a terminal. */
export async function askSecret(question: string, otherwise: string): Promise<string> {
  const answer = hasTerminal() ? await askLine(question, { hidden: true }) : undefined;
  if (answer === undefined) throw new ClavionError("bad_request", `There is no terminal to ask on. ${otherwise}`);
  return answer;
}
