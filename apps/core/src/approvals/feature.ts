import { recentIntentEvents } from "@clavion/audit";
import { approvalsApi } from "@clavion/types/internal/api/approvals";
import type { Feature } from "../daemon.js";
import { answerRequest, listPending } from "./answer.js";

export const approvals: Feature = (daemon, api) => {
  api.serve(approvalsApi.pending, async () => ({ pending: await listPending(daemon) }));

  api.serve(approvalsApi.decide, async ({ caller, params: { requestId }, body }) => {
    await answerRequest(daemon, requestId, { ...body, actor: caller });
    return { decided: true as const, requestId, approved: body.approved };
  });

  api.serve(approvalsApi.history, async ({ query }) => {
    const limit = Math.min(Math.max(Math.trunc(query.limit ?? 20), 1), 100);
    return { events: await recentIntentEvents(daemon.store, limit) };
  });
};
