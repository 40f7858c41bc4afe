import type {
  Action,
  Address,
  AssetKey,
  Authorization,
  AuthorizationTerms,
  Hex,
  MessageSummary,
  Moved,
  Outlay,
  RoutedSwap,
  Summary,
  TransactionAction,
} from "@clavion/types/internal";
import type { Call } from "../call.js";
import type { Subject } from "../simulation/effects.js";
import type { Change, Watch } from "../simulation/watch.js";

/** What calldata may hold beside its action. */
export interface Envelope {
  readonly wallet: Address;
  readonly deadline: bigint;
  readonly feeTier: number;
}

/** What calldata appears to say. Only encoding it again shows that it says nothing else. */
export interface Reading {
  readonly action: TransactionAction;
  readonly envelope?: Envelope;
}

/** Words for assets, from the chain or the built-in list, and never from the agent. */
export interface Wording {
  amount(units: bigint, asset: AssetKey): string;
  name(asset: AssetKey): string;
}

/** What a receipt shows to have left the wallet, and to have arrived. */
export interface Movements {
  readonly paid: Moved;
  readonly received: Moved | undefined;
  /** What the wallet got of the token between a route's two pools. */
  readonly returned?: Moved | undefined;
}

/** What every kind of action says of itself. */
export interface Kind<A extends Action> {
  readonly signs: "transaction" | "calls" | "authorization" | "message";
  /** The most that can leave, and to whom. */
  outlay(action: A): Outlay;
  /** What makes two the same. A hash of it is stored, so a change needs a migration. */
  terms(action: A): string[];
  /** One sentence for people. */
  sentence(action: A, words: Wording): string;
  /** Throws `bad_request` for what the schema allows but Clavion can't honour. */
  assertSupported?(action: A, chainId: number): void;
  /** Of what a program wrote as a message: what its card says of the signature. */
  message?(action: A): MessageSummary;
}

/** All that is particular to one kind of action that a transaction performs. */
export interface TransactionKind<A extends Action = Action> extends Kind<A> {
  readonly signs: "transaction";
  /** Only an order makes one. A transaction that a program wrote is never read as this kind. */
  readonly ordersOnly?: true;
  encode(action: A, envelope: Envelope): Call;
  /** Takes lower-case calldata. Undefined for another kind's; `bad_request` for a form of this kind that is never signed. */
  decode(call: Call): Reading | undefined;
  /** Throws `bad_request` for an envelope that is never signed for this wallet. */
  assertEnvelope?(envelope: Envelope, wallet: Address): void;

  /** What a simulation reads before and after, beside the wallet's own balances. */
  watches(action: A, wallet: Address): Watch[];
  /** Tokens revert in their own words or in none, so this works it out from the state before the call. */
  likelyCause(action: A, subject: Subject, changes: readonly Change[]): string | undefined;
  /** Why a call that succeeded has not done what the action says, if it hasn't. */
  missingEffect(action: A, subject: Subject, changes: readonly Change[]): string | undefined;

  /** What came of it once it is mined, where the sentence doesn't say so already. */
  result(action: A, movements: Movements): string | undefined;
}

/** The same for one that is an EIP-3009 authorization, which is handed to the caller. */
export interface AuthorizationKind<A extends Action = Action> extends Kind<A> {
  readonly signs: "authorization";
  authorizes(action: A): AuthorizationTerms;
  /** Of a purchase: what its card shows beside the checked amount, token and payee. */
  card?(action: A): Summary["purchase"];
  /** Of a purchase: the signature as the caller is to pass it on. */
  headers?(action: A, authorization: Authorization, signature: Hex): Record<string, string>;
}

/** The same for a permit or a sign-in, which is handed to the caller and followed no further. */
export interface MessageKind<A extends Action = Action> extends Kind<A> {
  readonly signs: "message";
  message(action: A): MessageSummary;
}

/** Calls that the caller wrote. `calls/` builds and examines them. */
export interface CallsKind<A extends Action = Action> extends Kind<A> {
  readonly signs: "calls";
}

export type ActionOf<Type extends Action["type"]> = Extract<Exclude<Action, RoutedSwap>, { type: Type }>;
