import { deflateSync, inflateSync } from "node:zlib";
import { DICTIONARY } from "./dictionary.js";

// Setting zlib up costs more than a row's work does, and less with small tables and a buffer from Node's pool.
const DEFLATE = { dictionary: DICTIONARY, windowBits: 13, memLevel: 5, chunkSize: 1024 };
const INFLATE = { dictionary: DICTIONARY, chunkSize: 4000, maxOutputLength: 64 * 1024 * 1024 };

/** From U+0001 to U+001F, but for the line feed. `JSON.stringify` writes none of them. */
const MARKS = Array.from({ length: 31 }, (_, at) => String.fromCharCode(at + 1)).filter((mark) => mark !== "\n");
const ANY_MARK = new RegExp(`[${MARKS.join("")}]`, "g");

/** In lines of JSON, puts one character in the place of each phrase. There may be 30 phrases. */
export function abbreviate(json: string, phrases: readonly string[]): string {
  let text = json;
  for (const [at, phrase] of phrases.entries()) {
    if (phrase !== "") text = text.replaceAll(phrase, MARKS[at] as string);
  }
  return text;
}

/** Undoes `abbreviate`, given the same phrases. Plain JSON is left as it is. */
export function expand(text: string, phrases: readonly string[]): string {
  return text.replace(ANY_MARK, (mark) => phrases[MARKS.indexOf(mark)] ?? mark);
}

export function compress(text: string): Buffer {
  return deflateSync(text, DEFLATE);
}

/** It throws if the bytes are damaged, which zlib's checksum shows. */
export function decompress(bytes: Buffer): string {
  return inflateSync(bytes, INFLATE).toString();
}
