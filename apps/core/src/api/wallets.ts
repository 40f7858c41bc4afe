import { canUseWallet, walletIdsOf } from "@clavion/registry";
import { walletsApi } from "@clavion/types/internal/api/wallets";
import { readBalances } from "../services/wallets/balances.js";
import { addWallet, labelWallet, walletNotFound } from "../services/wallets/keys.js";
import type { Feature } from "./feature.js";

export const wallets: Feature<"chains" | "clock" | "store" | "vault"> = (daemon, api) => {
  const { store, vault } = daemon;

  api.serve(walletsApi.list, async ({ caller }) => {
    const only = caller.role === "client" ? await walletIdsOf(store, vault.rowKey, caller.id) : undefined;
    return { wallets: await vault.listWallets(store, only) };
  });

  api.serve(walletsApi.generate, ({ body, caller }) =>
    addWallet(daemon, { kind: "generate" }, { label: body.label, actor: caller }),
  );

  api.serve(walletsApi.import, async ({ body, caller }) => {
    const source = await vault.exchanges.open(walletsApi.import, body.envelope);
    return addWallet(daemon, source, { label: body.label, actor: caller });
  });

  api.serve(walletsApi.label, ({ params, body, caller }) =>
    labelWallet(daemon, params.wallet, { label: body.label, actor: caller }),
  );

  api.serve(walletsApi.balances, async ({ params, query, caller }) => {
    const wallet = await vault.findWallet(store, params.wallet);
    const visible =
      wallet && (caller.role !== "client" || (await canUseWallet(store, vault.rowKey, caller.id, wallet.id)));
    if (!visible) throw walletNotFound(params.wallet);
    const chains = await readBalances(daemon.chains, wallet.address, query.chainId, { pricedAt: daemon.clock() });
    return { wallet: wallet.address, chains };
  });
};
