import { MAX_SKILL_BYTES, manifestSchema, skillPath } from "@clavion/types/internal/api/skills";
import { fileText } from "../ui/file-text.js";

const MANIFEST = "manifest.json";

export interface SkillFolder {
  /** As it is written: the daemon names its faults. */
  manifest: unknown;
  /** In base64, by path. */
  files: Record<string, string>;
}

async function base64Of(file: File): Promise<string> {
  return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
}

async function manifestIn(file: File | undefined): Promise<unknown> {
  if (!file) throw new Error(`This folder has no ${MANIFEST}. Choose the skill's own folder.`);
  if (file.size > MAX_SKILL_BYTES) throw new Error(`${MANIFEST} is over 1 MiB, which is too large for a manifest.`);
  try {
    return JSON.parse(await fileText(file));
  } catch (error) {
    throw new Error(`${MANIFEST} is not JSON: ${(error as Error).message}`);
  }
}

/** Only the manifest and the files that it lists are read: the folder may also hold its publisher's key. */
export async function readSkillFolder(chosen: File[]): Promise<SkillFolder> {
  const byPath = new Map(chosen.map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, ""), file]));
  const manifest = await manifestIn(byPath.get(MANIFEST));
  const paths = manifestSchema.safeParse(manifest).data?.files.map(({ path }) => skillPath(path)) ?? [];
  const listed = [...byPath].filter(([path]) => paths.includes(path));
  if (listed.reduce((bytes, [, file]) => bytes + file.size, 0) > MAX_SKILL_BYTES) {
    throw new Error("The skill's files are over 1 MiB together. Make them smaller, and sign it again.");
  }
  const files = await Promise.all(listed.map(async ([path, file]) => [path, await base64Of(file)]));
  return { manifest, files: Object.fromEntries(files) };
}
