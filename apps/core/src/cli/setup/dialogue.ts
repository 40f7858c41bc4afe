import { ISCLError } from "@clavion/types/client";
import { ClavionError, inertText } from "@clavion/types/internal";
import { askLine } from "../prompt.js";

export const STOPPED = "Setup was stopped. Run `clavion setup` again, and it goes on from here.";

/** The errors that another answer can mend. */
const SLIPS = ["bad_request", "wrong_passphrase"];
const INDENT = "  ";

/** Setup's side of the conversation, on stderr. Where nobody can be asked, each question has its default. */
export interface Dialogue {
  readonly interactive: boolean;
  step(title: string): void;
  say(text: string): void;
  warn(warnings: readonly string[]): void;
  ask(question: string, fallback: string): Promise<string>;
  askHidden(question: string): Promise<string>;
  /** Nobody consents by not being asked. */
  confirm(question: string): Promise<boolean>;
  choose<Choice>(question: string, choices: readonly Choice[], labelOf: (choice: Choice) => string): Promise<Choice>;
  /** Tells a person what was wrong with an answer, and starts `attempt` again. An answer in a flag gets one try. */
  untilRight<T>(flag: unknown, attempt: () => Promise<T>): Promise<T>;
}

/** Breaks at spaces only, so that a path or an address can still be copied. */
function wrapped(line: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of line.split(" ")) {
    const last = lines.at(-1);
    if (last === undefined || (last.trim() !== "" && last.length + word.length >= width)) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

function say(text: string): void {
  const width = process.stderr.isTTY ? Math.min(process.stderr.columns || 80, 100) - INDENT.length : Infinity;
  const lines = text.split("\n").flatMap((line) => wrapped(inertText(line, 2000), width));
  for (const line of lines) console.error(INDENT + line);
}

async function answerTo(question: string, hidden = false): Promise<string> {
  const answer = await askLine(INDENT + question, { hidden });
  if (answer === undefined) throw new ClavionError("conflict", STOPPED);
  return answer;
}

function isSlip(error: unknown): error is Error {
  return (error instanceof ClavionError || error instanceof ISCLError) && SLIPS.includes(error.code);
}

export function createDialogue(interactive: boolean): Dialogue {
  async function ask(question: string, fallback: string): Promise<string> {
    if (!interactive) return fallback;
    return (await answerTo(`${question} [${inertText(fallback)}]: `)).trim() || fallback;
  }

  return {
    interactive,
    step: (title) => console.error(`\n${title}`),
    say,
    warn(warnings) {
      for (const warning of warnings) say(`Warning: ${warning}`);
    },
    ask,
    askHidden: (question) => answerTo(question, true),
    async confirm(question) {
      while (interactive) {
        const answer = (await answerTo(`${question} [Y/n]: `)).trim();
        if (/^(y|yes|)$/i.test(answer)) return true;
        if (/^no?$/i.test(answer)) return false;
      }
      return false;
    },
    async choose(question, choices, labelOf) {
      say(choices.map((choice, index) => `${index + 1}. ${labelOf(choice)}`).join("\n"));
      for (;;) {
        const chosen = choices[Number(await ask(question, "1")) - 1];
        if (chosen !== undefined) return chosen;
        say(`Give a number from 1 to ${choices.length}.`);
      }
    },
    async untilRight(flag, attempt) {
      for (;;) {
        try {
          return await attempt();
        } catch (error) {
          if (!interactive || flag !== undefined || !isSlip(error)) throw error;
          say(error.message);
        }
      }
    },
  };
}
