import type { Needs } from "../services/daemon.js";
import { expireDue } from "../services/intents/close.js";
import { isOpen } from "../services/intents/states.js";
import { select } from "../services/intents/storage.js";
import { NEXT_TICK, startLookout, WHEN_ALERTED } from "../services/lookout.js";
import type { PipelinePart } from "./request.js";
import { RESUME_MS, resumeOverdue } from "./resume.js";

const EXPIRY_TICK_MS = 1000;

/** Gives the time at which the next is due. */
async function expireIfDue(daemon: Needs<"clock" | "store">): Promise<number> {
  const first = await select(daemon.store)
    .clearSelect()
    .select("expires_at")
    .where("expires_at", "<=", Number.MAX_SAFE_INTEGER)
    .orderBy("expires_at")
    .limit(1)
    .executeTakeFirst();
  const dueAt = first?.expires_at ?? WHEN_ALERTED;
  if (dueAt <= daemon.clock()) await expireDue(daemon);
  return dueAt;
}

/** Expires the intents that wait too long, and sends the approved ones that were left. One that is soon signed costs no read. */
export function watchOpenIntents(daemon: Needs<PipelinePart | "background" | "events" | "log">): void {
  const expiry = startLookout(daemon, "expiring intents", EXPIRY_TICK_MS, () => expireIfDue(daemon));
  const sending = startLookout(daemon, "sending approved intents", RESUME_MS, async () =>
    (await resumeOverdue(daemon)) ? NEXT_TICK : WHEN_ALERTED,
  );
  daemon.events.on((notice) => {
    if (!notice) {
      expiry.alert();
      sending.alert();
      return;
    }
    if (notice.event.type !== "intent") return;
    const { intentRef, state } = notice.event;
    if (isOpen(state)) expiry.alert(intentRef);
    else expiry.dismiss(intentRef);
    if (state === "approved") sending.alert(intentRef);
    else sending.dismiss(intentRef);
  });
}
