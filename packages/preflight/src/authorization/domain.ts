import { type Chain, tokenDomainClaims } from "@clavion/chain";
import {
  type AuthorizationTerms,
  inertText,
  type MessageDomain,
  remembering,
  type TokenDomain,
} from "@clavion/types/internal";
import * as Hash from "ox/Hash";
import * as Hex from "ox/Hex";

const DOMAIN_TYPE = "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)";

const hashText = remembering((text): Hex.Hex => Hash.keccak256(Hex.fromString(text)));

const hashHex = remembering((hex) => BigInt(Hash.keccak256(hex as Hex.Hex)));

export function separatorOf({ name, version, chainId, verifyingContract }: MessageDomain): bigint {
  const texts =
    version === undefined ? [DOMAIN_TYPE.replace("string version,", ""), name] : [DOMAIN_TYPE, name, version];
  const hashes = texts.map(hashText);
  const place = [Hex.fromNumber(chainId, { size: 32 }), Hex.padLeft(verifyingContract, 32)];
  return hashHex(Hex.concat(...hashes, ...place));
}

/** The offer's name and version, or where it has none, those that the token may have. */
export async function domainsToTry(chain: Chain, { token, claimedDomain }: AuthorizationTerms): Promise<TokenDomain[]> {
  const claims = claimedDomain ? [claimedDomain] : await tokenDomainClaims(chain, token);
  return claims.map(({ name, version }) => ({ name, version, chainId: chain.id, verifyingContract: token }));
}

/**
 * The one that hashes to the token's `DOMAIN_SEPARATOR()`. That value is never signed under as it stands: a hostile
 * token could give another token's.
 */
export function domainBehind(separator: bigint | undefined, domains: readonly TokenDomain[]): TokenDomain | undefined {
  return domains.find((domain) => separatorOf(domain) === separator);
}

export function wrongDomainReason({ token, claimedDomain, written }: AuthorizationTerms): string {
  if (!claimedDomain) return `The signing domain of token ${token} is not its own name, version, chain and address.`;
  const claim = `name "${inertText(claimedDomain.name, 64)}", version "${inertText(claimedDomain.version, 16)}"`;
  return `The ${written ? "message" : "offer"}'s signing domain (${claim}) is not that of token ${token}, so nothing is signed under it.`;
}
