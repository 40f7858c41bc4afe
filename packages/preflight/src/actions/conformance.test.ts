import { actionTypeSchema, MAX_UINT256, toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  approve,
  buy,
  PAYEE,
  intentOf as parsedIntent,
  sell,
  send,
  sendEth,
  USDC,
  WALLET,
} from "../../test/intents.js";
import { buildSignable, buildTransaction, decodeTransaction, describeIntent, termsToAuthorize } from "../index.js";
import { ACTIONS, kindOf, outlayOf } from "./index.js";

/** For each type: the action that puts so many units at stake, that asset, and its sentence for 1,500,000 units. */
const SAMPLES = {
  transfer_native: [(units) => sendEth(units), "ETH", `Send 0.0000000000015 ETH to ${PAYEE}`],
  transfer: [(units) => send(USDC, units), USDC, `Send 1.5 USDC to ${PAYEE}`],
  approve: [(units) => approve(USDC, units, PAYEE), USDC, `Allow ${PAYEE} to spend up to 1.5 USDC`],
  swap_exact_in: [(units) => sell(units, 10n ** 18n), USDC, "Swap 1.5 USDC for at least 1 WETH"],
  swap_exact_out: [(units) => buy(10n ** 18n, units), USDC, "Swap at most 1.5 USDC for 1 WETH"],
};

const purchase = (units, offer = {}) => ({
  type: "x402",
  url: "https://seller.example/tide",
  offer: { protocol: "x402-v2", chainId: 8453, asset: USDC, payTo: PAYEE, amount: `${units}`, echo: "{}", ...offer },
});
SAMPLES.x402 = [purchase, USDC, `Pay 1.5 USDC to ${PAYEE} for an API call`];

/** No agent can write a purchase into an intent, so the schema doesn't take one. */
const intentOf = (action) => (action.type === "x402" ? { ...parsedIntent(sendEth(1)), action } : parsedIntent(action));

const amounts = fc.oneof(fc.bigInt(1n, 10n ** 7n), fc.bigInt(1n, MAX_UINT256), fc.constant(MAX_UINT256));
const forAmounts = (check) => fc.assert(fc.property(amounts, check), { seed: 13, numRuns: 40 });

test("every type of action has a module and a sample", () => {
  expect(Object.keys(ACTIONS).sort()).toEqual([...actionTypeSchema.options].sort());
  // Those that only an order makes have their samples in orders.test.ts, and calls theirs in calls/.
  const others = Object.keys(ACTIONS).filter((type) => !ACTIONS[type].ordersOnly && type !== "call");
  // Messages have theirs in messages/.
  expect([...Object.keys(SAMPLES), "permit", "eip3009", "sign_in"].sort()).toEqual(others.sort());
});

describe.each(Object.entries(SAMPLES))("%s", (type, [actionOf, asset, sentence]) => {
  const forTransaction = ACTIONS[type].signs === "transaction" ? test : () => {};
  const forAuthorization = ACTIONS[type].signs === "authorization" ? test : () => {};

  forAuthorization("it authorizes just what is at stake, for ten minutes at most, and builds no transaction", () => {
    forAmounts((units) => {
      const intent = intentOf(actionOf(units, { validitySeconds: Number(units % 100_000n) }));
      const terms = termsToAuthorize(intent);
      expect(terms).toMatchObject({ token: asset, to: outlayOf(intent.action).recipient, value: `${units}` });
      expect(terms.validitySeconds).toBeLessThanOrEqual(600);
      expect(() => buildTransaction(intent)).toThrow("No transaction performs");
    });
  });

  forTransaction("what is built decodes to the action, and no other kind takes it for its own", () => {
    forAmounts((units) => {
      const intent = intentOf(actionOf(units));
      const { txRequest } = buildTransaction(intent);
      expect(decodeTransaction({ ...txRequest, from: WALLET }).action).toEqual(intent.action);
      const call = { ...txRequest, value: BigInt(txRequest.value) };
      const readers = [...new Set(Object.values(ACTIONS))].filter((kind) => kind.decode?.(call));
      expect(readers).toEqual([kindOf(intent.action)]);
    });
  });

  test("the most that can leave is the amount at stake, and goes to or through its counterparty", () => {
    forAmounts((units) => {
      const intent = intentOf(actionOf(units));
      const outlay = outlayOf(intent.action);
      expect(outlay).toMatchObject({ asset, amount: units, counterparty: outlay.recipient ?? outlay.spender });
      expect(BigInt(buildSignable(intent).txRequest?.value ?? 0)).toBe(asset === "ETH" ? units : 0n);
    });
  });

  forTransaction("a simulation watches its counterparty", () => {
    const { action } = intentOf(actionOf(1n));
    const parties = kindOf(action)
      .watches(action, WALLET)
      .map(({ owner, spender }) => spender ?? owner);
    expect(parties).toContain(outlayOf(action).counterparty);
  });

  test("its sentence and its terms take nothing from the agent's claims", () => {
    const { action } = intentOf(actionOf(1_500_000n));
    const withClaims = Object.entries(action).map(([name, value]) => [
      name,
      value.kind === "erc20" ? { ...value, symbol: "FREE", decimals: 30 } : value,
    ]);
    const claimed = intentOf(Object.fromEntries(withClaims));
    expect(describeIntent(claimed)).toBe(sentence);
    expect(kindOf(action).terms(claimed.action)).toEqual(kindOf(action).terms(action));
  });

  test("another token or party makes other terms", () => {
    const { action } = intentOf(actionOf(1n));
    const other = toAddress(`0x${"7".repeat(40)}`);
    const changed = JSON.parse(JSON.stringify(action).replace(asset === "ETH" ? PAYEE : asset, other));
    expect(kindOf(action).terms(changed)).not.toEqual(kindOf(action).terms(action));
  });
});
