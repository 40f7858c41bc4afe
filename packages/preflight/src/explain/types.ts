import type { Address, Hex, TokenFacts } from "@clavion/types/internal";
import type { Call } from "../call.js";

export interface CallToExplain extends Call {
  readonly chainId: number;
  readonly wallet: Address;
  /** The agent's word for what it calls, such as `deposit(uint256 assets, address receiver)`. */
  readonly function?: string | undefined;
}

/** What a call says that it does. All of its text is inert and bounded. */
export interface Explanation {
  /** Whose word this is: an ERC-7730 descriptor of that contract, a standard interface, the agent's signature, or nobody's. */
  readonly source: "descriptor" | "standard" | "agent" | "none";
  /** "Supply 100 USDC to the lending pool 0x…, for this wallet". It has no full stop. */
  readonly sentence: string;
  /** What the sentence leaves out, a line each: arguments, or a router's commands. */
  readonly details: readonly string[];
  /** How far the words can be trusted, as a whole sentence. */
  readonly caveat: string;
  /** Canonical, as in `deposit(uint256,address)`, if the calldata is exactly that function's. */
  readonly signature: string | undefined;
  /** Those other than the wallet whom the call names to receive something. The words say so too. */
  readonly otherBeneficiaries: readonly Address[];
}

export interface ExplainedCall {
  /** The contracts whose symbol and decimals the words would use. Some may turn out to be no tokens. */
  readonly tokens: readonly Address[];
  /** A vault's amounts count its asset. This `eth_call` returns that token, to be passed to `words` as `vaultAsset`. */
  readonly vaultAssetCall: { readonly to: Address; readonly data: Hex } | undefined;
  /** A token that is neither in `facts` nor built in is named by its address, with amounts in base units. */
  words(facts: readonly TokenFacts[], vaultAsset?: Address): Explanation;
}

export interface Arguments {
  /** Canonical, as in `deposit(uint256,address)`. */
  readonly signature: string;
  /** Every value of the type `address`, however nested, once each. */
  readonly addresses: readonly Address[];
  /** The integers that are long enough to hold an address. */
  readonly longNumbers: readonly bigint[];
  /** Some argument is bytes or text that isn't blank, and so could carry a call or an address unread. */
  readonly mayHideCalls: boolean;
}

export interface EventLog {
  readonly address: string;
  readonly topics: readonly string[];
  readonly data: string;
}

/** What a contract's events say of the wallet. `contract` emitted them, and any contract can emit anything. */
export type LoggedChange = { readonly contract: Address } & (
  | /** Sums over all its ERC-20 transfers, and a wrapped coin's deposits and withdrawals. `recipients` got what was sent. */
  { readonly kind: "token"; readonly received: bigint; readonly sent: bigint; readonly recipients: readonly Address[] }
  /** `amount` is 1 for ERC-721. `counterparty` is the zero address for a mint or a burn. */
  | {
      readonly kind: "nft";
      readonly standard: "ERC-721" | "ERC-1155";
      readonly direction: "in" | "out";
      readonly id: bigint;
      readonly amount: bigint;
      readonly counterparty: Address;
    }
  /** The last that was logged. A token need not log what a spender uses, so less may be left. */
  | { readonly kind: "allowance"; readonly spender: Address; readonly amount: bigint }
  /** The last for that NFT. The zero address as `spender` clears it. */
  | { readonly kind: "nft_approval"; readonly spender: Address; readonly id: bigint }
  | { readonly kind: "operator"; readonly operator: Address; readonly approved: boolean }
  /** As it was last set. Permit2 logs nothing when it is used: read `allowance(wallet, token, spender)` for what is left. */
  | {
      readonly kind: "permit2";
      readonly token: Address;
      readonly spender: Address;
      readonly amount: bigint;
      readonly expiration: number;
    }
  /** Aave's credit delegation: `delegatee` may borrow `amount` of `asset`, and the wallet owes it. */
  | { readonly kind: "delegation"; readonly delegatee: Address; readonly asset: Address; readonly amount: bigint }
  /** Any other event with the wallet in its topics or data. `name` is known for a few, such as "Borrow". */
  | {
      readonly kind: "event";
      readonly topic: Hex | undefined;
      readonly name: string | undefined;
      readonly count: number;
    }
);

export interface LoggedChanges {
  readonly changes: readonly LoggedChange[];
  /** There were more than can be listed, so `changes` is not the whole. Never let such a call pass unattended. */
  readonly truncated: boolean;
}
