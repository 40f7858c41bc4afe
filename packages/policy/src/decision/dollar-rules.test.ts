import { grantInputSchema } from "@clavion/types/internal/api/grants";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  ETH,
  erc20,
  HOUR,
  openLedger,
  ROUTER,
  rowKey,
  sendEth,
  sendUsdc,
  USDC,
  WETH,
} from "../../../../tests/support/budgets.js";
import { createGrant, listGrants, resolveDollarTerms, sweepWallet } from "../index.js";

const [BASE, ARBITRUM] = [8453, 42161];
const COVERS = [BASE, ARBITRUM].map((chainId) => ({ chainId, assets: [ETH, USDC] }));
const AT_PAR = { chain: { pricing: { price: "1e-6" } } };
const STALE = { chain: { pricing: { price: "2e-6", problem: "it is stale" } } };

function grantDollars(ledger, { covers = COVERS, ...fields } = {}) {
  const { wallet, now } = ledger;
  const limits = [{ amount: "20", window: "24h" }];
  const request = grantInputSchema.parse({ client: "agent", wallet, asset: "USD", limits, ...fields });
  const terms = resolveDollarTerms(request, { covers, now });
  return ledger.locked((tx) => createGrant(tx, rowKey, { clientId: "agent", wallet, terms, now }));
}

async function usedOf({ store, wallet, now }, { id }) {
  const [grant] = await listGrants(store, rowKey, { wallet, now, grantId: id });
  return grant.meters[0].used;
}

test("whatever is paid, settled and waited for on two chains whose clocks differ, it keeps to a plain sum", async () => {
  const ledger = await openLedger("sqlite");
  const pay = fc.record({
    wei: fc.bigInt(1n, 4n * 10n ** 15n),
    answer: fc.bigInt(10n ** 8n, 5000n * 10n ** 8n),
    chainId: fc.constantFrom(BASE, ARBITRUM),
  });
  const settle = fc.record({ which: fc.nat(), percent: fc.bigInt(0n, 100n), succeeded: fc.boolean() });
  const wait = fc.record({ hours: fc.constantFrom(1, 12, 23, 24) });
  const skews = { [BASE]: -2 * HOUR, [ARBITRUM]: HOUR };
  const worth = (wei, answer) => (wei * answer + 10n ** 20n - 1n) / 10n ** 20n;
  const seen = new Set();

  const steps = fc.array(fc.oneof(pay, pay, settle, wait), { minLength: 20, maxLength: 30 });
  const property = fc.asyncProperty(steps, async (all) => {
    const grant = await grantDollars(ledger);
    const spends = [];
    const used = () => spends.reduce((sum, it) => (it.agesAt <= ledger.now - 24 * HOUR ? sum : sum + it.counts), 0n);
    for (const step of all) {
      const open = spends.filter(({ agesAt }) => agesAt === Infinity);
      if ("hours" in step) ledger.now += step.hours * HOUR;
      if ("wei" in step) {
        const counts = worth(step.wei, step.answer);
        const chain = { asset: ETH, pricing: { price: `${step.answer}e-26` } };
        const { decision, ref } = await ledger.pay(sendEth(step.wei), { chainId: step.chainId, chain });
        expect(decision).toBe(used() + counts <= 20_000_000n ? "allow" : "deny");
        if (decision === "allow") spends.push({ ...step, ref, counts, agesAt: Infinity });
        seen.add(decision);
      }
      if ("which" in step && open.length > 0) {
        const spend = open[step.which % open.length];
        const [paid, blockTime] = [(spend.wei * step.percent) / 100n, ledger.now + skews[spend.chainId]];
        await ledger.settle(spend, { paid, succeeded: step.succeeded, blockTime });
        spend.counts = step.succeeded ? worth(paid, spend.answer) : 0n;
        spend.agesAt = Math.max(ledger.now, blockTime);
      }
      expect(await usedOf(ledger, grant)).toBe(used());
    }
    await ledger.revoke(grant);
  });
  await fc.assert(property, { seed: 840, numRuns: 15 });
  expect([...seen].sort()).toEqual(["allow", "deny"]);
  await sweepWallet(ledger.store, rowKey, ledger.wallet);
});

test("a price in doubt asks, with the limits that its last answer would break, and lifts no other rule", async () => {
  const ledger = await openLedger("sqlite");
  const grant = await grantDollars(ledger, { perTransaction: "15", rate: { count: 2 } });
  expect(await ledger.pay(sendUsdc(11), { ...STALE, approved: true })).toMatchObject({
    decision: "require_approval",
    codes: ["grant_stale_price", "grant_per_transaction", "grant_limit"],
    reasons: expect.arrayContaining([expect.stringContaining("counts at the feed's last price, ≈$22.00")]),
  });
  expect(await usedOf(ledger, grant)).toBe(22_000_000n);
  expect((await ledger.pay(sendUsdc(1))).codes).toEqual(["grant_no_price"]);
  expect((await ledger.pay(sendUsdc(0))).decision).toBe("allow");
  expect(await ledger.pay(sendUsdc(1), STALE)).toMatchObject({ decision: "deny", codes: ["grant_rate"] });
});

test("beside a grant for one asset, each payment is charged to one of them, and needs no person while either holds", async () => {
  const ledger = await openLedger("sqlite");
  const dollars = await grantDollars(ledger);
  ledger.now += 1;
  const single = await ledger.grant({ limits: [{ amount: "10" }] });
  expect((await ledger.pay(sendUsdc(18), AT_PAR)).grantId).toBe(dollars.id);
  expect(await ledger.pay(sendUsdc(1), STALE)).toMatchObject({ decision: "allow", grantId: single.id });
  const beyondDollars = await ledger.pay(sendUsdc(9), { chain: { pricing: { price: "3e-6" } } });
  await ledger.settle(beyondDollars, { paid: 8_000_000n });
  expect([await usedOf(ledger, dollars), await usedOf(ledger, single)]).toEqual([18_000_000n, 9_000_000n]);
  expect((await ledger.pay(sendUsdc(3), AT_PAR)).codes).toEqual(["grant_limit", "grant_limit"]);
});

test("its chains share one fee limit, and once revoked it leaves none of them to the threshold", async () => {
  const ledger = await openLedger("sqlite", { requireApprovalAbove: { valueWei: "100" } });
  const grant = await grantDollars(ledger, { feeLimit: { amount: "0.0000000000000015" } });
  const chain = { asset: ETH, pricing: { price: "1e-18" } };
  await ledger.settle(await ledger.pay(sendEth(1), { chain }), { feeWei: 1000n });
  expect((await ledger.pay(sendEth(1), { chain, chainId: ARBITRUM })).codes).toEqual(["grant_fee_limit"]);
  await ledger.revoke(grant);
  expect((await ledger.pay(sendEth(1), { chain, chainId: ARBITRUM })).codes).toEqual(["grant_lapsed"]);
  expect((await ledger.pay(sendEth(1), { chain, chainId: 10 })).decision).toBe("allow");
});

test("a token may be bought only on the chain for which it was named", async () => {
  const ledger = await openLedger("sqlite");
  const covers = COVERS.map((on) => ({ ...on, assetsOut: on.chainId === BASE ? [WETH] : [] }));
  await grantDollars(ledger, { covers, actions: ["swap"], assetsOut: ["WETH"] });
  const sides = { assetIn: erc20(USDC), assetOut: erc20(WETH), amountIn: "1", minAmountOut: "100" };
  const swap = { type: "swap_exact_in", router: ROUTER, ...sides };
  const chain = { ...AT_PAR.chain, quote: 100n };
  expect((await ledger.pay(swap, { chain })).decision).toBe("allow");
  expect((await ledger.pay(swap, { chain, chainId: ARBITRUM })).codes).toEqual(["grant_asset_out"]);
});
