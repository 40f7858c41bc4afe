import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { expect, onTestFinished } from "vitest";
import { CLAVION_BIN, type Env } from "./processes.js";

/** `clavion` on a real pseudo-terminal, drawn by a terminal emulator. It is ended with the running test. */
export function openTerminal(args: string[], env: Env, size = { cols: 100, rows: 50 }) {
  const emulator = new xterm.Terminal({ ...size, allowProposedApi: true });
  const variables = Object.entries({ PATH: process.env.PATH, ...env }).filter(([, value]) => value !== undefined);
  const pty = spawn(process.execPath, [CLAVION_BIN, ...args], { ...size, env: Object.fromEntries(variables) });
  const received: string[] = [];
  pty.onData((data) => {
    received.push(data);
    emulator.write(data);
  });
  const exited = new Promise<number>((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode)));
  onTestFinished(async () => {
    pty.kill("SIGTERM");
    await exited;
  });

  /** What a person would see, scrollback included. */
  function screen() {
    const { active } = emulator.buffer;
    return Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true))
      .join("\n")
      .trimEnd();
  }
  const shows = (text: string | RegExp) => expect.poll(screen).toMatch(text);
  return { screen, shows, received, exited, type: (keys: string) => pty.write(keys) };
}
