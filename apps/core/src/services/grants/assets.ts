// From the names in a grant to the assets that they stand for.
import { chainFacts, feedOf, listedTokens, resolveAsset, tokenFacts } from "@clavion/chain";
import { type Coverage, type GrantTerms, resolveDollarTerms, resolveTerms, termsByAsset } from "@clavion/policy";
import {
  addressOn,
  ClavionError,
  chainOfRecipient,
  coinOf,
  hasCode,
  inertText,
  type TokenFacts,
} from "@clavion/types/internal";
import { type GrantRequest, isInDollars } from "@clavion/types/internal/api/grants";
import type { Needs } from "../daemon.js";

function refusal(message: string): ClavionError {
  return new ClavionError("bad_request", message);
}

async function assetNamed({ chains }: Needs<"chains">, chainId: number, name: string): Promise<TokenFacts> {
  const asset = resolveAsset(chainId, name);
  return listedTokens(chainId).find((token) => token.asset === asset) ?? tokenFacts(chains.get(chainId), asset);
}

function isKnownOn(chainId: number, symbol: string): boolean {
  try {
    resolveAsset(chainId, symbol);
    return true;
  } catch (error) {
    if (hasCode(error, "bad_request")) return false;
    throw error;
  }
}

/** A symbol holds on each chain that knows it. An address holds on one, since it may be anything on another. */
function placesOf(chainIds: readonly number[], name: string): { chainId: number; name: string }[] {
  const shown = inertText(name, 70);
  const own = chainOfRecipient(name);
  if (own !== undefined) {
    if (chainIds.includes(own)) return [{ chainId: own, name: addressOn(own, name, "Token") }];
    throw refusal(`Token "${shown}" is on ${chainFacts(own).name}, which is not among the grant's chains.`);
  }
  if (chainIds.length === 1) return chainIds.map((chainId) => ({ chainId, name }));
  if (/0x/i.test(name)) {
    throw refusal(`In a grant on several chains, write the token "${shown}" with its chain, as in base:0x….`);
  }
  const knowing = chainIds.filter((chainId) => isKnownOn(chainId, name));
  if (knowing.length > 0) return knowing.map((chainId) => ({ chainId, name }));
  throw refusal(`Unknown asset "${shown}" on the grant's chains. Give the token with its chain, as in base:0x….`);
}

async function assetsOn(
  daemon: Needs<"chains">,
  chainId: number,
  places: readonly { chainId: number; name: string }[],
): Promise<TokenFacts[]> {
  const here = places.filter((place) => place.chainId === chainId);
  const tokens = await Promise.all(here.map(({ name }) => assetNamed(daemon, chainId, name)));
  return [...new Map(tokens.map((token) => [token.asset, token])).values()];
}

function coverageOf(daemon: Needs<"chains">, request: GrantRequest): Promise<Coverage[]> {
  if (request.chainId !== undefined && request.chainIds) throw refusal("Give the grant chainId or chainIds, not both.");
  const chainIds = [...new Set(request.chainId === undefined ? request.chainIds : [request.chainId])];
  if (chainIds.length === 0) throw refusal("A grant in USD needs chainIds: the chains that it is for.");
  if (!request.assets) throw refusal("A grant in USD needs assets: what may be spent, such as ETH and USDC.");
  const spent = request.assets.flatMap((name) => placesOf(chainIds, name));
  const bought = request.assetsOut?.flatMap((name) => placesOf(chainIds, name));
  return Promise.all(
    chainIds.map(async (chainId) => {
      const assets = await assetsOn(daemon, chainId, spent);
      if (assets.length === 0) throw refusal(`None of the grant's assets is known on ${chainFacts(chainId).name}.`);
      return { chainId, assets, assetsOut: bought && (await assetsOn(daemon, chainId, bought)) };
    }),
  );
}

export async function termsFor(daemon: Needs<"chains" | "clock">, request: GrantRequest): Promise<GrantTerms> {
  if (isInDollars(request)) {
    return resolveDollarTerms(request, { covers: await coverageOf(daemon, request), now: daemon.clock() });
  }
  if (request.assets || request.chainIds) {
    throw refusal('Only a grant whose asset is "USD" has several assets or chains. Any other has one of each.');
  }
  const { chainId } = request;
  if (chainId === undefined) throw refusal("The grant's chainId is missing.");
  const asset = request.asset === undefined ? coinOf(chainId) : await assetNamed(daemon, chainId, request.asset);
  const assetsOut =
    request.assetsOut && (await Promise.all(request.assetsOut.map((name) => assetNamed(daemon, chainId, name))));
  return resolveTerms({ ...request, chainId }, { asset, assetsOut, now: daemon.clock() });
}

export function missingFeeds({ chains }: Needs<"chains">, terms: GrantTerms): string[] {
  if (!terms.covers) return [];
  return termsByAsset(terms)
    .filter(({ chainId, asset }) => chains.ids.includes(chainId) && !feedOf(chains.get(chainId), asset.asset))
    .map(
      ({ chainId, asset }) =>
        `${asset.symbol} has no price feed on ${chainFacts(chainId).name}, so each payment in it needs a person. Add one to CLAVION_PRICE_FEEDS_${chainId}.`,
    );
}

export function chainNameOf(terms: GrantTerms): string {
  return (terms.covers ?? [terms]).map(({ chainId }) => chainFacts(chainId).name).join(" or ");
}
