import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { writePrivateFile } from "./files.js";

/** Only what the daemon can't tell a second run. It confers no right, and losing it costs a repeated question. */
const notesSchema = z.object({
  approvalWindowSet: z.boolean().optional(),
  backup: z.object({ file: z.string(), wallets: z.array(z.string()) }).optional(),
  host: z.string().optional(),
  /** The name of a client whose token may never have reached anyone. */
  undelivered: z.string().optional(),
  /** By host: the id of the client whose entry was printed. */
  printed: z.record(z.string(), z.string()).optional(),
});
type Notes = z.output<typeof notesSchema>;

export interface Progress {
  notes(): Notes;
  note(change: Notes): void;
}

function readNotes(path: string): Notes {
  try {
    return notesSchema.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    return {};
  }
}

export function openProgress(home: string): Progress {
  const path = join(home, "setup.json");
  let notes = readNotes(path);
  return {
    notes: () => notes,
    note(change) {
      notes = { ...notes, ...change };
      writePrivateFile(path, `${JSON.stringify(notes, null, 2)}\n`);
    },
  };
}
