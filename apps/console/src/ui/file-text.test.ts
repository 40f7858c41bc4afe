import { expect, test } from "vitest";
import { fileText } from "./file-text.js";

const marked = '\ufeff{"name":"Zoë"}';

test.each([
  ["UTF-8", Buffer.from(marked.slice(1))],
  ["UTF-8 with a mark", Buffer.from(marked)],
  ["UTF-16LE", Buffer.from(marked, "utf16le")],
  ["UTF-16BE", Buffer.from(marked, "utf16le").swap16()],
])("%s reads like a clean file", async (_, bytes) => {
  expect(await fileText(new File([bytes], "file"))).toBe(marked.slice(1));
});
