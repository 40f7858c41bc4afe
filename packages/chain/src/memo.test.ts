import { setTimeout as sleep } from "node:timers/promises";
import { ClavionError } from "@clavion/types/internal";
import { expect, onTestFinished, test, vi } from "vitest";
import { createMemo } from "./memo.js";
import { currentErrands, onBehalfOf } from "./rpc/errand.js";

function askerOf(read) {
  const [memo, chain] = [createMemo({ keepMs: 0, maxEntries: 1 }), {}];
  return () => memo(chain, "", read);
}

test("those who join a read just before it fails share one more try", async () => {
  const read = vi.fn().mockRejectedValueOnce(new Error("down")).mockResolvedValue("up");
  const answers = await Promise.allSettled([1, 2, 3].map(askerOf(read)));
  expect(answers).toMatchObject([{ status: "rejected" }, { value: "up" }, { value: "up" }]);
  expect(read).toHaveBeenCalledTimes(2);
});

test("a second failure stands", async () => {
  const read = vi.fn().mockRejectedValue(new Error("down"));
  const answers = await Promise.allSettled([1, 2, 3].map(askerOf(read)));
  expect(answers.map(({ status }) => status)).toEqual(Array(3).fill("rejected"));
  expect(read).toHaveBeenCalledTimes(2);
});

test("one who has waited out the read's tries does not wait again", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const read = vi.fn().mockRejectedValue(new Error("down"));
  const answers = Promise.allSettled([1, 2].map(askerOf(read)));
  vi.setSystemTime(Date.now() + 1001);
  expect(await answers).toMatchObject([{ status: "rejected" }, { status: "rejected" }]);
  expect(read).toHaveBeenCalledTimes(1);
});

test("a shared read is made on behalf of all who wait for it", async () => {
  const ask = askerOf(() => sleep(1).then(() => currentErrands().map(({ party }) => party)));
  const [parties] = await Promise.all([onBehalfOf("reader", "read", ask), onBehalfOf("payer", "payment", ask)]);
  expect(parties).toEqual(["reader", "payer"]);
});

test("nobody is refused because those who began a read have had their share", async () => {
  const ask = askerOf(async () => {
    if (currentErrands().some(({ party }) => party !== "greedy")) return "read";
    throw new ClavionError("rate_limited", "This client has had its share.");
  });
  const answers = await Promise.allSettled(["greedy", "greedy", "other"].map((id) => onBehalfOf(id, "read", ask)));
  expect(answers).toMatchObject([{ status: "rejected" }, { status: "rejected" }, { value: "read" }]);
});
