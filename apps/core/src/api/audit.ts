import { auditState, exportEvents, searchEvents } from "@clavion/audit";
import { ClavionError, type RouteReply } from "@clavion/types/internal";
import { auditApi } from "@clavion/types/internal/api/audit";
import { checkpointIfDue, exportCheckpoint } from "../services/audit/checkpoints.js";
import { packBacklog } from "../services/audit/packing.js";
import { verifyLog } from "../services/audit/verification.js";
import { reportFailure } from "../services/failures.js";
import type { Feature } from "./feature.js";

const CHECKPOINT_EVERY_MS = 10_000;
const PACK_EVERY_MS = 3000;

type State = RouteReply<typeof auditApi.state>;

export const audit: Feature<"background" | "clock" | "log" | "refusals" | "store" | "vault"> = (daemon, api) => {
  const { store, clock, log } = daemon;
  const running = new Set<{ done: number; total: number }>();
  let lastVerification: State["lastVerification"] = null;

  api.serve(auditApi.state, async () => ({
    ...(await auditState(store)),
    verifying: [...running][0] ?? null,
    lastVerification,
  }));
  /** A reader gets this node's counts up to now. The log can be read all the same where it can't be written. */
  const upToDate = (): Promise<void> =>
    daemon.refusals.writeCounts("all").catch((error: unknown) => reportFailure(daemon, "counting refusals", error));
  api.serve(auditApi.events, ({ query }) => upToDate().then(() => searchEvents(store, query)));
  api.serve(auditApi.export, ({ query }) => upToDate().then(() => exportEvents(store, query)));
  api.serve(auditApi.checkpoint, () => exportCheckpoint(daemon));

  api.serve(
    auditApi.verify,
    async ({ body, signal }) => {
      const progress = { done: 0, total: 0 };
      function onProgress(done: number, total: number): void {
        if (signal().aborted)
          throw new ClavionError("shutting_down", "The verification was interrupted. Run it again.");
        Object.assign(progress, { done, total });
      }
      running.add(progress);
      const report = await verifyLog(daemon, { ...body, onProgress }).finally(() => running.delete(progress));
      lastVerification = { ...report, at: clock() };
      if (report.fault) log.error({ fault: report.fault }, "the audit log failed verification");
      return report;
    },
    { whileSealed: true },
  );

  daemon.background.every("audit checkpoint", CHECKPOINT_EVERY_MS, () => checkpointIfDue(daemon));
  daemon.background.every("packing audit events", PACK_EVERY_MS, () => packBacklog(daemon));
  return () => checkpointIfDue(daemon);
};
