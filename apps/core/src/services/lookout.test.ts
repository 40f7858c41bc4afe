import { afterEach, expect, it, vi } from "vitest";
import { NEXT_TICK, startLookout, WHEN_ALERTED } from "./lookout.js";

afterEach(() => vi.useRealTimers());

function setUp(dialect = "sqlite") {
  vi.useFakeTimers({ toFake: ["performance", "Date"], now: 0 });
  const work = vi.fn(async () => WHEN_ALERTED);
  const background = { every: vi.fn() };
  const lookout = startLookout({ background, clock: () => Date.now(), store: { dialect } }, "testing", 1000, work);
  const [[, , tick]] = background.every.mock.calls;
  async function roundsIn(seconds) {
    work.mockClear();
    for (let count = 0; count < seconds; count++) {
      vi.advanceTimersByTime(1000);
      await tick().catch(() => {});
    }
    return work.mock.calls.length;
  }
  return { lookout, work, roundsIn };
}

it.each([
  ["sqlite", 2],
  ["postgres", 12],
])("with nothing to do on %s, works at the start and then %i times in two minutes", async (dialect, sweeps) => {
  const { roundsIn } = setUp(dialect);
  expect([await roundsIn(1), await roundsIn(120)]).toEqual([1, sweeps]);
});

it("works at the tick after an alert, unless all its causes have passed", async () => {
  const { lookout, roundsIn } = setUp();
  await roundsIn(1);
  lookout.alert("a");
  lookout.dismiss("a");
  expect(await roundsIn(1)).toBe(0);
  lookout.alert("a");
  lookout.alert("b");
  lookout.dismiss("a");
  expect([await roundsIn(1), await roundsIn(5)]).toEqual([1, 0]);
});

it("keeps an alert that comes during the work", async () => {
  const { lookout, work, roundsIn } = setUp();
  work.mockImplementationOnce(async () => {
    lookout.alert();
    return WHEN_ALERTED;
  });
  expect(await roundsIn(5)).toBe(2);
});

it("works again after a failure, and at the time that it asks for", async () => {
  const { work, roundsIn } = setUp();
  work.mockRejectedValueOnce(new Error("down")).mockResolvedValueOnce(NEXT_TICK).mockResolvedValueOnce(9000);
  expect([await roundsIn(3), await roundsIn(5), await roundsIn(1), await roundsIn(5)]).toEqual([3, 0, 1, 0]);
});
