import type { Violation } from "./policy.js";

/** The rules whose texts ISCL fixes. The texts of the fee caps name their keys themselves. */
const POLICY_KEYS: Partial<Record<Violation["code"], string>> = {
  chain_not_allowed: "allowedChains",
  token_not_allowed: "tokenAllowlist",
  contract_not_allowed: "contractAllowlist",
  recipient_not_allowed: "recipientAllowlist",
  max_value: "maxValueWei",
  max_approval: "maxApprovalAmount",
  hourly_rate: "maxTxPerHour",
};

/** A grant's texts say for themselves when enough frees up. */
const GRANT_FIELDS: Partial<Record<Violation["code"], string>> = {
  grant_not_yet_valid: "validFrom",
  grant_recipient: "recipients",
  grant_spender: "spenders",
  grant_domain: "domains",
  grant_call: "calls",
  grant_asset_out: "assetsOut",
  grant_slippage: "maxSlippageBps",
  grant_per_transaction: "perTransaction",
  grant_limit: "limits",
  grant_rate: "rate",
  grant_fee_limit: "feeLimit",
};

function nextFreeTurn(freesAt: number | undefined): string {
  if (freesAt === undefined) return "It frees up within an hour of the transactions in flight being mined.";
  const time = new Date(Math.ceil(freesAt / 1000) * 1000).toISOString();
  return `It frees up at ${time.slice(0, 10)} ${time.slice(11, 19)} UTC.`;
}

function noteOn({ code, freesAt, grantId }: Violation): string[] {
  const key = POLICY_KEYS[code];
  const field = GRANT_FIELDS[code];
  if (key) {
    const governs = `The policy's ${key} governs this, and an operator can change it.`;
    return [code === "hourly_rate" ? `${governs} ${nextFreeTurn(freesAt)}` : governs];
  }
  if (field && grantId) return [`The field ${field} of grant ${grantId.slice(0, 8)} governs this.`];
  return [];
}

/** What a denial's reasons leave unsaid: the key behind each broken rule, and when the hourly limit frees up. */
export function governingKeys(violations: readonly Violation[] = []): string[] {
  return [...new Set(violations.flatMap(noteOn))];
}
