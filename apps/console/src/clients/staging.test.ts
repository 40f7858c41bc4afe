import fc from "fast-check";
import { expect, test } from "vitest";
import { applyStaged, stage } from "./staging.js";

const id = fc.constantFrom("a", "b", "c", "d", "e");
const ids = fc.uniqueArray(id);

test("staged ticks give what editing the list itself would, and count only real changes", () => {
  fc.assert(
    fc.property(ids, fc.array(fc.tuple(ids, fc.boolean())), (start, edits) => {
      const saved = new Set(start);
      const model = new Set(start);
      let staged = new Map();
      for (const [ticked, on] of edits) {
        staged = stage(staged, saved, ticked, on);
        for (const each of ticked) on ? model.add(each) : model.delete(each);
      }
      expect(applyStaged(staged, saved)).toEqual({
        shared: model,
        added: [...model].filter((each) => !saved.has(each)).length,
        removed: start.filter((each) => !model.has(each)).length,
      });
    }),
    { seed: 5 },
  );
});

test("a save does not give back a wallet that someone else has taken away meanwhile", () => {
  const staged = stage(new Map(), new Set(["a"]), ["a", "b"], true);
  expect(applyStaged(staged, new Set()).shared).toEqual(new Set(["b"]));
});
