import {
  chownSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { mcpHosts, readHostConfig } from "./host-config.js";

const ENTRY = { command: "C:\\nodejs\\node.exe", args: ["a"], env: { ISCL_API_TOKEN: "t" } };
const OWN = { theme: "Café ☕", mcpServers: { files: { command: "npx", args: ["-y", "files"] } } };
const TEXT = `${JSON.stringify(OWN, null, 2)}\n`;
const MERGED = { ...OWN, mcpServers: { ...OWN.mcpServers, clavion: ENTRY } };

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), "clavion-host-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

function saved(contents) {
  const file = join(newFolder(), "mcp.json");
  writeFileSync(file, contents);
  return file;
}

test.each([
  ["plainly", TEXT, false],
  ["on one line", JSON.stringify(OWN), false],
  ["with CRLF", TEXT.replaceAll("\n", "\r\n"), false],
  ["with a byte-order mark", `\ufeff${TEXT}`, true],
  ["by PowerShell", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, "utf16le"), true],
  ["as UTF-16BE with no mark", Buffer.from(TEXT, "utf16le").swap16(), true],
])("a file saved %s gains the entry, reads with JSON.parse, and is kept byte for byte", (_, contents, reencoded) => {
  const file = saved(contents);
  expect(readHostConfig(file).write(ENTRY)).toEqual({ copy: `${file}.before-clavion`, reencoded });
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(MERGED);
  expect(readHostConfig(file).entry).toEqual(ENTRY);
  expect(readFileSync(`${file}.before-clavion`)).toEqual(Buffer.from(contents));
  expect([file, `${file}.before-clavion`].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
});

test("comments, tabs, line ends and long numbers stay as they were written", () => {
  const before = [
    "// mine",
    "{",
    '\t"id": 12345678901234567890, /* exact */',
    '\t"mcpServers": {',
    "\t\t// none yet",
    "\t},",
    "}",
    "",
  ];
  const file = saved(before.join("\r\n"));
  readHostConfig(file).write({ command: "node" });
  const after = readFileSync(file, "utf8").split("\r\n");
  expect(after.slice(0, 4)).toEqual(before.slice(0, 4));
  expect(after).toEqual(expect.arrayContaining([expect.stringContaining("// none yet"), '\t\t\t"command": "node"']));
  expect(readHostConfig(file).entry).toEqual({ command: "node" });
});

test.each(["", " \r\n", "{}", '{"mcpServers": {"clavion": {"url": "old"}}}'])(
  "%j ends with just the entry",
  (contents) => {
    const file = saved(contents);
    readHostConfig(file).write(ENTRY);
    expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({ mcpServers: { clavion: ENTRY } });
  },
);

test.each([
  ['{\n"a": 1\n"secret": 2}', "line 3: a comma is missing"],
  [TEXT.slice(0, -4), "a closing } is missing"],
  ["{“mcpServers”: {}}", "straight double quotes"],
  ["[]", "it is not a JSON object"],
  ['{"mcpServers": []}', '"mcpServers" is not a JSON object'],
  ['{"mcpServers": {}, "mcpServers": {}}', "is given twice"],
  [Buffer.from('{"a": "Café"}', "latin1"), "not UTF-8 or UTF-16"],
])("a broken file is refused with its cause (%#)", (contents, cause) => {
  expect(() => readHostConfig(saved(contents))).toThrow(
    expect.objectContaining({ code: "bad_request", message: expect.stringContaining(cause) }),
  );
});

test("a missing file is made, a link stays a link, and no copy replaces an earlier one", () => {
  const folder = newFolder();
  const [file, link] = [join(folder, "new", "mcp.json"), join(folder, "link.json")];
  expect(readHostConfig(file).write({ run: 1 }).copy).toBeUndefined();
  symlinkSync(file, link);
  for (const run of [2, 3]) readHostConfig(link).write({ run });
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  const runs = [`${link}.before-clavion`, `${link}.before-clavion-2`, file].map(
    (path) => readHostConfig(path).entry.run,
  );
  expect(runs).toEqual([1, 2, 3]);
  expect(readdirSync(join(folder, "new"))).toEqual(["mcp.json"]);
});

test.runIf(process.getuid?.() === 0)("under sudo, the file and its copy stay their owner's", () => {
  const file = saved(TEXT);
  chownSync(file, 1234, 5678);
  const { copy } = readHostConfig(file).write(ENTRY);
  for (const path of [file, copy]) expect(statSync(path)).toMatchObject({ uid: 1234, gid: 5678 });
});

test("a link to nothing is not replaced", () => {
  const link = join(newFolder(), "link.json");
  symlinkSync("absent", link);
  expect(() => readHostConfig(link).write(ENTRY)).toThrow("can't be written (ENOENT)");
  expect(existsSync(link)).toBe(false);
});

test("each system has its own place for Claude Desktop's file", () => {
  const home = newFolder();
  const desktop = (platform) => mcpHosts({ platform, home, env: {} })[0].file.slice(home.length);
  expect(["darwin", "linux", "win32"].map(desktop)).toEqual(
    ["/Library/Application Support", "/.config", "/AppData/Roaming"].map(
      (place) => `${place}/Claude/claude_desktop_config.json`,
    ),
  );
  mkdirSync(join(home, "AppData/Local/Packages/Claude_abc/LocalCache/Roaming/Claude"), { recursive: true });
  expect(desktop("win32")).toContain("Claude_abc");
});
