// The messages that are signed. Only `/rpc` makes these actions, from what a program asks it to sign.
import type { Address, Hex } from "./address.js";
import type { SignInFields } from "./sign-in.js";

/** An EIP-712 domain. Permit2's has no version, nor have some tokens'. */
export interface MessageDomain {
  readonly name: string;
  readonly version?: string | undefined;
  readonly chainId: number;
  readonly verifyingContract: Address;
}

interface PermitTerms {
  readonly type: "permit";
  /** As the program gave it. Nothing is signed unless it is the contract's own. */
  readonly domain: MessageDomain;
  readonly token: Address;
  readonly spender: Address;
  /** Base units. */
  readonly amount: string;
  readonly nonce: string;
  /** Unix seconds. Until then the signature can be taken to the chain. */
  readonly deadline: number;
}

/** An allowance by signature: EIP-2612's `Permit`, or Permit2's `PermitSingle`. */
export type Permit =
  | (PermitTerms & { readonly standard: "eip2612"; readonly owner: Address })
  | (PermitTerms & {
      readonly standard: "permit2";
      /** When the allowance ends, in Unix seconds. 0 is at the end of the block that sets it. */
      readonly expiration: number;
    });

/** An EIP-3009 authorization whose nonce and times a program has chosen. Its token is the domain's contract. */
export interface SignedPayment {
  readonly type: "eip3009";
  readonly domain: MessageDomain & { readonly version: string };
  /** `ReceiveWithAuthorization`, which only the recipient can take to the chain. */
  readonly toReceive: boolean;
  readonly to: Address;
  readonly value: string;
  readonly validAfter: number;
  readonly validBefore: number;
  readonly nonce: Hex;
}

export interface SignIn extends SignInFields {
  readonly type: "sign_in";
}

/** What is finished once it is signed: nothing on the chain is followed. */
export type Message = Permit | SignIn;
export type MessageAction = Message | SignedPayment;
