import type { Command } from "commander";

/** Adds a part's commands to the program. Import anything heavy inside the action, so that every command starts quickly. */
export type Commands = (program: Command) => void;

export interface Outcome {
  /** Printed under `--json`. */
  readonly json: unknown;
  /** Printed otherwise. Outside text in it has been through `inertText`. */
  readonly text: string;
  /** Ends with exit status 1. */
  readonly failed?: boolean;
}

/** The action of a command that ends: it gains `--json`, and what it returns is printed. */
export function printing<Args extends unknown[]>(command: Command, action: (...args: Args) => Promise<Outcome>): void {
  command.option("--json", "print one JSON value").action(async (...args: unknown[]) => {
    const outcome = await action(...(args as Args));
    console.log(command.opts().json ? JSON.stringify(outcome.json, null, 2) : outcome.text);
    if (outcome.failed) process.exitCode = 1;
  });
}

/** Aborts on Ctrl-C, or when the process is told to end. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => controller.abort());
  return controller.signal;
}
