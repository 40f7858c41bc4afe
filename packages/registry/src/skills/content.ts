import { createHash } from "node:crypto";
import { hasCode } from "@clavion/types/internal";
import { decodeText } from "@clavion/types/internal/files";

/** A skill's bytes, by path. */
export type SkillFiles = ReadonlyMap<string, Buffer>;

export function sha256Of(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Only these run as code, and all of these are scanned. */
export function isCode(path: string): boolean {
  return /\.[cm]?js$/i.test(path);
}

export function textOf(bytes: Uint8Array): string | undefined {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (hasCode(error, "bad_request")) return undefined;
    throw error;
  }
}

function moduleOf(path: string, text: string): string {
  if (isCode(path)) return text;
  const literal = JSON.stringify(text);
  return `export default ${/\.json$/i.test(path) ? `JSON.parse(${literal})` : literal};`;
}

/** What a skill can import: code as it is, a JSON file as its value, and other text as a string. */
export function modulesOf(files: SkillFiles): Record<string, string> {
  return Object.fromEntries(
    [...files].flatMap(([path, bytes]) => {
      const text = textOf(bytes);
      return text === undefined ? [] : [[path, moduleOf(path, text)]];
    }),
  );
}
