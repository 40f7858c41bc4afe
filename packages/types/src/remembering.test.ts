import { expect, it, vi } from "vitest";
import { remembering } from "./remembering.js";

it("computes a result once, and keeps neither long texts nor more than a thousand", () => {
  const compute = vi.fn((text) => text.length);
  const lengthOf = remembering(compute);
  const long = "x".repeat(1001);
  expect(["", "ab", "", "ab", long, long].map(lengthOf)).toEqual([0, 2, 0, 2, 1001, 1001]);
  expect(compute.mock.calls.flat()).toEqual(["", "ab", long, long]);

  for (let count = 0; count < 1000; count++) lengthOf(String(count));
  compute.mockClear();
  lengthOf("ab");
  expect(compute).toHaveBeenCalledOnce();
});
