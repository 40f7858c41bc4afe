import { expect, test } from "vitest";
import { readSummary } from "./reading.js";

test("every finding is shown once, and one that stops a payment is a danger at a score of 0", () => {
  expect(readSummary({ riskScore: 0, riskReasons: [], warnings: ["Lost", "Odd"], reasons: ["Over", "Lost"] })).toEqual({
    dangers: ["Lost"],
    cautions: ["Odd"],
    reasons: ["Over", "The findings above"],
  });
});

test.each([
  [15, []],
  [25, ["Scored"]],
])("at a score of %i the dangers are %j", (riskScore, dangers) => {
  expect(readSummary({ riskScore, riskReasons: ["Scored"], warnings: [], reasons: [] }).dangers).toEqual(dangers);
});
