import { createOutbox, type Outbox } from "@clavion/chain";
import { freezeRead, readFreeze } from "@clavion/policy";
import type { Needs } from "../daemon.js";
import { reportFailure } from "../failures.js";
import { progressHooks } from "./progress.js";
import { signingHooks } from "./signing.js";

/** A provider that is down fails every pass of every wallet; the log needs to hear of it only now and then. */
const LOG_AGAIN_MS = 60_000;

/** Starts nothing: the outbox feature starts the tracker. */
export function openOutbox(
  daemon: Needs<"background" | "chains" | "clock" | "log" | "policy" | "proposers" | "store" | "vault">,
): Outbox {
  const { store, chains, clock, vault } = daemon;
  const logged = new Map<string, number>();

  function fault(error: unknown): void {
    const key = String(error).replace(/\d+/g, "");
    if (clock() - (logged.get(key) ?? 0) < LOG_AGAIN_MS) return;
    if (logged.size >= 100) logged.clear();
    logged.set(key, clock());
    daemon.background.run("outbox", () => reportFailure(daemon, "outbox", error));
  }

  return createOutbox({
    store,
    chains,
    clock,
    rowKey: vault.rowKey,
    hooks: {
      ...progressHooks(daemon, fault),
      ...signingHooks(daemon),
      mayBroadcast: async (reader) => !(await readFreeze(reader, vault.rowKey)).frozen,
      readsToBroadcast: [freezeRead],
      fault,
    },
  });
}
