import { describeGrant, type Grant, type GrantChoice, grantStatus, listGrants } from "@clavion/policy";
import { describePrincipal } from "@clavion/registry";
import type { Wallet } from "@clavion/signer";
import type { GrantView } from "@clavion/types/internal/api/grants";
import type { Needs } from "../daemon.js";
import { readingKey } from "../policy/reading-key.js";
import { chainNameOf } from "./assets.js";
import { correctClock } from "./clock.js";
import { walletNamed } from "./draft.js";

export function newestFirst(views: readonly GrantView[]): GrantView[] {
  return views.toSorted((a, b) => b.createdAt - a.createdAt);
}

/** A wallet's grants, or some of them, with what is used. */
export async function viewGrants(
  daemon: Needs<"clock" | "store" | "vault">,
  wallet: Wallet,
  choice: GrantChoice,
): Promise<GrantView[]> {
  const { store, vault, clock } = daemon;
  await correctClock(daemon, wallet.address);
  const rowKey = readingKey(vault.rowKey);
  const now = clock();
  const views: GrantView[] = [];
  for (const grant of await listGrants(store, rowKey, { wallet: wallet.address, ...choice, now })) {
    const { id, terms, meters, createdAt } = grant;
    const holder = await describePrincipal(store, rowKey, grant.clientId);
    const client = { id: grant.clientId, name: holder?.name ?? grant.clientId };
    // A revoked client's grants can't be used, so they are not shown as active.
    const revokedAt = grant.revokedAt ?? holder?.revokedAt ?? undefined;
    const described = describeGrant(terms, { client, wallet, chainName: chainNameOf(terms) }, meters);
    views.push({ id, status: grantStatus({ ...grant, revokedAt }, now), ...described, createdAt, revokedAt });
  }
  return views;
}

export async function viewGrant(daemon: Needs<"clock" | "store" | "vault">, grant: Grant): Promise<GrantView> {
  const views = await viewGrants(daemon, await walletNamed(daemon, grant.wallet), { grantId: grant.id });
  return views.find(({ id }) => id === grant.id) as GrantView;
}
