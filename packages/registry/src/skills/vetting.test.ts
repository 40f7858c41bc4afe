import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { manifestSchema } from "@clavion/types/internal/api/skills";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { modulesOf } from "./content.js";
import { folderSource, readListedFiles, scanFile, sha256Of, uploadSource } from "./vetting.js";

const scan = (code) => scanFile("lib/a.mjs", Buffer.from(code), (path) => ["b.mjs", "lib/c.json"].includes(path));

describe("the scan", () => {
  test.each([
    ['import fs from "node:fs"', 'prohibited import: "node:fs" is not a file of this skill'],
    ['export * from "b.mjs"', 'prohibited import: "b.mjs" is not a file of this skill'],
    ['export { a } from "../../b.mjs"', 'prohibited import: "../../b.mjs" is not a file of this skill'],
    ["import(`./absent.mjs`)", 'prohibited import: "./absent.mjs" is not a file of this skill'],
    ['require("net")', "prohibited import: require"],
    ['import("./" + name)', "dynamic evaluation: import() of a computed name"],
    ['eval("1")', "dynamic evaluation: eval"],
    ['new Function("1")', "dynamic evaluation: Function"],
    ["const get = { fetch }", "network access: fetch"],
    ["new globalThis.WebSocket(url)", "network access: WebSocket"],
    ['self?.["fetch"](url)', "network access: fetch"],
    ["{ const fetch = 1; } fetch(url)", "network access: fetch"],
    ["const = 1", "syntax error: Unexpected token"],
  ])("reports %s, with its line", (code, finding) => {
    expect(scan(`// first\r\n${code}`).findings).toEqual([`lib/a.mjs:2: ${finding}`]);
  });

  test.each([
    '// eval("1"); import fs from "fs"\n/* fetch(url) */',
    "const text = \"require('net'); fetch(url)\" + `eval(1)`; /new Function/.test(text)",
    "const cache = { fetch() {}, eval: 1 }; cache.fetch(cache.eval); class A { require = 1; static fetch() {} }",
    "function f(fetch, self) { return fetch(self.WebSocket); } require(); function require() {}",
    "typeof fetch; typeof globalThis.WebSocket; f instanceof Function; Function.prototype.call.call(f)",
  ])("passes %s", (code) => {
    expect(scan(code).findings).toEqual([]);
  });

  test("lists the skill's own imports", () => {
    const code = 'import "../b.mjs"; import c from "./c.json" with { type: "json" };';
    expect(scan(code)).toEqual({ findings: [], imports: ["b.mjs", "lib/c.json"] });
  });

  test("refuses code that it can't read", () => {
    expect(scan(`${"[".repeat(100_000)}${"]".repeat(100_000)}`).findings).toHaveLength(1);
    expect(scan(Buffer.of(0xc3, 0x28)).findings).toEqual(["lib/a.mjs:1: this is not UTF-8 or UTF-16 text"]);
  });

  test("sees the text that will run, in any encoding", () => {
    const bytes = Buffer.from("\ufeff\r\neval(1)", "utf16le");
    expect(scan(bytes).findings).toEqual(["lib/a.mjs:2: dynamic evaluation: eval"]);
    expect(modulesOf(new Map([["a.mjs", bytes]]))).toEqual({ "a.mjs": "\neval(1)" });
  });
});

test("what is not scanned can be imported only as data", async () => {
  const text = '"; throw 1; "\u2028';
  const files = { "a.txt": text, "b.JSON": JSON.stringify([text]), "c.png": "\x00\x01\x02\x00\x00\x03" };
  const modules = modulesOf(new Map(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)])));
  const valueOfModule = (source) => new Function(source.replace("export default", "return"))();
  expect(Object.values(modules).map(valueOfModule)).toEqual([text, [text]]);
});

test("no path that a manifest may hold leaves the folder", () => {
  const { path: schema } = manifestSchema.shape.files.element.shape;
  const paths = fc.array(fc.constantFrom("..", ".", "/", "/", "\\", "a", "C:", "\n", "\u2028"), { maxLength: 8 });
  fc.assert(
    fc.property(paths, (parts) => {
      const path = parts.join("");
      if (!schema.safeParse(path).success) return;
      expect(posix.resolve("/skill", path)).toBe(`/skill/${path.replace(/^\.\//, "")}`);
      expect(path).not.toMatch(/[\\:\n]/);
    }),
    { seed: 7, numRuns: 5000 },
  );
  for (const path of ["run.mjs", "./run.mjs", "lib/é ü.json", "..a/b..", ".env"]) expect(schema.parse(path)).toBe(path);
});

describe("reading the listed files", () => {
  const listed = (path, content) => ({ path, sha256: sha256Of(Buffer.from(content)) });
  const problemsOf = async (files, source) => (await readListedFiles(files, source)).mismatches.map((m) => m.problem);

  test("follows links only inside the folder, and reads only plain files", async () => {
    const root = mkdtempSync(join(tmpdir(), "clavion-skill-"));
    onTestFinished(() => rmSync(root, { recursive: true }));
    const at = (path) => join(root, path);
    for (const folder of ["skill/sub", "skill-other"]) mkdirSync(at(folder), { recursive: true });
    for (const file of ["skill/a", "skill-other/a"]) writeFileSync(at(file), "x");
    symlinkSync(at("skill"), at("alias"));
    symlinkSync("a", at("skill/inner"));
    symlinkSync("../skill-other/a", at("skill/outer"));
    symlinkSync("../skill-other", at("skill/door"));
    execFileSync("mkfifo", [at("skill/pipe")]);
    const files = ["a", "inner", "outer", "door/a", "sub", "pipe", "absent"].map((path) => listed(path, "x"));
    const read = await readListedFiles(files, folderSource(at("alias")));
    expect([...read.files.keys()]).toEqual(["a", "inner"]);
    expect(read.mismatches.map(({ file, actual, problem }) => `${file} ${actual} ${problem}`)).toEqual([
      "outer unreadable leads outside the skill's folder",
      "door/a unreadable leads outside the skill's folder",
      "sub unreadable is not a plain file",
      "pipe unreadable is not a plain file",
      "absent unreadable does not exist in that folder",
    ]);

    const half = "x".repeat(512 * 1024);
    for (const name of ["b", "c"]) writeFileSync(at(`skill/${name}`), half);
    expect(
      await problemsOf([listed("b", half), listed("c", half), listed("a", "x")], folderSource(at("skill"))),
    ).toEqual(["takes the skill over the limit of 1,048,576 bytes in all"]);
  });

  test.each([
    ["é\nb\n", "é\r\nb\r\n", "differs only in its line ends: it was signed with LF"],
    ["é\r\nb\r\n", "é\nb\n", "differs only in its line ends: it was signed with CRLF"],
    ["é\n", "\ufeffé\n", "differs only in a byte-order mark"],
    ["a\n", "b\r\n", "has changed since the manifest was signed"],
  ])("says how %j became %j", async (signed, found, problem) => {
    const source = uploadSource({ "./a": Buffer.from(found).toString("base64") });
    expect(await problemsOf([listed("a", signed)], source)).toEqual([expect.stringContaining(problem)]);
  });
});
