import { type GrantTerms, hasLapsed, listGrants, scopesOf } from "@clavion/policy";
import { type Address, hasCode, type PrincipalId } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { readingKey } from "../policy/reading-key.js";

const MAX_NAMED = 3;

/** A budget in dollars is easily taken for a ceiling over the client's other grants, which it is not. */
export async function overlapsWithDollars(
  { store, vault, clock }: Needs<"clock" | "store" | "vault">,
  { wallet, clientId, terms }: { wallet: Address; clientId: PrincipalId; terms: GrantTerms },
): Promise<string[]> {
  const now = clock();
  const held = await listGrants(store, readingKey(vault.rowKey), { wallet, clientId, open: true, now }).catch(
    (error: unknown) => {
      // Saving the grant reports it.
      if (hasCode(error, "integrity_failure")) return [];
      throw error;
    },
  );
  const scopes = new Set(scopesOf(terms));
  return held
    .filter((grant) => !hasLapsed(grant, now) && (terms.covers || grant.terms.covers))
    .filter((grant) => scopesOf(grant.terms).some((scope) => scopes.has(scope)))
    .slice(0, MAX_NAMED)
    .map(
      ({ id }) =>
        `Grant ${id.slice(0, 8)} covers some of the same payments. Each is charged to one grant alone, so the two budgets add up.`,
    );
}
