import { expect, test } from "vitest";
import { durationText, waitMs, waitSchema } from "./wait.js";

test.each([
  ["30s", 30_000, "30 seconds"],
  ["90m", 5_400_000, "1 hour 30 minutes"],
  [" 8 H", 28_800_000, "8 hours"],
  ["1w", 604_800_000, "7 days"],
  ["86399s", 86_399_000, "23 hours 59 minutes"],
])("%j is a wait", (text, ms, words) => {
  expect(waitMs(waitSchema.parse(text))).toBe(ms);
  expect(durationText(ms)).toBe(words);
});

test.each(["29s", "169h", "2w", "0m", "-1h", "1.5h", "8", "1M", "1h30m", "", 300])("%j is refused", (text) => {
  expect(waitSchema.safeParse(text).error?.issues).toMatchObject([
    { message: expect.stringMatching(/from "30s" to "7d"/) },
  ]);
});
