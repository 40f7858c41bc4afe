import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { ClavionError } from "@clavion/types/internal";
import { decodeText, findJsonMember } from "@clavion/types/internal/files";
import { type Env, setting } from "../../services/config.js";
import { fileFault, replaceKeepingCopy } from "./files.js";

/** Claude Code keeps its history in the same file. */
const MAX_BYTES = 64 * 1024 * 1024;

export interface McpHost {
  /** Also its client's name. */
  readonly id: string;
  readonly name: string;
  /** The file of the servers that it offers in every project. */
  readonly file: string;
  readonly isInstalled: boolean;
}

interface Machine {
  readonly platform: string;
  readonly home: string;
  readonly env: Env;
}

function claudeDesktopFolder({ platform, home, env }: Machine): string {
  if (platform === "darwin") return join(home, "Library", "Application Support", "Claude");
  if (platform !== "win32") return join(setting(env, "XDG_CONFIG_HOME") ?? join(home, ".config"), "Claude");
  // Installed as an MSIX package, it reads a private copy of AppData.
  const packages = join(setting(env, "LOCALAPPDATA") ?? join(home, "AppData", "Local"), "Packages");
  const packaged = (existsSync(packages) ? readdirSync(packages) : [])
    .filter((name) => name.startsWith("Claude_"))
    .map((name) => join(packages, name, "LocalCache", "Roaming", "Claude"))
    .find((folder) => existsSync(folder));
  return packaged ?? join(setting(env, "APPDATA") ?? join(home, "AppData", "Roaming"), "Claude");
}

export function mcpHosts(machine: Machine): McpHost[] {
  const desktop = join(claudeDesktopFolder(machine), "claude_desktop_config.json");
  const code = join(setting(machine.env, "CLAUDE_CONFIG_DIR") ?? machine.home, ".claude.json");
  const cursor = join(machine.home, ".cursor", "mcp.json");
  return [
    { id: "claude-desktop", name: "Claude Desktop", file: desktop, isInstalled: existsSync(dirname(desktop)) },
    { id: "claude-code", name: "Claude Code", file: code, isInstalled: existsSync(code) },
    { id: "cursor", name: "Cursor", file: cursor, isInstalled: existsSync(dirname(cursor)) },
  ];
}

export interface HostConfig {
  /** Clavion's entry, as it stands. */
  readonly entry: unknown;
  /** Gives the copy that it kept, and whether the file had an encoding that JSON parsers refuse. */
  write(entry: object): { copy: string | undefined; reencoded: boolean };
}

function onFile<T>(file: string, verb: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new ClavionError("bad_request", `The file ${file} can't be ${verb} (${fileFault(error)})`);
  }
}

function bytesOf(file: string): Buffer {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) return Buffer.alloc(0);
  if (!stats.isFile() || stats.size > MAX_BYTES) {
    throw new ClavionError("bad_request", `${file} is not a file of up to 64 MiB`);
  }
  return readFileSync(file);
}

/** Both this and `write` throw `bad_request` for a file that they must leave alone. */
export function readHostConfig(file: string): HostConfig {
  const what = `file ${file}`;
  const bytes = onFile(file, "read", () => bytesOf(file));
  const member = findJsonMember(decodeText(bytes, { what }), ["mcpServers", "clavion"], { what });
  return {
    entry: member.value,
    write(entry) {
      const hasCrlf = bytes.includes("\r\n") || bytes.includes("\r\0\n");
      const text = member.replacedBy(entry).replaceAll("\n", hasCrlf ? "\r\n" : "\n");
      const copy = onFile(file, "written", () => replaceKeepingCopy(file, text));
      return { copy, reencoded: bytes.includes(0) || bytes.toString("utf8", 0, 3) === "\ufeff" };
    },
  };
}
