import { appendAudit } from "@clavion/audit";
import { freeze, readFreeze, unfreeze } from "@clavion/policy";
import type { Tx } from "@clavion/store";
import { hasCode, type Principal } from "@clavion/types/internal";
import { policyApi } from "@clavion/types/internal/api/policy";
import type { Daemon, Feature } from "../daemon.js";
import { publish } from "../events/publish.js";
import { reportFailure } from "../failures.js";
import type { Api } from "../http/api.js";

function serveFreeze({ store, vault: { rowKey }, clock }: Daemon, api: Api): void {
  async function announce(tx: Tx, event: string, actor: Principal, data: object): Promise<void> {
    await appendAudit(tx, { chain: "admin", event, actor, data, at: clock() });
    await publish(tx, { type: "changed", topic: "status" });
  }

  api.serve(
    policyApi.freeze,
    async ({ body, caller }) => {
      const reason = body?.reason;
      await store.transaction(async (tx) => {
        if (await freeze(tx, { reason, by: caller.name, now: clock() }))
          await announce(tx, "signing_frozen", caller, { reason });
      });
      return readFreeze(store, rowKey);
    },
    { whileSealed: true },
  );

  api.serve(policyApi.unfreeze, async ({ caller }) => {
    await store.transaction(async (tx) => {
      if (await unfreeze(tx, rowKey, { by: caller.name, now: clock() }))
        await announce(tx, "signing_unfrozen", caller, {});
    });
    return readFreeze(store, rowKey);
  });
}

/** Keeps this node's memory up with the others. One that has read a freeze can't be fooled by the row from before it. */
function followChanges({ events, background, store, vault, policy }: Daemon): () => void {
  return events.on((notice) => {
    const changed = (topic: string): boolean =>
      !notice || (notice.event.type === "changed" && notice.event.topic === topic);
    if (changed("status")) background.run("reading the freeze", () => readFreeze(store, vault.rowKey));
    if (changed("policy")) background.run("reading the policy", () => policy.at(store));
  });
}

export const policy: Feature = async (daemon, api) => {
  const { store, clock } = daemon;
  const stopFollowing = await daemon.policy.followUnseals((error) =>
    reportFailure(daemon, "accepting the policy", error),
  );
  // No request is judged by a policy that an unseal is about to replace.
  api.server.addHook("onReady", async () => void (await daemon.policy.changedAtUnseal()));
  api.server.addHook("onRequest", async () => void (await daemon.policy.changedAtUnseal()));

  api.serve(policyApi.get, () => daemon.policy.state());

  api.serve(policyApi.reload, ({ body, caller }) =>
    daemon.policy.reload(caller, body?.fileHash).catch(async (error: unknown) => {
      if (!hasCode(error, "bad_request")) throw error;
      const entry = { event: "policy_refused", actor: caller, data: { reason: error.message }, at: clock() };
      await store.transaction((tx) => appendAudit(tx, { chain: "admin", ...entry }));
      error.message += "\nThe policy in force is unchanged.";
      throw error;
    }),
  );

  serveFreeze(daemon, api);
  const stopWatching = followChanges(daemon);
  return async () => {
    stopFollowing();
    stopWatching();
    await daemon.policy.changedAtUnseal();
  };
};
