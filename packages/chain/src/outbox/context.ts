import type { Read, Reader, RowKey, Store, Tx } from "@clavion/store";
import type { Address, Clock, Hex, IntentRef, Principal } from "@clavion/types/internal";
import type { Chains } from "../chains.js";
import type { GasPrices } from "../fees.js";
import type { Attempt, Entry, Lane } from "./entry.js";

export interface FeeCaps {
  /** For the whole transaction, surcharges included. */
  readonly maxFeeWei: bigint;
  readonly maxFeePerGas?: bigint | undefined;
  readonly maxPriorityFeePerGas?: bigint | undefined;
}

export interface SigningRequest extends Lane {
  readonly entryId: string;
  readonly ref: IntentRef | undefined;
  readonly kind: Attempt["kind"];
  readonly cause: "stuck" | "deadline" | "operator" | "blocking" | "gap";
  /** It is `blocking` because nodes came to demand more gas or a higher price than was known when it was signed. */
  readonly rulesChanged?: boolean | undefined;
  readonly by: Principal | undefined;
  readonly transaction: GasPrices & {
    readonly chainId: number;
    readonly nonce: number;
    readonly to: Address;
    readonly value: bigint;
    readonly data: Hex;
    readonly gas: bigint;
  };
  /** The most that the new transaction can cost. */
  readonly feeWei: bigint;
}

/** What the outbox needs from the daemon. Each `tx` holds the wallet's lock. */
export interface OutboxHooks {
  /** The state, finality, problem or current hash changed. `authentic` is false while sealed. */
  changed(tx: Tx, change: { before: Entry; after: Entry; authentic: boolean; at: number }): Promise<void>;
  /** Called once an entry is final, its row authentic and its outcome fresh from the chain; so never while sealed. */
  settle(tx: Tx, entry: Entry, at: number): Promise<void>;
  /** What `changed` will read, and for one that is mined `settle`, so that it can be read with the entry. */
  readsToChange?(entry: Entry, isMined: boolean): Read[];
  /** The same for `mayBroadcast`. */
  readonly readsToBroadcast?: readonly Read[];
  /** While false, payments are neither sent again nor sped up. Cancellations go on, as does what `passesFreeze`. */
  mayBroadcast(reader: Reader): Promise<boolean>;
  /** Today's caps: the operator's, and for a payment also its grant's. */
  feeCaps(tx: Tx, request: Pick<SigningRequest, "entryId" | "chainId" | "wallet" | "ref" | "kind">): Promise<FeeCaps>;
  /** Charges the fee, signs and records. It refuses by throwing a `ClavionError`. `tx` also holds the rights lock. */
  sign(tx: Tx, request: SigningRequest): Promise<{ raw: Hex; hash: Hex }>;
  /** Background work failed, and will be tried again. */
  fault(error: unknown, lane?: Lane): void;
}

export interface Timing {
  /** How long a transaction may wait before it counts as stuck. By default three blocks, and at least 3 s. */
  readonly patienceMs?: number;
  /** How long a claim that nobody can prove must stand before it is believed. */
  readonly doubtMs?: number;
  /** How long a dead node's wallets go untracked. */
  readonly leaseMs?: number;
}

export interface OutboxContext {
  readonly store: Store;
  readonly chains: Chains;
  readonly rowKey: RowKey;
  readonly clock: Clock;
  readonly hooks: OutboxHooks;
  readonly timing?: Timing;
}
