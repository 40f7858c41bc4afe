import { correctDates } from "@clavion/policy";
import type { Reader } from "@clavion/store";
import { type Address, hasCode } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";

const WATCH_MS = 5000;

/** Puts a wallet's budgets right after the clock was set back. Damage to them is left for their next reader to report. */
export async function correctClock(
  { store, vault, clock }: Needs<"clock" | "store" | "vault">,
  wallet: Address,
  { reader = store, now = clock() }: { reader?: Reader; now?: number } = {},
): Promise<void> {
  try {
    await correctDates(store, vault.rowKey, { wallet, now }, reader);
  } catch (error) {
    if (!hasCode(error, "integrity_failure", "vault_sealed")) throw error;
  }
}

/** For an idle wallet, whose false dates would otherwise pass for true once the clock had caught up with them. */
export function watchClock(daemon: Needs<"background" | "clock" | "store" | "vault">): void {
  const { store, vault, clock, background } = daemon;
  let last = Infinity;
  background.every("watching the clock", WATCH_MS, async () => {
    if (vault.state() !== "unsealed") return;
    const now = clock();
    if (now < last) for (const { address } of await vault.listWallets(store)) await correctClock(daemon, address);
    last = now;
  });
}
