import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import * as z from "zod";
import { PAYEE, STRANGER } from "../../../../tests/support/budgets.js";
import { policyChanges } from "./changes.js";
import { DEFAULT_POLICY, FILE_SCHEMAS, readGrantFile, readPolicyFile } from "./read.js";

const folder = mkdtempSync(join(tmpdir(), "clavion-policy-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(content) {
  const path = join(folder, "file.json");
  writeFileSync(path, content);
  return path;
}

describe("a policy file", () => {
  it("has ISCL's defaults", async () => {
    expect(await readPolicyFile(saved("{}"))).toMatchObject({
      ...{ version: "1", allowedChains: [1, 10, 42161, 8453], maxTxPerHour: 10, maxRiskScore: 50 },
      ...{ tokenAllowlist: [], contractAllowlist: [], recipientAllowlist: [] },
      ...{ maxValueWei: "0", maxApprovalAmount: "0", requireApprovalAbove: { valueWei: "0" } },
    });
  });

  it("reads as Notepad saves it", async () => {
    const text = `\ufeff{\r\n"$schema": "x", // ours\r\n"maxValueWei": 5000,\r\n"recipientAllowlist": ["${PAYEE.toLowerCase()}",],\r\n}\r\n\r\n`;
    expect(await readPolicyFile(saved(Buffer.from(text, "utf16le")))).toEqual({
      ...DEFAULT_POLICY,
      maxValueWei: "5000",
      recipientAllowlist: [PAYEE],
    });
  });

  it.each([
    ['{\n"maxValueWie": "1"}', 'line 2: "maxValueWie" is not a known key; did you mean "maxValueWei"?'],
    ['{"requireApprovalAbove": {\n"value": "1"}}', 'line 2: "requireApprovalAbove.value" is not a known key'],
    ['{\n"maxValueWei": 1000000000000000000}', 'line 2: "maxValueWei" has too many digits to be exact'],
    ['{"maxValueWei": "0.5"}', '"maxValueWei" must be a string of digits'],
    ['{"maxValueWei": null}', '"maxValueWei" must be base units as digits in quotes'],
    ['{"maxFeePerDayWei": "0"}', '"maxFeePerDayWei" must be above 0'],
    ['{"tokenAllowlist": [\n"USDC"]}', 'line 2: "tokenAllowlist[0]" must be an address'],
    ["", "it is empty"],
  ])("refuses %j", (text, problem) => expect(readPolicyFile(saved(text))).rejects.toThrow(problem));

  it("is compared by its effect, and a loosening that looks like a tightening is spelt out", () => {
    const before = {
      ...DEFAULT_POLICY,
      maxValueWei: "5",
      tokenAllowlist: [PAYEE],
      recipientAllowlist: [PAYEE, STRANGER],
    };
    const after = { ...DEFAULT_POLICY, recipientAllowlist: [STRANGER, PAYEE], requireApprovalAbove: { valueWei: "9" } };
    expect(policyChanges(before, after)).toEqual([
      { key: "tokenAllowlist", text: `removes ${PAYEE}; now empty, which allows ANY address` },
      { key: "maxValueWei", text: "5 -> 0 (NO cap)" },
      { key: "requireApprovalAbove.valueWei", text: "0 -> 9" },
    ]);
    expect(policyChanges(after, before)).toContainEqual({
      key: "tokenAllowlist",
      text: `adds ${PAYEE}; it was empty, so now NO other address is allowed`,
    });
  });
});

it("names the line of a slip in a grant file", async () => {
  const text =
    '{"client": "a", "wallet": "b", "chainId": 1, "asset": "ETH", "limits": [\n{"amount": "1", "windw": "1h"},\n{"amount": "1,5"}]}';
  await expect(readGrantFile(saved(text))).rejects.toThrow(
    /line 2: "limits\[0\].windw" .* mean "window"\?\n {2}line 3: .* is ambiguous/,
  );
});

it.each(Object.keys(FILE_SCHEMAS))("publishes a current %s schema (UPDATE_SCHEMAS=1 rewrites it)", (name) => {
  const file = new URL(`../../schemas/${name}.schema.json`, import.meta.url);
  const generated = z.toJSONSchema(FILE_SCHEMAS[name], { io: "input", target: "draft-7" });
  // Editors read these two, and then accept what the daemon accepts.
  const schema = JSON.stringify({ ...generated, allowComments: true, allowTrailingCommas: true }, null, 2);
  if (process.env.UPDATE_SCHEMAS) writeFileSync(file, `${schema}\n`);
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual(JSON.parse(schema));
});
