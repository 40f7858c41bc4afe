import type { Principal } from "@clavion/types/internal";
import type { IntentView } from "@clavion/types/internal/api/intents";
import { visibleIntent } from "../../pipeline/access.js";
import { handOver } from "../../pipeline/deliver.js";
import { named, namerFor } from "../../services/contacts/naming.js";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord } from "../../services/intents/record.js";
import { hasOutcome, isOpen } from "../../services/intents/states.js";
import { waitForIntent } from "../../services/intents/wait.js";

/** Inside the 60 s after which most proxies cut a silent call. */
const MAX_WAIT_SECONDS = 55;
const MAX_REMEMBERED = 1000;

interface Question {
  readonly id: string;
  readonly wait?: number | undefined;
  readonly until?: "signed" | "outcome" | undefined;
  signal(): AbortSignal;
}

/** Answers `GET /v1/intents/:id`. */
export function createLongPoll(
  daemon: Needs<"events" | "store" | "vault">,
): (caller: Principal, question: Question) => Promise<IntentView> {
  /** The refs whose payment headers went out here after a person's answer. Forgetting one only ends a wait early. */
  const collected = new Set<string>();

  /** Nothing becomes of an authorization until its client has it, so there is nothing more to wait for before that. */
  function awaitsCollection(caller: Principal, { ref, intent, state, requestId }: IntentRecord): boolean {
    if (intent.action.type !== "x402") return false;
    return isOpen(state) || (caller.role === "client" && requestId !== undefined && !collected.has(ref));
  }

  return async (caller, { id, wait, until, signal }) => {
    let record = await visibleIntent(daemon, caller, id);
    const untilSigned = until === undefined ? awaitsCollection(caller, record) : until === "signed";
    const isOver = ({ state, final }: IntentRecord): boolean =>
      final || (untilSigned ? !isOpen(state) : hasOutcome(state));
    if (wait && !isOver(record)) {
      const timeoutMs = Math.min(wait, MAX_WAIT_SECONDS) * 1000;
      await waitForIntent(daemon, record.ref, isOver, { signal: signal(), timeoutMs });
      // Access may have been taken away during the wait.
      record = await visibleIntent(daemon, caller, id);
    }
    const view = await handOver(daemon, caller, { record });
    if (view.paymentHeaders && record.requestId) {
      if (collected.size >= MAX_REMEMBERED) collected.clear();
      collected.add(record.ref);
    }
    if (caller.role === "client" || !view.summary) return view;
    return { ...view, summary: named(view.summary, await namerFor(daemon, caller.role)) };
  };
}
