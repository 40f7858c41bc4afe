import fc from "fast-check";
import { expect, test } from "vitest";
import { giftsLeft, nextMove, stateOf } from "./moves.js";

const entry = (state, { final = false, paid = "100", cancelRequested = false } = {}) => ({
  state,
  stage: final ? 2 : 0,
  outcome: state === "signed" || state === "broadcast" ? undefined : { state, paid },
  terms: { cancelRequested, holds: { asset: "USDC", amount: "100" } },
});
const ok = entry("confirmed");
const deep = entry("confirmed", { final: true });
const stopped = { stopped: "because" };
const takingBack = { ...stopped, leftover: "taking_back" };

const swapOf = (length, { leftover = undefined, ...progress }) => ({
  length,
  gifts: [{ step: length - 2, use: { asset: "USDC", amount: "100", steps: [length - 1] }, leftover }],
  ...progress,
});

test.each([
  ["the allowance is on its way", {}, [entry("signed")], undefined, "wait", "signed"],
  ["it is mined", {}, [ok], undefined, "sign", "broadcast"],
  [
    "it is mined in spite of a cancellation",
    {},
    [entry("confirmed", { cancelRequested: true })],
    undefined,
    "stop",
    "broadcast",
  ],
  ["it reverted", {}, [entry("reverted")], undefined, "stop", "broadcast"],
  ["and that is stored", stopped, [entry("reverted")], undefined, "wait", "reverted"],
  ["a reorg then mines it", stopped, [ok], undefined, "take_back", "broadcast"],
  ["the swap is mined", {}, [ok, ok], undefined, "wait", "confirmed"],
  ["both are deep", {}, [deep, deep], undefined, "finish", "confirmed"],
  ["the swap took only a part", {}, [ok, entry("confirmed", { paid: "60" })], undefined, "take_back", "confirmed"],
  ["the swap reverted", stopped, [ok, entry("reverted")], undefined, "take_back", "broadcast"],
  ["the allowance is being taken back", takingBack, [deep], entry("broadcast"), "wait", "broadcast"],
  ["it has been", takingBack, [deep], deep, "finish", "reverted"],
  ["it was set anew since", { ...stopped, leftover: "gone" }, [deep], undefined, "finish", "reverted"],
  ["the swap was cancelled", takingBack, [ok, entry("replaced")], ok, "wait", "replaced"],
])("%s", (_name, progress, steps, takeBack, move, state) => {
  const plan = swapOf(2, progress);
  expect([
    nextMove(plan, { steps, takeBacks: [takeBack] }).to,
    stateOf(plan, { steps, takeBacks: [takeBack] }),
  ]).toEqual([move, state]);
});

test("a step is signed only after every earlier one succeeded, and never once its client may have heard of a failure", () => {
  const states = fc.constantFrom("signed", "broadcast", "confirmed", "confirmed", "reverted", "replaced");
  const plans = fc
    .tuple(fc.constantFrom(2, 3), fc.constantFrom({}, stopped))
    .map(([length, progress]) => swapOf(length, progress));
  let signatures = 0;
  const holds = (plan, drawn) => {
    const steps = drawn.slice(0, plan.length).map((state) => entry(state));
    const move = nextMove(plan, { steps, takeBacks: [] });
    if (["reverted", "replaced"].includes(stateOf(plan, { steps, takeBacks: [] }))) expect(plan.stopped).toBeDefined();
    if (move.to !== "sign") return;
    signatures++;
    expect(plan.stopped).toBeUndefined();
    expect(move.step).toBeLessThan(plan.length);
    expect(steps.map(({ state }) => state)).toEqual(Array(move.step).fill("confirmed"));
  };
  fc.assert(fc.property(plans, fc.array(states, { minLength: 1, maxLength: 3 }), holds), { seed: 15, numRuns: 1000 });
  expect(signatures).toBeGreaterThan(20);
});

test.each([
  ["all succeed", {}, [ok, ok, ok, ok], []],
  ["the last reverts", stopped, [ok, ok, ok, entry("reverted")], [0]],
  ["the third reverts", stopped, [ok, ok, entry("reverted")], [0, 1]],
  ["the second is never sent", stopped, [ok], [0]],
  ["the third shows nothing taken", {}, [ok, ok, entry("confirmed", { paid: "0" }), ok], [1]],
])("of an approval that is meant to last and one for the third call, when %s", (_name, progress, steps, left) => {
  const gifts = [{ step: 0 }, { step: 1, use: { asset: "USDC", amount: "100", steps: [2] } }];
  expect(giftsLeft({ length: 4, gifts, ...progress }, { steps, takeBacks: [] })).toEqual(left);
});

test("an allowance that a later call has set anew is not taken back", () => {
  const plan = { length: 3, gifts: [{ step: 0, replacedAt: 1 }], ...stopped };
  expect(giftsLeft(plan, { steps: [ok, ok, entry("reverted")], takeBacks: [] })).toEqual([]);
  expect(giftsLeft(plan, { steps: [ok, entry("reverted")], takeBacks: [] })).toEqual([0]);
});
