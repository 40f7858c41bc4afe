import fc from "fast-check";
import { expect, it } from "vitest";
import { chainFacts } from "../chain-facts.js";
import { knowsCadence, nextLook, noteArrival } from "./cadence.js";

const BLOCK_MS = 2000;
const SEEDED = { seed: 17, numRuns: 50 };
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const moments = (count) => fc.sample(fc.noBias(fc.nat(BLOCK_MS - 1)), { seed: count, numRuns: count });
const inStep = (phase) => (sentAt) => sentAt + BLOCK_MS - ((((sentAt - phase) % BLOCK_MS) + BLOCK_MS) % BLOCK_MS);

/** Payments at random moments, looked for at the routine's pauses. `minedAt` gives the time of each one's block. */
function follow(chain, count, minedAt, { learns = true } = {}) {
  const payments = moments(count).map((moment, index) => {
    const sentAt = index * 10 * BLOCK_MS + moment;
    const blockAt = minedAt(sentAt, index);
    for (let [since, looks] = [sentAt, 1]; ; looks++) {
      const { at } = nextLook(chain, since, knowsCadence(chain) ? 980 : 700);
      if (at >= blockAt) {
        if (learns) noteArrival(chain, { after: since, by: at });
        return { lateMs: at - blockAt, looks };
      }
      since = at;
    }
  });
  const lates = payments.map(({ lateMs }) => lateMs);
  return { lateMs: mean(lates), latestMs: Math.max(...lates), looks: mean(payments.map(({ looks }) => looks)) };
}

it("comes to look just after each block, with no more looks, whatever the clock says", () => {
  fc.assert(
    fc.property(fc.integer({ min: -1e9, max: 1e9 }), (phase) => {
      const chain = chainFacts(8453);
      follow(chain, 5, inStep(phase));
      const aimed = follow(chain, 200, inStep(phase));
      expect(aimed.latestMs).toBeLessThanOrEqual(175);
      expect(aimed.looks).toBeLessThan(follow(chainFacts(8453), 200, inStep(phase), { learns: false }).looks);
    }),
    SEEDED,
  );
});

it("learns again after the clock or the provider's lag has changed", () => {
  fc.assert(
    fc.property(fc.nat(BLOCK_MS), fc.nat(BLOCK_MS), (before, after) => {
      const chain = chainFacts(8453);
      follow(chain, 20, inStep(before));
      expect(follow(chain, 60, inStep(after)).latestMs).toBeLessThanOrEqual(1140);
      expect(follow(chain, 50, inStep(after)).lateMs).toBeLessThan(350);
    }),
    SEEDED,
  );
});

it("does about as well as even looks where blocks keep no time", () => {
  const waits = moments(1001);
  const irregular = (sentAt, index) => sentAt + 1 + waits[index];
  const aimed = follow(chainFacts(8453), 1000, irregular);
  const even = follow(chainFacts(8453), 1000, irregular, { learns: false });
  expect(aimed.lateMs).toBeLessThan(even.lateMs * 1.25);
  expect(aimed.looks).toBeLessThan(even.looks * 1.1);
});

it.each([
  ["a look that went back in time", 8453, { after: 500, by: 400 }],
  ["a gap of a whole block", 8453, { after: 0, by: BLOCK_MS }],
  ["a chain with several blocks a second", 42161, { after: 0, by: 100 }],
])("learns nothing from %s", (_, chainId, seen) => {
  const chain = chainFacts(chainId);
  noteArrival(chain, seen);
  expect(knowsCadence(chain)).toBe(false);
});
