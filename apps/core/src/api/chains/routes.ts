import { listedTokens, readBalance, resolveAssetKey, resolveChainId, tokenFacts } from "@clavion/chain";
import { chainsApi } from "@clavion/types/internal/api/chains";
import { isclApi } from "@clavion/types/internal/api/iscl";
import { addChain, removeChain } from "../../services/chains/changes.js";
import { viewChains } from "../../services/chains/views.js";
import type { Feature } from "../feature.js";
import { findReceipt } from "./receipts.js";

/** ISCL's default. */
const BASE = 8453;

type Parts = "chains" | "clock" | "config" | "policy" | "store" | "storedChains" | "vault";

export const chains: Feature<Parts> = (daemon, api) => {
  const { get } = daemon.chains;

  function defaultChainId(): number {
    const { ids } = daemon.chains;
    return ids.includes(BASE) ? BASE : (ids[0] ?? BASE);
  }

  api.serve(chainsApi.list, ({ caller, query }) =>
    viewChains(daemon, { forOperator: caller.role === "operator", probe: query.probe === "true" }),
  );
  api.serve(chainsApi.add, async ({ params, body, caller }) => {
    const { urls } = await daemon.vault.exchanges.open(chainsApi.add, body.envelope);
    return addChain(daemon, caller, { chainId: resolveChainId(params.chain), text: urls });
  });
  api.serve(chainsApi.remove, async ({ params, query, caller }) =>
    removeChain(daemon, caller, { chainId: resolveChainId(params.chain), force: query.force === "true" }),
  );

  api.serve(chainsApi.token, async ({ params }) => {
    const chainId = resolveChainId(params.chainId);
    const asset = resolveAssetKey(chainId, params.asset);
    const listed = listedTokens(chainId).find((token) => token.asset === asset);
    return { ...(listed ?? (await tokenFacts(get(chainId), asset))), chainId };
  });

  api.serve(isclApi.balance, async ({ params: { token, account }, query: { chainId = defaultChainId() } }) => {
    const balance = await readBalance(get(chainId), resolveAssetKey(chainId, token), account);
    return { token, account, balance: String(balance), chainId };
  });

  api.serve(isclApi.receipt, ({ params: { hash }, query: { chainId }, caller }) =>
    findReceipt(daemon, { hash, caller, chainId, defaultChainId: defaultChainId() }),
  );
};
