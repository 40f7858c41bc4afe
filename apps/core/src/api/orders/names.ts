import { type Chain, chainFacts, resolveAsset, resolveChainId, tokenFacts } from "@clavion/chain";
import { routerOf } from "@clavion/preflight";
import { walletIdsOf } from "@clavion/registry";
import type { Wallet } from "@clavion/signer";
import {
  type Address,
  addressOn,
  ClavionError,
  chainOfRecipient,
  inertText,
  type Principal,
  type TokenFacts,
} from "@clavion/types/internal";
import type { Order } from "@clavion/types/internal/api/orders";
import { walletsNamed } from "@clavion/types/internal/api/wallet-names";
import type { Needs } from "../../services/daemon.js";
import { walletNamed } from "../../services/grants/draft.js";
import { partyOf } from "./contacts.js";

const ISCL_DEFAULT_CHAIN = 8453;
const MAX_LISTED_WALLETS = 10;

function listWallets(wallets: readonly Wallet[]): string {
  const shown = wallets
    .slice(0, MAX_LISTED_WALLETS)
    .map(({ address, label }) => (label ? `${address} ("${inertText(label, 64)}")` : address));
  return shown.join(", ") + (wallets.length > shown.length ? ` and ${wallets.length - shown.length} more` : "");
}

async function operatorsWallet(daemon: Needs<"store" | "vault">, name: string | undefined): Promise<Address> {
  if (name !== undefined) return (await walletNamed(daemon, name)).address;
  const wallets = await daemon.vault.listWallets(daemon.store);
  const [only, another] = wallets;
  if (!only) throw new ClavionError("not_found", "There is no wallet yet. Make one with: clavion key generate");
  if (another)
    throw new ClavionError("bad_request", `Say which wallet to use, with --wallet: ${listWallets(wallets)}.`);
  return only.address;
}

/** Only the client's own wallets are searched, so that no answer tells of another. */
export async function walletFor(
  { store, vault }: Needs<"store" | "vault">,
  client: Principal,
  name?: string,
): Promise<Address> {
  if (client.role === "operator") return operatorsWallet({ store, vault }, name);
  const wallets = await vault.listWallets(store, await walletIdsOf(store, vault.rowKey, client.id));
  if (wallets.length === 0) {
    throw new ClavionError(
      "signing_failed",
      "No wallet is shared with this client. An operator shares one with `clavion client access`.",
    );
  }
  const matches = walletsNamed(wallets, name);
  const [wallet, another] = matches;
  if (wallet && !another) return wallet.address;
  if (wallet) throw new ClavionError("bad_request", `Say which wallet to use: ${listWallets(matches)}.`);
  throw new ClavionError(
    "signing_failed",
    `Wallet "${inertText(name ?? "", 64)}" is not available to this client, which may use: ${listWallets(wallets)}.`,
  );
}

/** The chain that an order names, by itself or else through its recipient or spender. */
export function chainNamedBy(order: Order): number | string | undefined {
  if (order.chain !== undefined) return order.chain;
  const party = partyOf(order);
  return party === undefined ? undefined : chainOfRecipient(party);
}

export function chainIdFor({ chains, policy }: Needs<"chains" | "policy">, order: Order): number {
  const chain = chainNamedBy(order);
  if (chain !== undefined) return resolveChainId(chain);
  const allowed = chains.ids.filter((id) => policy.current().allowedChains.includes(id));
  // Where the policy allows none of them, its denial says so.
  const ids = allowed.length > 0 ? allowed : chains.ids;
  const [only, another] = ids;
  if (only === undefined) {
    throw new ClavionError(
      "no_rpc_client",
      "No chain has an RPC URL that can be used. An operator adds one with `clavion chain add`, or unseals the vault.",
    );
  }
  if (another === undefined) return only;
  if (order.type === "iscl") return ISCL_DEFAULT_CHAIN;
  const names = ids.map((id) => `${chainFacts(id).name} (${id})`).join(", ");
  throw new ClavionError("bad_request", `Say which chain to use: ${names}.`);
}

export function assetNamed(chain: Chain, name: string): Promise<TokenFacts> {
  return tokenFacts(chain, resolveAsset(chain.id, name));
}

export function spenderNamed(chain: Chain, name: string): Address {
  if (name.trim().toLowerCase() === "router") return routerOf(chain.id);
  return addressOn(chain.id, name, "Spender");
}
