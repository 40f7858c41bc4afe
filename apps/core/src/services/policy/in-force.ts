import { appendAudit, searchEvents } from "@clavion/audit";
import {
  type AcceptedPolicy,
  acceptPolicy,
  DEFAULT_POLICY,
  damaged,
  initialise,
  policyChanges,
  readAcceptedPolicy,
  readPolicyFile,
  readPolicyProposal,
} from "@clavion/policy";
import type { Vault } from "@clavion/signer";
import { locks, type Reader, type Store, type Tx } from "@clavion/store";
import { ClavionError, type Clock, canonicalHash, hasCode, type Principal } from "@clavion/types/internal";
import type { Policy, PolicyChange, PolicyState } from "@clavion/types/internal/api/policy";
import type { Config } from "../config.js";
import { publish } from "../events/publish.js";
import type { Log } from "../log.js";
import { readingKey } from "./reading-key.js";

const ACCEPTED = "policy_accepted";

/** The policy that an operator last accepted, which all nodes share. The file only proposes one. */
export interface PolicyInForce {
  /** As this node last read it, which may be a moment behind a reload on another. */
  current(): Policy;
  /** One query. Under `locks.rights`, no reload can come between this and the commit. */
  at(reader: Reader): Promise<Policy>;
  state(): Promise<PolicyState>;
  reload(operator: Principal, fileHash?: string): Promise<{ policy: Policy; changes: PolicyChange[] }>;
  /** Where no file is named. `change` gets the policy in force under the lock, so no other change is lost. */
  amend(operator: Principal, change: (policy: Policy) => Policy): Promise<{ policy: Policy; changes: PolicyChange[] }>;
  /**
   * Throws if the file is named but unreadable. From then on each unseal of this node accepts the file.
   * Returns a function that ends this.
   */
  followUnseals(onFailure: (error: unknown) => Promise<void>): Promise<() => void>;
  /** What the latest unseal changed, once it is in force. Whoever unseals must show this to the operator. */
  changedAtUnseal(): Promise<PolicyChange[]>;
}

interface Parts {
  readonly config: Config;
  readonly store: Store;
  readonly vault: Vault;
  readonly log: Log;
  readonly clock: Clock;
}

export async function openPolicyInForce({ config, store, vault, log, clock }: Parts): Promise<PolicyInForce> {
  const { rowKey } = vault;
  const path = config.policyPath;
  let known: AcceptedPolicy | undefined;
  let unverified: AcceptedPolicy | undefined;
  let atStart = DEFAULT_POLICY;
  let unsealing = Promise.resolve<PolicyChange[]>([]);

  async function accepted(reader: Reader): Promise<AcceptedPolicy | undefined> {
    if (!rowKey.available()) {
      unverified = await readAcceptedPolicy(reader, readingKey(rowKey)).catch(() => undefined);
      return unverified;
    }
    const stored = await readAcceptedPolicy(reader, rowKey, known);
    if (stored && stored.at >= (known?.at ?? 0)) known = stored;
    return stored;
  }

  /** Deleting the row must not pass for a first start, which would also lift a freeze. */
  async function acceptedOrFirst(tx: Tx): Promise<AcceptedPolicy | undefined> {
    const stored = await accepted(tx);
    if (stored) return stored;
    const { events } = await searchEvents(tx, { event: ACCEPTED, chain: "admin", limit: 1 });
    if (events.length > 0) throw damaged("accepted_policy", "deleted");
    await initialise(tx, rowKey, clock());
    return undefined;
  }

  async function accept(
    tx: Tx,
    policy: Policy,
    before: AcceptedPolicy | undefined,
    actor: Principal | string,
  ): Promise<PolicyChange[]> {
    const changes = policyChanges(before?.policy ?? DEFAULT_POLICY, policy);
    if (before && changes.length === 0) return changes;
    const at = Math.max(clock(), (known?.at ?? 0) + 1);
    const next = await acceptPolicy(tx, rowKey, {
      policy,
      by: typeof actor === "string" ? actor : actor.name,
      now: at,
    });
    await appendAudit(tx, {
      chain: "admin",
      event: ACCEPTED,
      actor,
      data: { hash: canonicalHash(policy), changes },
      at,
    });
    await publish(tx, { type: "changed", topic: "policy" });
    tx.afterCommit(() => {
      known = next;
      log[before ? "warn" : "info"]({ path, changes }, before ? "the policy in force changed" : "policy accepted");
    });
    return changes;
  }

  async function proposalUnlessRefused(): Promise<Awaited<ReturnType<typeof readPolicyProposal>> | undefined> {
    if (!path) return undefined;
    try {
      return await readPolicyProposal(path);
    } catch (err) {
      log.warn({ err }, "the policy file is refused; the accepted policy stays in force");
      return undefined;
    }
  }

  async function acceptAtUnseal(): Promise<PolicyChange[]> {
    const file = await proposalUnlessRefused();
    return store.transaction(async (tx) => {
      await tx.lock(locks.rights);
      const before = await acceptedOrFirst(tx);
      if (file) return accept(tx, file.over(before?.policy), before, "unseal");
      // A forgotten ISCL_POLICY_PATH must not drop the operator's rules.
      return accept(tx, before?.policy ?? atStart, before, "unseal");
    });
  }

  return {
    current: () => (known ?? unverified)?.policy ?? atStart,

    async at(reader) {
      const stored = await accepted(reader);
      if (!stored && rowKey.available()) throw damaged("accepted_policy", "deleted");
      return stored?.policy ?? atStart;
    },

    async state() {
      const stored = await accepted(store);
      const policy = stored?.policy ?? atStart;
      const state = { policy, path, acceptedAt: stored?.at, acceptedBy: stored?.by, pending: [] };
      if (!path) return state;
      return readPolicyFile(path).then(
        (file) => ({ ...state, pending: policyChanges(policy, file), fileHash: canonicalHash(file) }),
        (error: Error) => ({ ...state, fileError: error.message }),
      );
    },

    async reload(operator, fileHash) {
      const policy = path ? await readPolicyFile(path) : DEFAULT_POLICY;
      if (fileHash !== undefined && fileHash !== canonicalHash(policy)) {
        throw new ClavionError("conflict", "The policy file has changed since it was shown. Look at it again.");
      }
      const changes = await store.transaction(async (tx) => {
        await tx.lock(locks.rights);
        // A reload is how a damaged row is mended.
        const before = await acceptedOrFirst(tx).catch((error: unknown) => {
          if (!hasCode(error, "integrity_failure")) throw error;
          return undefined;
        });
        if (before && !path) {
          throw new ClavionError(
            "conflict",
            "This daemon has no policy file. Change a key with `clavion policy set`, or name a file in ISCL_POLICY_PATH.",
          );
        }
        return accept(tx, policy, before, operator);
      });
      return { policy, changes };
    },

    async amend(operator, change) {
      if (path) {
        throw new ClavionError(
          "conflict",
          `The policy comes from the file ${path}, which the next unseal would put back. Edit that, and run \`clavion policy reload\`.`,
        );
      }
      return store.transaction(async (tx) => {
        await tx.lock(locks.rights);
        const before = await acceptedOrFirst(tx);
        const policy = change(before?.policy ?? DEFAULT_POLICY);
        return { policy, changes: await accept(tx, policy, before, operator) };
      });
    },

    async followUnseals(onFailure) {
      if (path) atStart = await readPolicyFile(path);
      if (!rowKey.available()) await accepted(store);
      const follow = (): void => {
        if (vault.state() !== "unsealed") return;
        unsealing = acceptAtUnseal().catch((error: unknown) => onFailure(error).then(() => []));
      };
      follow();
      return vault.onChange(follow);
    },

    changedAtUnseal: () => unsealing,
  };
}
