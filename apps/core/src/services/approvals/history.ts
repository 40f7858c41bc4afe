import { recentIntentEvents } from "@clavion/audit";
import type { Intent, Principal } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { findIntent } from "../intents/storage.js";

type Events = Awaited<ReturnType<typeof recentIntentEvents>>;

/** An approver is not shown what operators do with their own funds, and so may get fewer than `limit`. */
export async function recentHistory({ store }: Needs<"store">, viewer: Principal, limit: number): Promise<Events> {
  const events = await recentIntentEvents(store, limit);
  if (viewer.role === "operator") return events;
  const shown: Events = [];
  for (const event of events) {
    // A refusal that left no intent behind has it in its data.
    const intent = event.intentRef ? (await findIntent(store, event.intentRef))?.intent : event.data.intent;
    if (!(intent as Intent | undefined)?.byOperator) shown.push(event);
  }
  return shown;
}
