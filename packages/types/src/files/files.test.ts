import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import * as z from "zod";
import { decodeText, parseJsonDocument, readTextFile } from "./index.js";

const le = (text) => Buffer.from(text, "utf16le");

describe("decodeText", () => {
  const clean = '{\n  "name": "Zoë 一 🙂"\n}\n';
  it.each([
    ["UTF-8", Buffer.from(clean)],
    ["a byte-order mark", Buffer.from(`\ufeff${clean}`)],
    ["two byte-order marks", Buffer.from(`\ufeff\ufeff${clean}`)],
    ["CRLF", Buffer.from(clean.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(clean.replaceAll("\n", "\r"))],
    ["UTF-16LE", le(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
    ["UTF-16BE", le(`\ufeff${clean}`).swap16()],
    ["unmarked UTF-16LE", le(clean)],
    ["unmarked UTF-16BE", le(clean).swap16()],
  ])("reads %s", (_name, bytes) => expect(decodeText(bytes)).toBe(clean));

  it.each([
    ["Latin-1", Buffer.from("café", "latin1")],
    ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])],
    ["cut-off UTF-16", le("\ufeffabc").subarray(0, 7)],
    ["unmarked UTF-16 with little ASCII", le("пароль\n")],
    ["a stray zero byte", Buffer.from("a long passphrase\0")],
  ])("refuses %s", (_name, bytes) => {
    expect(() => decodeText(bytes)).toThrow("The file is not UTF-8 or UTF-16 text. Save it as UTF-8.");
  });
});

describe("readTextFile", () => {
  const folder = mkdtempSync(join(tmpdir(), "clavion-files-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const read = (path) => readTextFile(path, { what: "key file", maxBytes: 8 });

  it("reads up to the limit and no further", async () => {
    writeFileSync(join(folder, "full"), "12345678");
    expect(await read(join(folder, "full"))).toBe("12345678");
    await expect(read("/dev/zero")).rejects.toThrow("The key file /dev/zero is over the limit of 8 bytes.");
  });

  it("reads a pipe", async () => {
    const pipe = join(folder, "pipe");
    execFileSync("mkfifo", [pipe]);
    const [text] = await Promise.all([read(pipe), writeFile(pipe, "piped\r\n")]);
    expect(text).toBe("piped\n");
  });

  it("names what is wrong with a path", async () => {
    await expect(read(join(folder, "none"))).rejects.toThrow("none does not exist. Check the path.");
    await expect(read(folder)).rejects.toThrow("is a folder. Name a file.");
  });
});

describe("parseJsonDocument", () => {
  const schema = z.strictObject({
    maxValue: z.number(),
    limits: z.array(z.strictObject({ window: z.string() })).optional(),
  });
  const parse = (text) => parseJsonDocument(text, schema, { what: "policy file" });

  it("takes comments and trailing commas", () => {
    const text = '// head\n{ "maxValue": 1.50e2, /* x */ "limits": [{ "window": "a//b", },], }\n\n';
    expect(parse(text)).toEqual({ maxValue: 150, limits: [{ window: "a//b" }] });
  });

  it.each([
    ['{"maxValue": 1,\n"limts": []}', 'line 2: "limts" is not a known key; did you mean "limits"?'],
    [
      '{"maxValue": 1, "limits": [\n\n{"window": "", "WINDOWS": 1}]}',
      'line 3: "limits[0].WINDOWS" is not a known key; did you mean "window"?',
    ],
    ['{"maxValue": 1, "colour": 1}', 'line 1: "colour" is not a known key; the keys here are maxValue, limits'],
    ['{"maxValue": 1, "__proto__": {}}', 'line 1: "__proto__" is not a known key'],
    ['{"maxValue": 1,\n"max\\u0056alue": 2}', 'line 2: "maxValue" is given twice; keep one'],
    ['{\n"maxValue": 9007199254740993}', 'line 2: "maxValue" has too many digits to be exact'],
    ['{"maxValue": 0.10000000000000000001}', 'line 1: "maxValue" has too many digits to be exact'],
    ['{"maxValue": 1e-999}', 'line 1: "maxValue" has too many digits to be exact'],
    ['{"maxValue": "1"}', 'line 1: "maxValue" must be number, received string'],
    ["{}", 'line 1: "maxValue" is missing'],
    ['{"maxValue": 1\n"limits": []}', "line 2: a comma is missing before this"],
    ['{"maxValue": 1}\n{}', "line 2: there is more text after the end of the document"],
    ["{“maxValue”: 1}", "line 1: this is not JSON; keys and text need straight double quotes"],
    ["// nothing\n", "line 1: it is empty"],
    [`\n${"[".repeat(100_000)}`, "line 2: nesting is over 32 levels deep"],
  ])("refuses slip %#", (text, problem) => {
    expect(() => parse(text)).toThrow(`The policy file is refused: ${problem}`);
  });

  it("never repeats the content of a file given by mistake", () => {
    expect(() => parse("correct horse battery")).toThrow(/^(?!.*horse)/s);
  });

  it("agrees with JSON.parse on plain JSON", () => {
    const leaf = fc.oneof(fc.string(), fc.maxSafeInteger(), fc.double({ min: 0, max: 1e9, noNaN: true }), fc.boolean());
    fc.assert(
      fc.property(fc.array(fc.dictionary(fc.stringMatching(/^[a-z]*$/), leaf)), (value) => {
        const text = JSON.stringify(value, null, 1);
        expect(parseJsonDocument(text, z.unknown(), { what: "file" })).toEqual(JSON.parse(text));
      }),
      { seed: 1 },
    );
  });
});
