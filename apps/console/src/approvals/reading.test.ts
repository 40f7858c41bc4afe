import { expect, test } from "vitest";
import { plainReasons, readSummary } from "./reading.js";

test("the threshold is given in ETH, and never for a token", () => {
  expect(plainReasons(["Value 2000000000000000000 exceeds approval threshold 500000000000000000", "Other"])).toEqual([
    "It is above the 0.5 ETH that may go without a person",
    "Other",
  ]);
  expect(
    plainReasons(["Value 5 exceeds approval threshold 1", "Tokens go without a person only under a grant"]),
  ).toEqual(["No grant covers it, and without one, tokens always need a person"]);
});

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
