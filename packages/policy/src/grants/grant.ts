import { type Address, type AssetKey, coinOf, type GrantId, type PrincipalId } from "@clavion/types/internal";
import type { GrantAction, GrantView } from "@clavion/types/internal/api/grants";
import type { Budget, Meter } from "../budgets/meters.js";
import { type Tally, tallyOf } from "../budgets/tally.js";
import type { GrantRow } from "../tables.js";
import { termsByAsset } from "./dollar-terms.js";
import type { GrantTerms } from "./terms.js";

export interface Grant {
  readonly id: GrantId;
  readonly clientId: PrincipalId;
  readonly wallet: Address;
  readonly terms: GrantTerms;
  readonly createdAt: number;
  readonly revokedAt?: number;
  readonly charged: Tally;
}

export interface MeteredGrant extends Grant {
  readonly meters: readonly Meter[];
}

/** The coin goes by its chain's name for it, whatever symbol was stored with the grant. */
function termsOf(row: GrantRow): GrantTerms {
  const terms: GrantTerms = JSON.parse(row.terms);
  return terms.asset.asset === "ETH" ? { ...terms, asset: coinOf(terms.chainId) } : terms;
}

export function grantOf(row: GrantRow): Grant {
  return {
    id: row.id as GrantId,
    clientId: row.client_id as PrincipalId,
    wallet: row.wallet as Address,
    terms: termsOf(row),
    createdAt: row.created_at,
    revokedAt: row.revoked_at ?? undefined,
    charged: tallyOf(row),
  };
}

export function grantStatus({ terms, revokedAt }: Grant, now: number): GrantView["status"] {
  if (revokedAt !== undefined) return "revoked";
  if (terms.validUntil !== undefined && now >= terms.validUntil) return "expired";
  return terms.validFrom !== undefined && now < terms.validFrom ? "scheduled" : "active";
}

export function hasLapsed(grant: Grant, now: number): boolean {
  return ["revoked", "expired"].includes(grantStatus(grant, now));
}

/** What makes a grant one that decides a payment, beside its client and wallet. */
export function scopeOf(chainId: number, asset: AssetKey, action: GrantAction): string {
  return `${chainId}:${asset}:${action}`;
}

export function scopesOf(terms: GrantTerms): string[] {
  return termsByAsset(terms).flatMap(({ chainId, asset, actions }) =>
    actions.map((action) => scopeOf(chainId, asset.asset, action)),
  );
}

export function grantBudgets({ id, terms, charged }: Pick<Grant, "id" | "terms" | "charged">): Budget[] {
  const budget = (kind: keyof Tally, limit: string | number, window: string | undefined): Budget => ({
    account: id,
    kind,
    window,
    limit: BigInt(limit),
    charged: charged[kind],
  });
  return [
    ...terms.limits.map(({ amount, window }) => budget("amount", amount, window)),
    ...(terms.rate ? [budget("count", terms.rate.count, terms.rate.window)] : []),
    budget("fee", terms.feeLimit.amount, terms.feeLimit.window),
  ];
}

export function withMeters(grant: Grant, meters: readonly Meter[]): MeteredGrant {
  return { ...grant, meters: meters.filter((meter) => meter.account === grant.id) };
}
