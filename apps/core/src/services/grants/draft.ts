import { chainFacts, listedTokens, resolveAsset, tokenFacts } from "@clavion/chain";
import { describeGrant, type GrantTerms, policyConflicts, resolveTerms } from "@clavion/policy";
import { canUseWallet, findActivePrincipal } from "@clavion/registry";
import type { Wallet } from "@clavion/signer";
import { ClavionError, coinOf, inertText, ownSymbol, type Principal, type TokenFacts } from "@clavion/types/internal";
import type { GrantPreview, GrantRequest } from "@clavion/types/internal/api/grants";
import type { Needs } from "../daemon.js";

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

async function assetNamed({ chains }: Needs<"chains">, chainId: number, name: string): Promise<TokenFacts> {
  const asset = resolveAsset(chainId, name);
  return listedTokens(chainId).find((token) => token.asset === asset) ?? tokenFacts(chains.get(chainId), asset);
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

export async function draftGrant(
  daemon: Needs<"chains" | "clock" | "policy" | "store" | "vault">,
  request: GrantRequest,
): Promise<Draft> {
  const { store, vault, chains, clock } = daemon;
  const { chainId } = request;
  const client = await findActivePrincipal(store, vault.rowKey, request.client);
  if (client?.role !== "client") {
    throw new ClavionError(
      "not_found",
      `No active client is named "${inertText(request.client, 60)}". See: clavion client list`,
    );
  }
  const wallet = await walletNamed(daemon, request.wallet);
  const asset = request.asset === undefined ? coinOf(chainId) : await assetNamed(daemon, chainId, request.asset);
  const assetsOut =
    request.assetsOut && (await Promise.all(request.assetsOut.map((name) => assetNamed(daemon, chainId, name))));
  const terms = resolveTerms(request, { asset, assetsOut, now: clock() });

  const warnings = [...borrowedSymbols(terms), ...policyConflicts(terms, daemon.policy.current())];
  if (!(await canUseWallet(store, vault.rowKey, client.id, wallet.id))) {
    warnings.push(`${client.name} can't use this wallet yet. Share it with: clavion client access`);
  }
  if (!chains.ids.includes(chainId)) warnings.push(`Chain ${chainId} has no RPC URL. Set ISCL_RPC_URL_${chainId}.`);
  const names = { client: { id: client.id, name: client.name }, wallet, chainName: chainFacts(chainId).name };
  return { client, wallet, terms, preview: { ...describeGrant(terms, names), warnings } };
}
