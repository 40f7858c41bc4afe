import { type SkillProcess, startProcess } from "./process.js";
import { type Host, runIn, type Skill } from "./run.js";

export type { Answer } from "./protocol.js";
export type { Host } from "./run.js";

const SPARE_IDLE_MS = 60_000;

export interface Sandbox {
  /** Rejects with `skill_failed`, `skill_timeout` or `skill_out_of_memory`, a method's error, or the signal's reason. */
  run(skill: Skill, host: Host, signal: AbortSignal): Promise<unknown>;
  close(): Promise<void>;
}

/** Every run has a process that no skill has used. After a run, one is started for the next, and kept for a while. */
export function openSandbox({ spareIdleMs = SPARE_IDLE_MS } = {}): Sandbox {
  let spare: SkillProcess | undefined;
  let timer: NodeJS.Timeout | undefined;
  let closed = false;

  function takeSpare(): SkillProcess | undefined {
    const taken = spare;
    spare = undefined;
    clearTimeout(timer);
    return taken?.isAlive() ? taken : undefined;
  }

  function keepSpare(): void {
    if (closed || spare) return;
    try {
      spare = startProcess();
      timer = setTimeout(() => takeSpare()?.kill(), spareIdleMs);
    } catch {
      // The machine is out of memory or descriptors. The next run tries again, and has a caller to tell.
    }
  }

  return {
    async run(skill, host, signal) {
      signal.throwIfAborted();
      try {
        return await runIn(takeSpare() ?? startProcess(), skill, host, signal);
      } finally {
        // Starting a process holds the thread for some milliseconds, so the caller goes first.
        setImmediate(keepSpare);
      }
    },
    async close() {
      closed = true;
      await takeSpare()?.kill();
    },
  };
}
