import { existsSync } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { parseJsonDocument, readTextFile } from "@clavion/types/internal/files";
import * as z from "zod";
import { describeFailure, log, troubleLog } from "./log.js";

const postSchema = z.object({
  chatId: z.int(),
  messageId: z.int(),
  /** On a card the intent's `ref`; on the reply to a command its `id`. */
  intent: z.string(),
  /** Only cards have one. */
  requestId: z.string().optional(),
  answer: z.string().optional(),
});

/** A message of the bot's that is kept up to date. What it shows always comes from the daemon. */
export type Post = z.output<typeof postSchema>;

const WHAT = "state file";
const MAX_BYTES = 8 * 1024 * 1024;

/** Losing the file costs only a second card for what is still pending, so nothing here is fatal. */
export async function loadPosts(path: string): Promise<Post[]> {
  if (!existsSync(path)) return [];
  try {
    const text = await readTextFile(path, { what: WHAT, maxBytes: MAX_BYTES });
    return parseJsonDocument(text, z.array(postSchema), { what: WHAT });
  } catch (error) {
    log(`Pending requests get new cards, since ${path} is unusable: ${describeFailure(error)}`);
    return [];
  }
}

/** The function that it returns must not run twice at once. */
export function postSaver(path: string): (posts: Iterable<Post>) => Promise<void> {
  const trouble = troubleLog(`${path} can be written again.`);
  let saved: string | undefined;
  return async (posts) => {
    const text = JSON.stringify([...posts]);
    if (text === saved) return;
    try {
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      await writeFile(`${path}.new`, text, { mode: 0o600 });
      await rename(`${path}.new`, path);
      saved = text;
      trouble.passed();
    } catch (error) {
      trouble.failed(`ISCL_TELEGRAM_STATE_FILE can't be written (${describeFailure(error)})`);
    }
  };
}
