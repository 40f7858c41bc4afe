import { expect, test } from "vitest";
import { auditCsvLine } from "./audit-csv.js";

const line = (name) =>
  auditCsvLine({
    id: "1",
    timestamp: 0,
    chain: "admin",
    seq: 1,
    event: "key_generated",
    actor: { id: null, role: "client", name },
    intentId: null,
    intentRef: null,
    data: { note: "a,b" },
    prev: "00",
    hash: "ff",
  });

test.each([
  ["Zoë", '"Zoë"'],
  ['=HYPERLINK("x")', `"'=HYPERLINK(""x"")"`],
  [" +1", `"' +1"`],
  ["@a", `"'@a"`],
  ["\t-1\r\n\u202e", '"\\u{9}-1\\u{d}\\u{a}\\u{202e}"'],
])("the name %j stays text", (name, cell) => {
  expect(line(name)).toBe(
    `"1","1970-01-01T00:00:00.000Z","admin","1","key_generated",${cell},"client","","","{""note"":""a,b""}","ff"\r\n`,
  );
});
