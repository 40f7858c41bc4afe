import { policySchema } from "@clavion/types/internal/api/policy";
import { describe, expect, it } from "vitest";
import { ETH, PAYEE, ROUTER, STRANGER, termsOf, USDC, WALLET, WETH } from "../../../../tests/support/budgets.js";
import { describeGrant, policyConflicts } from "../index.js";

const names = {
  client: { id: "1", name: "payroll" },
  wallet: { id: "2", address: WALLET, label: "main" },
  chainName: "Base",
};

describe("a grant's terms", () => {
  it.each([
    [{ perTransaction: "0.1234567" }, 'perTransaction is refused. Amount "0.1234567" has 7 decimal places'],
    [{ limits: [{ amount: "1,500" }] }, "is ambiguous"],
    [{ limits: [{ amount: 200 }] }, "must be whole units in quotes"],
    [{ limits: [] }, "must hold at least one limit"],
    [{ limits: [{ amount: "1", window: "1M" }] }, "must be a length of time"],
    [{ limits: [{ amount: "1", window: "0h" }] }, "must be a length of time"],
    [{ recipients: [] }, "must name at least one address"],
    [{ maxFeePerGas: "50" }, "must be a price with its unit"],
    [{ maxFeePerGas: "0.5 wei" }, "maxFeePerGas is refused"],
    [{ validUntil: "2031-01-01T00:00:00" }, "must be a time with its zone"],
    [{ validUntil: "2029-01-01T00:00:00Z" }, "validUntil is in the past"],
    [{ validFrom: "2032-01-01T00:00:00Z", validUntil: "2031-01-01T00:00:00Z" }, "must be after its validFrom"],
    [{ actions: ["approve"] }, "spenders must name who may be given an allowance"],
    [{ actions: ["swap"] }, "assetsOut must name the tokens that may be bought"],
    [{ actions: ["swap"], assetsOut: [ETH], asset: ETH }, "must leave out ETH, which is what it sells"],
    [{ actions: ["approve"], spenders: [ROUTER], asset: ETH }, "is ETH, which has no allowances"],
    [{ spenders: [ROUTER] }, 'would have no effect without "approve"'],
    [{ actions: ["permit"] }, "spenders must name who may be given an allowance"],
    [{ actions: ["eip3009"], asset: ETH }, "EIP-3009 payments are made in a token"],
    [{ domains: ["a.example"] }, 'would have no effect without "sign_in"'],
    [{ actions: ["sign_in"], domains: ["https://a.example"] }, "must be a host name"],
    [{ actions: ["sign_in"], domains: ["*.a.example"] }, "must be a host name"],
    [{ actions: ["sign_in"], domains: ["a.example"] }, "since a sign-in spends nothing"],
    [{ actions: ["sign_in", "x402"], domains: ["a.example"] }, "Give it a grant of its own"],
  ])("refuses %j", (fields, message) => expect(() => termsOf(fields)).toThrow(message));

  it("reads as a sentence", () => {
    expect(describeGrant(termsOf({ limits: [{ amount: "1_000", window: " 24 H" }] }), names).sentence).toBe(
      `payroll may send USDC to anyone from main (${WALLET}) on Base without asking: up to 1,000 USDC in any 24h. Fees may reach 0.05 ETH in any 24h. It holds until revoked. Anything beyond it is denied.`,
    );
    const terms = termsOf({
      asset: { ...USDC, listed: false },
      actions: ["transfer", "swap"],
      recipients: [PAYEE.toLowerCase(), PAYEE, STRANGER],
      assetsOut: [WETH],
      maxSlippageBps: 50,
      perTransaction: "50",
      limits: [{ amount: "900" }],
      rate: { count: 1, window: "1h" },
      maxFeePerGas: "1.5 Gwei",
      validUntil: "2031-01-01T01:00:00+01:00",
      onExceed: "ask",
    });
    const token = `USDC (${USDC.asset})`;
    expect(describeGrant(terms, names)).toMatchObject({
      sentence: `payroll may send ${token} to ${PAYEE} or ${STRANGER}, and swap ${token} for WETH within 0.5% of the quote (allowing the router just what each swap takes) from main (${WALLET}) on Base without asking: up to 50 USDC at a time, 900 USDC in all, 1 transaction in any 1h. Fees may reach 0.05 ETH in any 24h, 1.5 gwei per gas. It holds until 2031-01-01 00:00 UTC. Anything beyond it needs a person.`,
      available: "50",
    });
  });

  it("warns where the policy file is tighter", () => {
    const terms = termsOf({ recipients: [PAYEE], rate: { count: 20, window: "1h" } });
    expect(policyConflicts(terms, policySchema.parse({ maxTxPerHour: 20 }))).toEqual([]);
    expect(policyConflicts(terms, policySchema.parse({ recipientAllowlist: [STRANGER] }))).toEqual([
      `The policy's recipientAllowlist leaves out ${PAYEE}.`,
      "The policy's maxTxPerHour holds the wallet to 10 transactions an hour.",
    ]);
  });
});
