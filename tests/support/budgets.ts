import { createHmac } from "node:crypto";
import { stakeOf } from "@clavion/preflight";
import { locks } from "@clavion/store";
import { toAddress, txIntentSchema } from "@clavion/types/internal";
import { grantInputSchema } from "@clavion/types/internal/api/grants";
import { policySchema } from "@clavion/types/internal/api/policy";
import * as budgets from "../../packages/policy/src/index.js";
import { openTestStore } from "./stores.js";

export { stakeOf };

export const address = (digits) => toAddress(`0x${digits.repeat(40).slice(0, 40)}`);
export const [WALLET, PAYEE, STRANGER, ROUTER] = ["a1", "b2", "c3", "d4"].map(address);
export const ETH = { asset: "ETH", symbol: "ETH", decimals: 18, listed: true };
export const USDC = { asset: address("e5"), symbol: "USDC", decimals: 6, listed: true };
export const WETH = { asset: address("f6"), symbol: "WETH", decimals: 18, listed: true };
export const NOON = Date.parse("2030-01-01T12:00:00Z");
export const HOUR = 3_600_000;

const tag = (table, fields) =>
  createHmac("sha256", "test key")
    .update(JSON.stringify([table, fields]))
    .digest("hex");
export const rowKey = { available: () => true, tag, verify: (table, fields, given) => tag(table, fields) === given };

export const erc20 = (token) => ({ kind: "erc20", address: token.asset });
export const sendEth = (wei, to = PAYEE) => ({ type: "transfer_native", to, amount: String(wei) });
export const sendUsdc = (whole, to = PAYEE) => ({
  type: "transfer",
  asset: erc20(USDC),
  to,
  amount: String(whole * 1e6),
});

export function intentOf(action, { wallet = WALLET, chainId = 8453, constraints = {} } = {}) {
  return txIntentSchema.parse({
    version: "1",
    id: crypto.randomUUID(),
    timestamp: 0,
    chain: { type: "evm", chainId },
    wallet: { address: wallet },
    action,
    constraints: { maxGasWei: "1000000000000000", deadline: 4_000_000_000, maxSlippageBps: 100, ...constraints },
  });
}

export function termsOf({ asset = USDC, assetsOut, ...fields }, now = NOON) {
  const limits = [{ amount: "200", window: "24h" }];
  const names = { asset: asset.symbol, assetsOut: assetsOut?.map((token) => token.symbol) };
  const request = grantInputSchema.parse({
    client: "agent",
    wallet: WALLET,
    chainId: 8453,
    limits,
    ...names,
    ...fields,
  });
  return budgets.resolveTerms(request, { asset, assetsOut, now });
}

const FINDINGS = {
  asset: USDC,
  worstCaseFeeWei: 1000n,
  maxFeePerGas: 10n,
  maxPriorityFeePerGas: 1n,
  recipientHasCode: false,
  riskScore: 0,
  needsPerson: [],
};

/** The policy package on a real database, driven as the pipeline drives it, with a clock that the test moves. */
export async function openLedger(dialect, settings = {}) {
  const store = await openTestStore(dialect, budgets.migrations);
  // A node remembers the freezes that it has seen, by its key.
  const node = { ...rowKey };
  await store.transaction((tx) => budgets.initialise(tx, rowKey, NOON));
  const ledger = {
    store,
    node,
    now: NOON,
    wallet: WALLET,
    policy: policySchema.parse({ maxTxPerHour: 1_000_000, ...settings }),
    locked: (work) =>
      store.transaction(async (tx) => {
        await tx.lock({ shared: locks.rights }, locks.wallet(ledger.wallet));
        return work(tx);
      }),
    grant: ({ clientId = "agent", ...fields } = {}) =>
      ledger.locked((tx) =>
        budgets.createGrant(tx, rowKey, {
          clientId,
          wallet: ledger.wallet,
          terms: termsOf(fields, ledger.now),
          now: ledger.now,
        }),
      ),
    revoke: (grant) => ledger.locked((tx) => budgets.revokeGrant(tx, rowKey, { grant, now: ledger.now })),
    /** Decides, and charges what is allowed, or with `approved` what a person would be asked about. */
    pay(action, { chain: found, clientId = "agent", approved = false, ...rest } = {}) {
      const intent = intentOf(action, { wallet: ledger.wallet, ...rest });
      const stake = stakeOf(intent);
      const chain = { ...FINDINGS, ...("router" in action && { priceImpactBps: 0 }), ...found };
      const { policy, now } = ledger;
      const { worstCaseFeeWei } = chain;
      return ledger.locked(async (tx) => {
        const standing = await budgets.readStanding(tx, node, { policy, clientId, ...stake, now, worstCaseFeeWei });
        const decision = budgets.decide({ policy, ...stake, now, standing, chain });
        if (decision.decision === "allow" || (approved && decision.decision !== "deny")) {
          await budgets.charge(tx, rowKey, {
            policy,
            ref: intent.id,
            ...stake,
            grantId: decision.grantId,
            usdPrice: decision.usdPrice,
            worstCaseFeeWei,
          });
        }
        return { ...decision, ref: intent.id, codes: decision.violations.map((violation) => violation.code) };
      });
    },
    mine: ({ ref }, minedAt = ledger.now, blockTime = undefined) =>
      ledger.locked((tx) => budgets.markMined(tx, rowKey, { ref, minedAt, blockTime })),
    settle: ({ ref }, outcome = {}) =>
      ledger.locked((tx) =>
        budgets.settle(tx, rowKey, { ref, minedAt: ledger.now, succeeded: true, feeWei: 400n, ...outcome }),
      ),
    async used() {
      const [grant] = await budgets.listGrants(store, rowKey, { wallet: ledger.wallet, now: ledger.now });
      return grant.meters.map((meter) => meter.used);
    },
  };
  return ledger;
}
