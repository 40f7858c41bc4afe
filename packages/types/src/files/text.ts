import { createReadStream } from "node:fs";
import { ClavionError } from "../errors.js";
import { inertText } from "../text.js";

const READ_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: "does not exist. Check the path",
  ENOTDIR: "does not exist. Check the path",
  EISDIR: "is a folder. Name a file",
  EACCES: "may not be read by this user. Check its owner and mode",
  EPERM: "may not be read by this user. Check its owner and mode",
};

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // UTF-8 text holds no zero byte. UTF-16 holds one in each ASCII character, always on the same side.
  let even = 0;
  let odd = 0;
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) {
    if (at % 2 === 0) even += 1;
    else odd += 1;
  }
  if (Math.max(even, odd) * 4 < bytes.length) return "utf-8";
  if (odd > even * 4) return "utf-16le";
  return even > odd * 4 ? "utf-16be" : "utf-8";
}

/**
 * UTF-8 or UTF-16, with or without a byte-order mark, as text whose lines end in `\n`.
 * Anything else is refused: a code page can only be guessed, and a wrong guess would change a passphrase.
 */
export function decodeText(bytes: Uint8Array, options: { what?: string } = {}): string {
  const refusal = (): ClavionError =>
    new ClavionError("bad_request", `The ${options.what ?? "file"} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw refusal();
  }
  // Binary data, UTF-32 and unmarked UTF-16 in other alphabets can all pass for text with control characters.
  if (/(?![\t\n\f\r\x7f-\x9f])\p{Cc}/u.test(text)) throw refusal();
  return text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
}

/** Reads a file or a pipe; `-` is standard input. `what` names it in errors, such as "policy file". */
export async function readTextFile(path: string, options: { what: string; maxBytes: number }): Promise<string> {
  const what = `${options.what} ${inertText(path, 300)}`;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // /dev/stdin can't be opened when it is a socket, as it is under most process managers.
    for await (const chunk of path === "-" || path === "/dev/stdin" ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > options.maxBytes) break;
    }
  } catch (error) {
    const code = String((error as { code?: unknown }).code);
    const fault = READ_FAULTS[code] ?? `can't be read (${code})`;
    throw new ClavionError("bad_request", `The ${what} ${fault}.`, { cause: error });
  }
  if (size > options.maxBytes) {
    const limit = options.maxBytes.toLocaleString("en-US");
    throw new ClavionError("bad_request", `The ${what} is over the limit of ${limit} bytes. Is it the right file?`);
  }
  const bytes = Buffer.concat(chunks);
  try {
    return decodeText(bytes, { what });
  } finally {
    // The file may hold a key or a passphrase.
    for (const buffer of [bytes, ...chunks]) buffer.fill(0);
  }
}
