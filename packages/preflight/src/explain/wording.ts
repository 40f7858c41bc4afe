import { listedTokens, wrappedCoinOf } from "@clavion/chain";
import { type Address, type AssetKey, formatAmount, ownSymbol, type TokenFacts } from "@clavion/types/internal";
import { isUnlimited, showAmount } from "../amounts.js";
import { PERMIT2 } from "../known-contracts.js";

const LAST_SECOND_OF_9999 = 253_402_300_799n;

export interface Reader {
  readonly chainId: number;
  readonly wallet: Address;
}

/** Names things for one reader, and notes which tokens and beneficiaries it was asked to name. */
export interface Wording {
  readonly tokens: Set<Address>;
  readonly otherBeneficiaries: Set<Address>;
  /** Whether it has decimals, as no NFT has. */
  isFungible(token: Address): boolean;
  token(asset: AssetKey): string;
  amount(units: bigint, asset: AssetKey): string;
  /** "up to 5 USDC", or "any amount of USDC". */
  limit(units: bigint, asset: AssetKey): string;
  party(address: Address): string;
  beneficiary(address: Address): string;
}

/** "base units" is the reader's warning that the number is not yet scaled. */
export function baseUnits(units: bigint): string {
  return `${formatAmount(units, 0, { grouped: true })} base units`;
}

export function until(seconds: bigint | number): string {
  if (seconds > LAST_SECOND_OF_9999) return "with no expiry";
  return `until ${new Date(Number(seconds) * 1000).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

export function wordingFor({ chainId, wallet }: Reader, facts: readonly TokenFacts[]): Wording {
  const known = [...listedTokens(chainId), ...facts, wrappedCoinOf(chainId)];
  const tokens = new Set<Address>();
  const otherBeneficiaries = new Set<Address>();

  function factsOf(asset: AssetKey): TokenFacts | undefined {
    if (asset !== "ETH") tokens.add(asset);
    return known.find((token) => token?.asset === asset);
  }

  // Any token can take any symbol, so an unlisted one is also named by its address.
  const origin = ({ listed, asset }: TokenFacts): string => (listed ? "" : ` (unlisted token ${asset})`);

  function token(asset: AssetKey): string {
    const found = factsOf(asset);
    return found ? ownSymbol(found) + origin(found) : `token ${asset}`;
  }

  function amount(units: bigint, asset: AssetKey): string {
    const found = factsOf(asset);
    return found ? showAmount(units, found) + origin(found) : `${baseUnits(units)} of token ${asset}`;
  }

  return {
    tokens,
    otherBeneficiaries,
    token,
    amount,
    isFungible(address) {
      const found = factsOf(address);
      return found !== undefined && !found.baseUnitsOnly;
    },
    limit: (units, asset) => (isUnlimited(units) ? `any amount of ${token(asset)}` : `up to ${amount(units, asset)}`),
    party(address) {
      if (address === PERMIT2) return `Permit2 (${address})`;
      return address === wallet ? "this wallet" : address;
    },
    beneficiary(address) {
      if (address === wallet) return "this wallet";
      otherBeneficiaries.add(address);
      return `${address} (not this wallet)`;
    },
  };
}
