import type { Daemon } from "../daemon.js";
import { assertUnsealed } from "../intents/access.js";
import { answerRequest, listPending } from "./answer.js";
import type { Desk } from "./terminal.js";

/** The desk of the person at the daemon's own terminal. */
export function localDesk(daemon: Daemon): Desk {
  return {
    pending: async () => (daemon.vault.state() === "unsealed" ? listPending(daemon) : []),
    async answer(requestId, approved) {
      assertUnsealed(daemon);
      await answerRequest(daemon, requestId, { approved, actor: "the daemon's terminal" });
    },
    watch(changed, signal) {
      signal.addEventListener(
        "abort",
        daemon.events.on((notice) => notice?.event.type !== "intent" && changed()),
      );
      signal.addEventListener("abort", daemon.vault.onChange(changed));
    },
  };
}
