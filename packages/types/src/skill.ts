// The types of a skill's code, for `/** @type {import("@clavion/types/skill").Skill} */`. docs/skills.md is the guide.
import type { IntentState } from "./api/intents.js";
import type { TxAction } from "./intent.js";

/** The default export of `run.mjs`. Input and output are JSON values; a bigint in the output becomes a string. */
// biome-ignore lint/suspicious/noExplicitAny: a skill that states no type for its input can still read it
export type Skill<Input = any, Output = unknown> = (input: Input, clavion: Clavion) => Output | Promise<Output>;

/** All that a skill can reach. Calls are served one at a time, in order. One that fails throws an `Error` with a `code`. */
export interface Clavion {
  /** Those shared with the calling client. */
  wallets(): Promise<Wallet[]>;
  /** Of the given symbols or token addresses, or else of the chain's coin and its well-known tokens. */
  balances(query?: Place & { assets?: string[] }): Promise<Balance[]>;
  /** A dry run: what would be decided now. Nothing is stored or sent. */
  preview(order: Order): Promise<Preview>;
  /** Waits for neither a person nor a block. A denial is a `state`, and is not thrown. */
  submit(order: Order): Promise<Submitted>;
  /** An intent of this run, once it is mined or has ended, or as it stands after `seconds` (default 10). */
  wait(id: string, seconds?: number): Promise<Submitted>;
  /** Adds a line to the run's `logs`, as `console.log` does. */
  log(...values: unknown[]): void;
}

export interface Place {
  /** Its address or label. Not needed where the client has only one. */
  wallet?: string;
  /** Its id or name. Not needed where the daemon serves only one of the manifest's chains. */
  chain?: number | string;
}

/** Amounts are whole units in a string, such as "25" or "0.1". Assets are well-known symbols or addresses. */
export type Order = Place & { note?: string; maxGasWei?: string } & (
    | { type: "pay"; to: string; amount: string; asset: string }
    /** The coin on either side, and routes of two pools, need `swap_any` in the manifest. */
    | { type: "swap"; amount: string; asset: string; buy: string; slippageBps?: number }
    /** `spender` is an address, or "router" for the one that swaps use. */
    | { type: "allow"; spender: string; amount: string; asset: string }
    /** It needs `call` in the manifest, and `transfer` or `approve` for a call that is one. `value` is in wei. */
    | { type: "call"; calls: { to: string; data?: string; value?: string; function?: string; args?: unknown[] }[] }
    /** Any action of a TxIntent, in base units. */
    | { type: "iscl"; action: TxAction; slippageBps?: number }
  );

export interface Wallet {
  address: string;
  label: string | null;
}

export interface Balance {
  /** "ETH" for the chain's coin, whatever its symbol, or the token's address. */
  asset: string;
  symbol: string;
  decimals: number;
  /** Whole units. */
  amount: string;
  /** Base units. */
  balance: string;
}

export interface Preview {
  description: string;
  /** Also "deny" where it would fail on the chain. */
  decision: "allow" | "require_approval" | "deny";
  reasons: string[];
  warnings: string[];
  /** Of a swap, where it could be measured. 100 is 1%. */
  priceImpactBps?: number;
}

interface Moved {
  asset: string;
  symbol: string;
  /** Whole units. */
  amount: string;
}

export interface Submitted {
  id: string;
  /** Only "confirmed" means that it happened. The daemon takes an open intent to its end after the run is over. */
  state: IntentState;
  description: string;
  reasons: string[];
  txHash?: string;
  /** Once confirmed: what really left the wallet, beside the fee. */
  paid?: Moved;
  /** Once confirmed: what really reached a transfer's recipient, or the wallet from a swap. */
  received?: Moved;
  /** An earlier run with the same idempotency key submitted it, so nothing new was. */
  repeat: boolean;
}
