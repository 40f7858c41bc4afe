import { type SkillProcess, startProcess } from "./process.js";
import { type Host, runIn, type Skill } from "./run.js";

export type { Answer } from "./protocol.js";
export type { Host } from "./run.js";

/** With one, a run that follows another at once would wait for a whole process to start. */
const SPARES = 2;
const SPARE_IDLE_MS = 60_000;

export interface Sandbox {
  /** Rejects with `skill_failed`, `skill_timeout` or `skill_out_of_memory`, a method's error, or the signal's reason. */
  run(skill: Skill, host: Host, signal: AbortSignal): Promise<unknown>;
  close(): Promise<void>;
}

/** Every run has a process that no skill has used. After a run, some are started for the next, and kept for a while. */
export function openSandbox({ spareIdleMs = SPARE_IDLE_MS } = {}): Sandbox {
  const spares: SkillProcess[] = [];
  let timer: NodeJS.Timeout | undefined;
  let closed = false;

  function takeSpare(): SkillProcess | undefined {
    const taken = spares.shift();
    return !taken || taken.isAlive() ? taken : takeSpare();
  }

  async function dropSpares(): Promise<void> {
    clearTimeout(timer);
    await Promise.all(spares.splice(0).map((spare) => spare.kill()));
  }

  function keepSpares(): void {
    if (closed) return;
    clearTimeout(timer);
    timer = setTimeout(dropSpares, spareIdleMs);
    try {
      while (spares.length < SPARES) spares.push(startProcess());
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
        setImmediate(keepSpares);
      }
    },
    async close() {
      closed = true;
      await dropSpares();
    },
  };
}
