import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  address,
  ETH,
  HOUR,
  intentOf,
  NOON,
  openLedger,
  rowKey,
  sendEth,
  sendUsdc,
  stakeOf,
  termsOf,
  WALLET,
} from "../../../../tests/support/budgets.js";
import { seedGrants } from "../../../../tests/support/seed-grants.js";
import { seedSpends } from "../../../../tests/support/seed-spends.js";
import { DIALECTS } from "../../../../tests/support/stores.js";
import { correctDates, feeRoom, findGrant, raiseFee, readStanding, spendingOverTime, sweepWallet } from "../index.js";

const DAY = 24 * HOUR;
const UNIT = 10n ** 19n;
const FIELDS = {
  asset: ETH,
  limits: [{ amount: "100", window: "10s" }, { amount: "200", window: "1m" }, { amount: "600" }],
  rate: { count: 5, window: "20s" },
  feeLimit: { amount: "0.000000000000005", window: "30s" },
};
const LIMITS = [
  ["amount", 10n * UNIT, 10_000],
  ["amount", 20n * UNIT, 60_000],
  ["amount", 60n * UNIT, Infinity],
  ["count", 5n, 20_000],
  ["fee", 5000n, 30_000],
];

const pick = fc.nat(40);
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ pay: fc.bigInt(1n, 6n).map((n) => n * UNIT), fee: fc.bigInt(1n, 2000n) }) },
  { weight: 3, arbitrary: fc.record({ wait: fc.constantFrom(1, 999, 1000, 5000, 9999, 10_000, 20_000, 60_000) }) },
  { weight: 3, arbitrary: fc.record({ mine: pick }) },
  { weight: 3, arbitrary: fc.record({ settle: pick, succeeded: fc.boolean() }) },
  fc.record({ reorg: pick }),
  fc.record({ raise: pick }),
);

/** The naive model: every spend, summed every time. */
const usedAt = (spends, now, [kind, , window]) =>
  spends
    .filter(({ minedAt }) => minedAt === null || minedAt > now - window)
    .reduce((sum, spend) => sum + spend[kind], 0n);

async function payAndCompare(ledger, spends, asked) {
  const fitsAt = (now, limit) => usedAt(spends, now, limit) + asked[limit[0]] <= limit[1];
  const freesAt = (limit) =>
    spends
      .map(({ minedAt }) => (minedAt ?? Infinity) + limit[2])
      .filter((time) => time < Infinity && fitsAt(time, limit))
      .sort((a, b) => a - b)[0];
  const broken = LIMITS.filter((limit) => !fitsAt(ledger.now, limit));
  const result = await ledger.pay(sendEth(asked.amount), { chain: { worstCaseFeeWei: asked.fee } });
  expect(result.decision).toBe(broken.length ? "deny" : "allow");
  expect(result.violations.map((violation) => violation.freesAt)).toEqual(broken.map(freesAt));
  if (!broken.length) spends.push({ ...asked, ref: result.ref, minedAt: null });
}

async function apply(ledger, spends, move) {
  if (move.pay) return payAndCompare(ledger, spends, { amount: move.pay, fee: move.fee, count: 1n });
  ledger.now += move.wait ?? 0;
  const open = spends.filter((spend) => !spend.settled);
  const spend = open[(move.mine ?? move.settle ?? move.reorg ?? move.raise) % open.length];
  if (!spend) return;
  if ("raise" in move) {
    spend.fee += 100n;
    return ledger.locked((tx) =>
      raiseFee(tx, rowKey, {
        policy: ledger.policy,
        chainId: 8453,
        wallet: ledger.wallet,
        ref: spend.ref,
        worstCaseFeeWei: spend.fee,
      }),
    );
  }
  spend.minedAt = "reorg" in move ? null : (spend.minedAt ?? ledger.now);
  if (!("settle" in move)) return ledger.mine(spend, spend.minedAt);
  Object.assign(spend, { settled: true, fee: spend.fee / 2n, amount: move.succeeded ? spend.amount : 0n });
  return ledger.settle(spend, { minedAt: spend.minedAt, succeeded: move.succeeded, feeWei: spend.fee });
}

/** The store as a reader that tallies the queries made and the rows returned. */
function counting(store) {
  const cost = { queries: 0, rows: 0 };
  const db = store.db.withPlugin({
    transformQuery: ({ node }) => node,
    async transformResult({ result }) {
      cost.queries += 1;
      // Reads that are made in one statement come back as lists in one row.
      cost.rows += (result.rows[0]?.lists?.flat() ?? result.rows).length;
      return result;
    },
  });
  return { cost, reader: { dialect: store.dialect, db } };
}

describe.each(DIALECTS)("budgets on %s", (dialect) => {
  it("agree with a naive model through mining, reorgs, speed-ups and settling in any order", async () => {
    const ledger = await openLedger(dialect);
    let run = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 60 }), async (moves) => {
        ledger.wallet = address(String(1000 + run++));
        await ledger.grant(FIELDS);
        const spends = [];
        for (const move of moves) {
          await apply(ledger, spends, move);
          expect(await ledger.used()).toEqual(LIMITS.map((limit) => usedAt(spends, ledger.now, limit)));
        }
        await sweepWallet(ledger.store, rowKey, ledger.wallet);
      }),
      { seed: 3, numRuns: dialect === "sqlite" ? 30 : 6 },
    );
  });

  it("fit exactly 37 of 200 racing payments", async () => {
    const ledger = await openLedger(dialect);
    await ledger.grant({ asset: ETH, limits: [{ amount: "749.9", window: "24h" }] });
    const results = await Promise.all(Array.from({ length: 200 }, () => ledger.pay(sendEth(2n * UNIT))));
    expect(results.filter(({ decision }) => decision === "allow")).toHaveLength(37);
  });

  const many = dialect === "sqlite" ? 100_000 : 10_000;
  it(`read the same rows with ${many} past spends and 64 in flight as with 100`, async () => {
    const ledger = await openLedger(dialect);
    const costs = [];
    for (const [spends, inFlight] of [
      [100, 0],
      [many, 64],
    ]) {
      const wallet = address(String(spends).length.toString());
      ledger.wallet = wallet;
      const { id } = await ledger.grant();
      await seedSpends(ledger.store, rowKey, { wallet, grantId: id, spends, from: NOON - 50 * HOUR, to: NOON });
      for (let n = 0; n < inFlight; n++) await ledger.pay(sendUsdc(1));
      const { cost, reader } = counting(ledger.store);
      const intent = intentOf(sendUsdc(1), { wallet });
      const { grants } = await readStanding(reader, rowKey, {
        policy: ledger.policy,
        clientId: "agent",
        ...stakeOf(intent),
        now: NOON,
      });
      expect(grants[0].meters[0].used).toBe(BigInt((spends * 24) / 50 + inFlight * 1e6));
      costs.push(cost);
    }
    expect(costs).toEqual([
      { queries: 4, rows: 5 },
      { queries: 4, rows: 5 },
    ]);
  });

  it("read the same rows with 2,000 lapsed grants as with 2, and none that has lapsed", async () => {
    const ledger = await openLedger(dialect);
    const costs = [];
    for (const grants of [2, 2000]) {
      const wallet = address(String(grants).length.toString());
      ledger.wallet = wallet;
      await seedGrants(ledger.store, rowKey, { wallet, clientId: "agent", grants, terms: termsOf({}), lapsedAt: NOON });
      const { id } = await ledger.grant();
      await ledger.revoke(await ledger.grant());
      const { cost, reader } = counting(ledger.store);
      const intent = intentOf(sendUsdc(1), { wallet });
      const standing = await readStanding(reader, rowKey, {
        policy: ledger.policy,
        clientId: "agent",
        ...stakeOf(intent),
        now: NOON,
      });
      expect(standing.grants.map((grant) => grant.id)).toEqual([id]);
      costs.push(cost);
    }
    expect(costs).toEqual([
      { queries: 3, rows: 3 },
      { queries: 3, rows: 3 },
    ]);
  });

  it("find an archived grant again when the clock is set back to before it expired", async () => {
    const ledger = await openLedger(dialect);
    const { id } = await ledger.grant({ validUntil: "2030-01-02T00:00:00Z" });
    ledger.now += 20 * DAY;
    for (const _ of [1, 2]) expect((await ledger.pay(sendUsdc(1))).codes).toEqual(["grant_lapsed"]);
    ledger.now = NOON;
    expect(await ledger.pay(sendUsdc(1))).toMatchObject({ decision: "allow", grantId: id });
  });

  it("count every spend by its true time once a wrong clock is right again", async () => {
    const ledger = await openLedger(dialect);
    const skew = fc.constantFrom(0, 0, 20 * DAY, 9 * DAY, -20 * DAY, -2 * HOUR);
    const payment = fc.record({
      skew,
      after: fc.constantFrom(0, 1000, HOUR, 7 * HOUR),
      marked: fc.boolean(),
      settled: fc.boolean(),
    });
    let run = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(payment, { minLength: 4, maxLength: 10 }), async (payments) => {
        const wallet = address(String(2000 + run++));
        let blockTime = NOON;
        Object.assign(ledger, { wallet, now: NOON });
        await ledger.grant({ rate: { count: 99, window: "1h" }, feeLimit: { amount: "1", window: "24h" } });
        const setClock = (now) => correctDates(ledger.store, rowKey, Object.assign(ledger, { now }));
        const spends = [];
        for (const { skew, after, marked, settled } of payments) {
          blockTime += after;
          await setClock(blockTime + skew);
          const paid = await ledger.pay(sendUsdc(1));
          if (marked || !settled) await ledger.mine(paid, ledger.now, blockTime);
          if (settled) await ledger.settle(paid, { blockTime });
          spends.push({ amount: 1_000_000n, count: 1n, fee: settled ? 400n : 1000n, minedAt: blockTime });
        }
        const limits = [
          ["amount", 0, DAY],
          ["count", 0, HOUR],
          ["fee", 0, DAY],
        ];
        for (const later of [0, HOUR - 1, HOUR, 17 * HOUR, DAY, 9 * DAY, 20 * DAY]) {
          await setClock(blockTime + later);
          const used = limits.map((limit) => usedAt(spends, ledger.now, limit));
          expect(await ledger.used()).toEqual(used);
          const question = {
            policy: ledger.policy,
            clientId: "agent",
            ...stakeOf(intentOf(sendUsdc(1), { wallet })),
            now: ledger.now,
          };
          expect((await readStanding(ledger.store, rowKey, question)).wallet.map((meter) => meter.used)).toEqual(
            used.slice(1),
          );
        }
        await sweepWallet(ledger.store, rowKey, wallet);
      }),
      { seed: 5, numRuns: dialect === "sqlite" ? 20 : 3 },
    );
  });

  it("free nothing while the clock stays ahead, or for a provider that backdates a block", async () => {
    const ledger = await openLedger(dialect);
    await ledger.grant();
    await ledger.settle(await ledger.pay(sendUsdc(200)), { blockTime: NOON - 20 * DAY });
    await correctDates(ledger.store, rowKey, ledger);
    expect((await ledger.pay(sendUsdc(1))).codes).toEqual(["grant_limit"]);
  });

  it("hold a speed-up to the grant, and a cancellation to the operator's caps", async () => {
    const ledger = await openLedger(dialect, { maxFeePerTxWei: "4000", maxFeePerDayWei: "6000" });
    const grant = await ledger.grant({ feeLimit: { amount: "0.0000000000000025" }, maxFeePerGas: "50 gwei" });
    const [{ ref }] = [await ledger.pay(sendUsdc(1)), await ledger.pay(sendUsdc(1))];
    const room = (purpose, of = ref) =>
      feeRoom(ledger.store, rowKey, {
        policy: ledger.policy,
        chainId: 8453,
        wallet: WALLET,
        ref: of,
        purpose,
        now: NOON,
      });
    expect(await room("speed_up")).toEqual({ maxFeeWei: 1500n, maxFeePerGas: 50_000_000_000n });
    expect(await room("cancel")).toEqual({ maxFeeWei: 4000n });
    await ledger.locked((tx) =>
      raiseFee(tx, rowKey, {
        policy: ledger.policy,
        chainId: 8453,
        wallet: WALLET,
        ref: "gap",
        worstCaseFeeWei: 3000n,
      }),
    );
    expect(await room("cancel")).toEqual({ maxFeeWei: 2000n });
    await ledger.revoke(grant);
    expect([await room("speed_up"), await room("cancel")]).toEqual([{ maxFeeWei: 0n }, { maxFeeWei: 2000n }]);
  });

  it("settle once, and show spending over time", async () => {
    const ledger = await openLedger(dialect);
    const { id } = await ledger.grant();
    const first = await ledger.pay(sendUsdc(5));
    await ledger.settle(first);
    await ledger.settle(first, { succeeded: false });
    ledger.now += 2 * HOUR;
    await ledger.mine(await ledger.pay(sendUsdc(7)));
    await ledger.pay(sendUsdc(1));
    const grant = await findGrant(ledger.store, rowKey, id.slice(0, 8).toUpperCase());
    const buckets = await spendingOverTime(ledger.store, rowKey, {
      grant,
      bucketMs: HOUR,
      buckets: 3,
      now: ledger.now,
    });
    expect(buckets).toEqual([
      { from: NOON, to: NOON + HOUR, count: 1n, amount: 5_000_000n, fee: 400n },
      { from: NOON + HOUR, to: NOON + 2 * HOUR, count: 0n, amount: 0n, fee: 0n },
      { from: NOON + 2 * HOUR, to: NOON + 3 * HOUR, count: 2n, amount: 8_000_000n, fee: 2000n },
    ]);
  });
});
