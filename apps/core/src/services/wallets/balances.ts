import { type Chain, type Chains, listedTokens, pricingOf, readBalance, readRounds } from "@clavion/chain";
import { type Address, ClavionError, formatAmount, worthOf } from "@clavion/types/internal";
import type { ChainBalances } from "@clavion/types/internal/api/wallets";

async function balancesOn(chain: Chain, wallet: Address, pricedAt: number | undefined): Promise<ChainBalances> {
  let error: string | undefined;
  const assets = listedTokens(chain.id).map(({ asset }) => asset);
  const reading = pricedAt === undefined ? undefined : readRounds(chain, assets, "balance");
  const perToken = await Promise.all(
    listedTokens(chain.id).map(async (token) => {
      try {
        const [balance, rounds] = await Promise.all([readBalance(chain, token.asset, wallet), reading]);
        const usd = worthOf(balance, pricingOf(rounds, token, pricedAt ?? 0), "down");
        return [{ ...token, balance: balance.toString(), amount: formatAmount(balance, token.decimals), usd }];
      } catch (cause) {
        if (!(cause instanceof ClavionError)) throw cause;
        // A fork or a local chain may lack a listed token, of which nobody there holds any.
        if (cause.code === "rpc_error") error ??= cause.message;
        return [];
      }
    }),
  );
  return { chainId: chain.id, chainName: chain.name, balances: perToken.flat(), error };
}

/** On one chain, or on all that have a URL. With `pricedAt`, each has its worth at that time. */
export function readBalances(
  chains: Chains,
  wallet: Address,
  chainId?: number,
  { pricedAt }: { pricedAt?: number } = {},
): Promise<ChainBalances[]> {
  const chosen = (chainId === undefined ? chains.ids : [chainId]).map((id) => chains.get(id));
  return Promise.all(chosen.map((chain) => balancesOn(chain, wallet, pricedAt)));
}
