import { createOutbox, type Outbox } from "@clavion/chain";
import type { Daemon } from "../daemon.js";

/** Starts nothing: the outbox feature starts the tracker. */
export function openOutbox({ store, chains, clock, vault }: Omit<Daemon, "outbox">): Outbox {
  const hooks = { changed: async () => {}, mayBroadcast: async () => true, fault() {} } as unknown as Parameters<
    typeof createOutbox
  >[0]["hooks"];
  return createOutbox({ store, chains, clock, rowKey: vault.rowKey, hooks });
}
