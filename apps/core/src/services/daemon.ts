import type { Chains, Outbox } from "@clavion/chain";
import type { Vault } from "@clavion/signer";
import type { Reader, Store } from "@clavion/store";
import type { Clock } from "@clavion/types/internal";
import type { StoredChain } from "@clavion/types/internal/api/chains";
import type { Background } from "./background.js";
import type { Config } from "./config.js";
import type { Events } from "./events/publish.js";
import type { Submission } from "./intents/record.js";
import type { Refusals } from "./intents/refusals.js";
import type { Log } from "./log.js";
import type { PolicyInForce } from "./policy/in-force.js";

/** Whatever proposes intents on a client's behalf. An operator can revoke one apart from its client. */
export interface Proposers {
  /** Throws if the submission's proposer was revoked. Under the rights lock, this and a revocation take turns. */
  assertActive(reader: Reader, submission: Submission): Promise<void>;
}

/** The RPC URLs that operators have stored, as this node has them. */
export interface StoredChains {
  list(): StoredChain[];
  /** Resolves once all that was committed before the call is in use. */
  refresh(): Promise<void>;
}

/** All that the daemon keeps running. Only what builds it or starts it holds the whole. */
export interface Daemon {
  readonly config: Config;
  readonly dev: boolean;
  readonly clock: Clock;
  readonly log: Log;
  readonly background: Background;
  readonly store: Store;
  readonly events: Events;
  readonly refusals: Refusals;
  readonly vault: Vault;
  readonly chains: Chains;
  readonly storedChains: StoredChains;
  readonly policy: PolicyInForce;
  readonly outbox: Outbox;
  readonly proposers: Proposers;
  close(): Promise<void>;
}

/** The parts of the daemon that a function uses. */
export type Needs<Part extends keyof Daemon> = Pick<Daemon, Part>;
