import { getEntry, openEntries } from "@clavion/chain";
import type { IntentRef } from "@clavion/types/internal";
import { outboxApi } from "@clavion/types/internal/api/outbox";
import { cancelEntry } from "../../services/outbox/cancel.js";
import { latestEntryId } from "../../services/plans/rows.js";
import type { Feature } from "../feature.js";
import { outboxView } from "./view.js";

const refOf = (params: { ref: string }): IntentRef => params.ref.toLowerCase() as IntentRef;

export const outbox: Feature<"clock" | "events" | "outbox" | "store" | "vault"> = (daemon, api) => {
  const { store, clock, vault } = daemon;
  const idOf = (params: { ref: string }): Promise<string> => latestEntryId(store, refOf(params));

  api.serve(outboxApi.list, async ({ query }) => ({
    entries: (await openEntries(store, query.limit)).map((entry) => outboxView(entry, clock())),
  }));

  api.serve(outboxApi.get, async ({ params }) => outboxView(await getEntry(store, await idOf(params)), clock()));

  api.serve(outboxApi.speedUp, async ({ params, caller }) =>
    outboxView(await daemon.outbox.speedUp(await idOf(params), caller), clock()),
  );

  api.serve(outboxApi.cancel, async ({ params, caller }) =>
    outboxView(await cancelEntry(daemon, await idOf(params), caller), clock()),
  );

  // What became final while sealed is settled as soon as the keys are back.
  const stopListening = vault.onChange((state) => state === "unsealed" && daemon.outbox.sweep());
  // A freeze, or its end, on any node.
  const stopFollowing = daemon.events.on((notice) => {
    if (notice?.event.type === "changed" && notice.event.topic === "status") daemon.outbox.sweep();
  });
  daemon.outbox.start();
  return () => {
    stopFollowing();
    stopListening();
    return daemon.outbox.stop();
  };
};
