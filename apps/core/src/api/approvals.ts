import { approvalsApi } from "@clavion/types/internal/api/approvals";
import type { PipelinePart } from "../pipeline/request.js";
import { answerRequest } from "../pipeline/resume.js";
import { listPending } from "../services/approvals/answer.js";
import { recentHistory } from "../services/approvals/history.js";
import type { Feature } from "./feature.js";

export const approvals: Feature<PipelinePart | "background" | "log"> = (daemon, api) => {
  api.serve(approvalsApi.pending, async ({ caller }) => ({ pending: await listPending(daemon, caller.role) }));

  api.serve(approvalsApi.decide, async ({ caller, params: { requestId }, body }) => {
    await answerRequest(daemon, requestId, { ...body, actor: caller });
    return { decided: true as const, requestId, approved: body.approved };
  });

  api.serve(approvalsApi.history, async ({ caller, query }) => {
    const limit = Math.min(Math.max(Math.trunc(query.limit ?? 20), 1), 100);
    return { events: await recentHistory(daemon, caller, limit) };
  });
};
