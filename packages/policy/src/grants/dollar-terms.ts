import { chainName, coinOf, isCoinKnown, type TokenFacts, USD } from "@clavion/types/internal";
import { type GrantAction, type GrantRequest, paysFees } from "@clavion/types/internal/api/grants";
import { type Coverage, type GrantTerms, refusal, resolveTerms } from "./terms.js";

/** Whether all that an action can cost is an amount of one asset, on terms that mean the same on every chain. */
const IN_DOLLARS: Readonly<Partial<Record<GrantAction, "any asset" | "tokens">>> = {
  transfer: "any asset",
  swap: "any asset",
  approve: "tokens",
  permit: "tokens",
  x402: "tokens",
  eip3009: "tokens",
};

function checkActions({ actions }: GrantRequest, covers: readonly Coverage[]): void {
  const hasToken = covers.some(({ assets }) => assets.some(({ asset }) => asset !== "ETH"));
  for (const action of actions) {
    const takes = IN_DOLLARS[action];
    if (!takes) throw refusal("actions", `can't hold "${action}" where the asset is USD. Make a grant for one asset.`);
    if (takes === "tokens" && !hasToken) throw refusal("assets", `must name a token, such as USDC, for "${action}".`);
  }
}

/** Fees are counted in the coin, so that a speed-up never waits for a price. Wei of two coins can't be added up. */
function checkCoins(first: Coverage, others: readonly Coverage[]): void {
  const coin = coinOf(first.chainId).symbol;
  const other = others.find(({ chainId }) => !isCoinKnown(chainId) || coinOf(chainId).symbol !== coin);
  if (!other) return;
  throw refusal(
    "chainIds",
    `must pay their fees in one coin, since they share a fee limit: ${chainName(first.chainId)} pays in ${coin}, and ${chainName(other.chainId)} in ${coinOf(other.chainId).symbol}. Make a grant for each coin.`,
  );
}

/** Each well-known token once, whichever chains it is on. */
function distinct(tokens: readonly TokenFacts[]): TokenFacts[] {
  return [...new Map(tokens.map((token) => [token.listed ? token.symbol : token.asset, token])).values()];
}

/** `resolveTerms` for a grant in dollars, given its assets on each of its chains. */
export function resolveDollarTerms(
  request: GrantRequest,
  { covers, now }: { covers: Coverage[]; now: number },
): GrantTerms {
  const [first, ...others] = covers;
  if (!first) throw refusal("chainIds", "must name at least one chain.");
  checkActions(request, covers);
  if (paysFees(request)) checkCoins(first, others);
  const assetsOut = request.assetsOut && distinct(covers.flatMap((on) => on.assetsOut ?? []));
  const termsOn = ({ chainId }: Coverage): GrantTerms =>
    resolveTerms({ ...request, chainId }, { asset: USD, assetsOut, now });
  // This refuses a recipient or a spender that was given for just one of the chains.
  for (const on of others) termsOn(on);
  return { ...termsOn(first), covers };
}

/** A grant's terms as they hold for each of its assets on each of its chains, without its amounts if those are dollars. */
export function termsByAsset(terms: GrantTerms): GrantTerms[] {
  const { covers, ...shared } = terms;
  if (!covers) return [terms];
  return covers.flatMap(({ chainId, assets, assetsOut }) =>
    assets.map((asset) => ({ ...shared, chainId, asset, assetsOut, perTransaction: undefined, limits: [] })),
  );
}
