import { walletIdsOf } from "@clavion/registry";
import { ClavionError, type Principal } from "@clavion/types/internal";
import { intentsApi } from "@clavion/types/internal/api/intents";
import { purchasesApi } from "@clavion/types/internal/api/purchases";
import { visibleIntent } from "../../pipeline/access.js";
import { fromCaller } from "../../pipeline/admit.js";
import { watchOpenIntents } from "../../pipeline/open-intents.js";
import { submit } from "../../pipeline/pipeline.js";
import { drivePlans } from "../../pipeline/plans/drive.js";
import type { PipelinePart } from "../../pipeline/request.js";
import { cancelIntent } from "../../services/intents/close.js";
import { type IntentRecord, isAuthorized, viewOf } from "../../services/intents/record.js";
import { type Owner, searchIntents } from "../../services/intents/search.js";
import { isSigned } from "../../services/intents/states.js";
import { listPayees } from "../../services/purchases/payees.js";
import type { Feature } from "../feature.js";
import { lineOf } from "../http/line.js";
import { createLongPoll } from "./long-poll.js";

function whyTooLate(record: IntentRecord): string {
  if (record.summary?.message) return "This message is already signed, and nothing can recall a signature.";
  if (isAuthorized(record)) {
    return "This purchase is already signed, and nothing can recall a signature. Unused, it expires within ten minutes.";
  }
  return "This intent is already signed. While it is unmined, an operator can still try `clavion outbox cancel`.";
}

export const intents: Feature<PipelinePart | "background" | "events" | "log"> = (daemon, api) => {
  const { store, vault, background } = daemon;

  api.serve(
    intentsApi.submit,
    async ({ caller, body, reply }) => viewOf(await submit(daemon, fromCaller(caller, body, lineOf(reply)))),
    {
      whileSealed: true,
    },
  );

  const longPoll = createLongPoll(daemon);
  api.serve(intentsApi.get, ({ caller, params, query, signal }) => longPoll(caller, { ...params, ...query, signal }));

  api.serve(intentsApi.cancel, async ({ caller, params }) => {
    const existingIntent = await visibleIntent(daemon, caller, params.id);
    const record = await cancelIntent(daemon, existingIntent, { actor: caller, reason: `Cancelled by ${caller.name}` });
    if (!isSigned(record.state)) return viewOf(record);
    const details = { state: record.state, txHash: record.txHash };
    throw new ClavionError("intent_closed", whyTooLate(record), { details });
  });

  async function asOwner({ id, role }: Principal): Promise<Owner | undefined> {
    if (role !== "client") return undefined;
    return { clientId: id, walletIds: await walletIdsOf(store, vault.rowKey, id) };
  }

  api.serve(intentsApi.list, async ({ caller, query, signal }) => {
    const owner = await asOwner(caller);
    const { records, nextCursor } = await searchIntents(
      store,
      { ...query, owner },
      { id: caller.id, signal: signal() },
    );
    return { intents: records.map(viewOf), nextCursor };
  });

  api.serve(purchasesApi.payees, async ({ caller, query }) =>
    listPayees(store, { ...query, owner: await asOwner(caller) }),
  );

  watchOpenIntents(daemon);
  drivePlans(daemon);
  background.every("counting refusals", 1000, () => daemon.refusals.writeCounts("due"));
  return () => daemon.refusals.writeCounts("all");
};
