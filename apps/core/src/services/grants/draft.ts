import { listedTokens } from "@clavion/chain";
import { describeGrant, type GrantTerms, policyConflicts, termsByAsset } from "@clavion/policy";
import { canonicalSignature, whyNotGrantable } from "@clavion/preflight";
import { canUseWallet, findActivePrincipal } from "@clavion/registry";
import type { Wallet } from "@clavion/signer";
import { ClavionError, inertText, ownSymbol, type Principal } from "@clavion/types/internal";
import type { GrantPreview, GrantRequest } from "@clavion/types/internal/api/grants";
import { resolveContacts } from "../contacts/lookup.js";
import type { Needs } from "../daemon.js";
import { chainNameOf, missingFeeds, termsFor } from "./assets.js";
import { hourlyLimitWarnings } from "./hourly-limit.js";
import { overlapsWithDollars } from "./overlaps.js";

/** A grant whose names are resolved and whose terms are checked, ready to be shown or saved. */
export interface Draft {
  readonly client: Principal;
  readonly wallet: Wallet;
  readonly terms: GrantTerms;
  readonly preview: GrantPreview & { warnings: string[] };
}

export async function walletNamed({ store, vault }: Needs<"store" | "vault">, name: string): Promise<Wallet> {
  const wanted = name.trim().toLowerCase();
  const byAddressOrId = await vault.findWallet(store, wanted);
  if (byAddressOrId) return byAddressOrId;
  const [wallet, another] = (await vault.listWallets(store)).filter(({ label }) => label?.toLowerCase() === wanted);
  if (wallet && !another) return wallet;
  const problem = wallet ? "Several wallets have the label" : "No wallet has the address, label or id";
  throw new ClavionError(
    wallet ? "conflict" : "not_found",
    `${problem} "${inertText(name, 60)}". See: clavion key list`,
  );
}

function borrowedSymbols({ chainId, asset, assetsOut = [] }: GrantTerms): string[] {
  return [asset, ...assetsOut]
    .filter(
      (token) =>
        !token.listed &&
        listedTokens(chainId).some(({ symbol }) => symbol.toUpperCase() === ownSymbol(token).toUpperCase()),
    )
    .map((token) => `${token.asset} calls itself ${ownSymbol(token)}, but is not the well-known token of that name.`);
}

/** With its function as a canonical signature. */
function grantable(call: { to: string; function: string }): { to: string; function: string } {
  const signature = canonicalSignature(call.function);
  const fault = whyNotGrantable(signature);
  if (fault) throw new ClavionError("bad_request", `The grant's calls can't name ${signature}: it ${fault}.`);
  return { to: call.to, function: signature };
}

export async function draftGrant(
  daemon: Needs<"chains" | "clock" | "policy" | "store" | "vault">,
  request: GrantRequest,
): Promise<Draft> {
  const { store, vault, chains } = daemon;
  const client = await findActivePrincipal(store, vault.rowKey, request.client);
  if (client?.role !== "client") {
    throw new ClavionError(
      "not_found",
      `No active client is named "${inertText(request.client, 60)}". See: clavion client list`,
    );
  }
  const wallet = await walletNamed(daemon, request.wallet);
  const recipients = request.recipients && (await resolveContacts(daemon, request.recipients));
  const spenders = request.spenders && (await resolveContacts(daemon, request.spenders));
  const addresses = request.addresses && (await resolveContacts(daemon, request.addresses));
  const contracts = await resolveContacts(daemon, request.calls?.map(({ to }) => to) ?? []);
  const calls = request.calls?.map((call, at) => grantable({ ...call, to: contracts[at] ?? call.to }));
  const terms = await termsFor(daemon, { ...request, recipients, spenders, addresses, calls });

  const parts = termsByAsset(terms);
  const warnings = [
    ...new Set(parts.flatMap((part) => [...borrowedSymbols(part), ...policyConflicts(part, daemon.policy.current())])),
    ...missingFeeds(daemon, terms),
    ...(await overlapsWithDollars(daemon, { wallet: wallet.address, clientId: client.id, terms })),
  ];
  if (!warnings.some((warning) => warning.includes("maxTxPerHour"))) {
    warnings.push(...hourlyLimitWarnings(terms, daemon.policy.current()));
  }
  if (!(await canUseWallet(store, vault.rowKey, client.id, wallet.id))) {
    warnings.push(`${client.name} can't use this wallet yet. Share it with: clavion client access`);
  }
  for (const { chainId } of terms.covers ?? [terms]) {
    if (!chains.ids.includes(chainId))
      warnings.push(`Chain ${chainId} has no RPC URL. Add one with: clavion chain add ${chainId}`);
  }
  const names = { client: { id: client.id, name: client.name }, wallet, chainName: chainNameOf(terms) };
  return { client, wallet, terms, preview: { ...describeGrant(terms, names), warnings } };
}
