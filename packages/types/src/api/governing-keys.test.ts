import { expect, test } from "vitest";
import { governingKeys } from "./governing-keys.js";

test("each broken rule names its key once, and the hourly limit says when it frees up, never too early", () => {
  const violations = [
    { code: "token_not_allowed" },
    { code: "token_not_allowed" },
    { code: "hourly_rate", freesAt: Date.UTC(2030, 0, 2, 14, 4, 59, 1) },
    { code: "grant_limit", grantId: "d878c555-0000" },
    { code: "frozen" },
  ];
  expect(governingKeys(violations)).toEqual([
    "The policy's tokenAllowlist governs this, and an operator can change it.",
    "The policy's maxTxPerHour governs this, and an operator can change it. It frees up at 2030-01-02 14:05:00 UTC.",
    "The field limits of grant d878c555 governs this.",
  ]);
});

test("no time is promised while the transactions that fill the hour are unmined", () => {
  expect(governingKeys([{ code: "hourly_rate" }])[0]).toContain("within an hour of the transactions in flight");
});
