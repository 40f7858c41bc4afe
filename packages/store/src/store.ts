import type { Kysely } from "kysely";
import type { Workspace } from "./workspace.js";

/** The tables are declared by the packages that own them, which name theirs with `tables()`. */
export type Db = Kysely<Record<string, never>>;

/** Somewhere to read from: the store (committed state), or an open transaction. */
export interface Reader {
  readonly dialect: "sqlite" | "postgres";
  readonly db: Db;
  /** The store's own: what a transaction holds in memory. */
  readonly workspace?: Workspace;
  /** The store's own: what was read ahead outside a transaction. Each answer is given once. */
  readonly early?: Map<string, readonly unknown[]>;
}

/** A lock by name, exclusive unless it says otherwise. It is held until the transaction ends. */
export type Lock = string | { readonly shared: string };

export interface Tx extends Reader {
  readonly workspace: Workspace;
  /** Takes the locks in the order given. On SQLite the transaction already excludes all others. */
  lock(...locks: Lock[]): Promise<void>;
  /** Tells the subscribers of every node once this commits, when a function is asked for the payload. Keep it under 4,000 bytes. */
  notify(channel: string, payload: string | (() => string)): void;
  afterCommit(effect: () => void): void;
}

/** `undefined` in place of a payload means that some may have been missed: read the state again. */
export type Listener = (payload: string | undefined) => void;

/** A channel on which this node's store, and no other, tells of each transaction that failed as `storage_unavailable`. */
export const WRITE_FAILED = "write_failed";

export interface Store extends Reader {
  /**
   * The only way to write. `work` may be run again, after a deadlock or when it had to queue for a lock, so its other
   * effects go in `afterCommit`. It must not wait for the network or start another transaction, and on PostgreSQL
   * it can't go on after a statement has failed. `patient` lifts the time limits, for work on the whole database.
   */
  transaction<T>(work: (tx: Tx) => Promise<T>, options?: { patient?: boolean }): Promise<T>;
  subscribe(channel: string, listener: Listener): () => void;
  close(): Promise<void>;
}

export function tables<Tables>(reader: Reader): Kysely<Tables> {
  return reader.db as unknown as Kysely<Tables>;
}

/** Lock names that several packages share, in the order in which a transaction must take them. */
export const locks = {
  /** Held shared while signing, and exclusively by a freeze or a revocation, which therefore takes effect at once. */
  rights: "rights",
  /** Covers the wallet's intents, approvals, nonces, budgets and audit chain. */
  wallet: (address: string): string => `wallet:${address}`,
} as const;

/** Authenticates rows that confer rights, with a key that is held only while the vault is unsealed. */
export interface RowKey {
  available(): boolean;
  /** Throws `vault_sealed` unless `available()`. */
  tag(table: string, fields: readonly (string | number | null)[]): string;
  /** Compares in constant time. Throws `vault_sealed` unless `available()`. */
  verify(table: string, fields: readonly (string | number | null)[], tag: string | null): boolean;
}
