import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { carried } from "./carried.js";

async function* twice() {
  yield await sleep(0);
  yield await nextTurn();
}

test("work that interleaves sees the value that AsyncLocalStorage would give it", async () => {
  const ours = carried();
  const reference = new AsyncLocalStorage();
  const under = (value, work) => ours.run(value, () => reference.run(value, work));
  const look = () => expect(ours.get()).toBe(reference.getStore());
  const shared = under("another's", () => sleep(2));
  const WAITS = {
    value: () => 1,
    timer: () => sleep(1),
    shared: () => shared,
    failure: () => Promise.reject(new Error("failed")).catch(look),
    several: () => Promise.all([nextTurn(), shared.then(look)]),
    inner: () => under("inner", () => nextTurn().then(look)),
    async generator() {
      for await (const _ of twice()) look();
    },
  };
  const waits = fc.array(fc.constantFrom(...Object.keys(WAITS)), { minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(fc.array(waits, { minLength: 2, maxLength: 5 }), async (works) => {
      const run = (names, id) =>
        under(`work ${id}`, async () => {
          for (const name of names) {
            await WAITS[name]();
            expect(ours.get()).toBe(`work ${id}`);
          }
        });
      await Promise.all(works.map(run));
      expect(ours.get()).toBeUndefined();
    }),
    { seed: 5, numRuns: 40 },
  );
});

test("a timer's callback has no value, and neither has the caller of work that threw", async () => {
  const ours = carried();
  expect(await ours.run("set", () => new Promise((resolve) => setTimeout(() => resolve(ours.get()))))).toBeUndefined();
  expect(() => ours.run("set", () => JSON.parse("{"))).toThrow(SyntaxError);
  expect(ours.get()).toBeUndefined();
});
