import { ownerApi } from "@clavion/types/internal/api/owner";
import type { PipelinePart } from "../../pipeline/request.js";
import { openAllowances } from "../../services/allowances/open.js";
import type { Feature } from "../feature.js";
import { cancelHeld } from "./held.js";
import { confirmSend, prepareSend } from "./send.js";

export const owner: Feature<PipelinePart | "log"> = (daemon, api) => {
  api.serve(ownerApi.prepare, ({ caller, body }) => prepareSend(daemon, caller, body));
  api.serve(ownerApi.confirm, ({ caller, params }) => confirmSend(daemon, caller, params.requestId));
  api.serve(ownerApi.cancelHeld, async ({ caller, body }) => ({
    cancelled: await cancelHeld(daemon, caller, body.ids),
  }));
  api.serve(ownerApi.allowances, ({ query }) => openAllowances(daemon, query));
};
