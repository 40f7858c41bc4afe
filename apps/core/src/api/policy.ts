import { policyKeys } from "@clavion/policy";
import { policyApi } from "@clavion/types/internal/api/policy";
import { policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import { reportFailure } from "../services/failures.js";
import { followChanges, reloadPolicy, setPolicyKey } from "../services/policy/changes.js";
import { startFreezing } from "../services/policy/freezing.js";
import type { Feature } from "./feature.js";

export const policy: Feature<
  "background" | "clock" | "config" | "events" | "log" | "policy" | "store" | "vault"
> = async (daemon, api) => {
  const stopFollowing = await daemon.policy.followUnseals((error) =>
    reportFailure(daemon, "accepting the policy", error),
  );
  // No request is judged by a policy that an unseal is about to replace.
  api.server.addHook("onReady", async () => void (await daemon.policy.changedAtUnseal()));
  api.server.addHook("onRequest", async () => void (await daemon.policy.changedAtUnseal()));

  const freezing = startFreezing(daemon);
  api.serve(policyApi.get, () => daemon.policy.state());
  api.serve(policyApi.reload, ({ body, caller }) => reloadPolicy(daemon, caller, body?.fileHash));
  api.serve(policyKeysApi.list, async () => ({ keys: policyKeys((await daemon.policy.state()).policy) }));
  api.serve(policyKeysApi.set, ({ body, caller }) => setPolicyKey(daemon, caller, body));
  api.serve(policyApi.freeze, ({ body, caller }) => freezing.freeze(caller, body?.reason), { whileSealed: true });
  api.serve(policyApi.unfreeze, ({ caller }) => freezing.unfreeze(caller));

  const stopWatching = followChanges(daemon);
  return async () => {
    stopFollowing();
    stopWatching();
    await daemon.policy.changedAtUnseal();
  };
};
