import { type Chain, listedTokens, readBlockNumber } from "@clavion/chain";
import type { RouteReply } from "@clavion/types/internal";
import type { ChainView, chainsApi } from "@clavion/types/internal/api/chains";
import type { Needs } from "../daemon.js";

async function providersOf(chain: Chain, probe: boolean): Promise<ChainView["providers"]> {
  const asked = probe ? chain.providers : [];
  const heads = await Promise.all(asked.map((provider) => readBlockNumber(provider).catch(() => undefined)));
  return chain.health().map((health, index) => ({ ...health, headBlock: heads[index] }));
}

export async function viewChains(
  { chains, storedChains }: Needs<"chains" | "storedChains">,
  { forOperator, probe }: { forOperator: boolean; probe: boolean },
): Promise<RouteReply<typeof chainsApi.list>> {
  const stored = forOperator ? storedChains.list() : undefined;
  const views = chains.ids.map(chains.get).map(async (chain) => ({
    chainId: chain.id,
    name: chain.name,
    aliases: [...chain.aliases],
    confirmations: chain.confirmations,
    tokens: [...listedTokens(chain.id)],
    providers: forOperator ? await providersOf(chain, probe) : undefined,
  }));
  return { chains: await Promise.all(views), stored };
}
