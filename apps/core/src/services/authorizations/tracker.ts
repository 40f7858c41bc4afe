import type { Chain } from "@clavion/chain";
import { IntegrityError } from "@clavion/store";
import type { Needs } from "../daemon.js";
import { reportFailure } from "../failures.js";
import { startLookout, WHEN_ALERTED } from "../lookout.js";
import { follow, type SearchMemory } from "./follow.js";
import { recordFates } from "./record.js";
import {
  AUTHORIZATIONS_CHANNEL,
  isAuthentic,
  type LatestSigned,
  openAuthorizations,
  openPurses,
  type Purse,
} from "./rows.js";
import type { AuthorizationRow } from "./tables.js";

type Parts = Needs<"background" | "chains" | "clock" | "log" | "store" | "vault">;

const DOING = "following purchases";
const TICK_MS = 500;
/** The pause between looks grows by one part in this many of the time for which nothing has happened. */
const QUIET_PER_PAUSE = 8;
const MAX_PAUSE_MS = 240_000;

/** Times are by `performance.now()`. */
interface Watch extends SearchMemory {
  readonly purse: Purse;
  signedAt: number;
  /** When a purchase was last signed, or the chain last had news. */
  stirredAt: number;
  lookedAt: number;
  looking: boolean;
}

function isDue(chain: Chain, { stirredAt, lookedAt, looking }: Watch, now: number): boolean {
  const quietPause = Math.min((lookedAt - stirredAt) / QUIET_PER_PAUSE, MAX_PAUSE_MS);
  return !looking && now - lookedAt >= Math.max(chain.blockTimeMs, 2 * TICK_MS, quietPause);
}

async function lookAt(daemon: Parts, watch: Watch, open: readonly AuthorizationRow[]): Promise<void> {
  const { purse } = watch;
  const rows = [];
  for (const row of open) {
    // One that was tampered with stays charged.
    if (isAuthentic(daemon.vault.rowKey, row)) rows.push(row);
    else await reportFailure(daemon, DOING, new IntegrityError("authorizations", row.ref));
  }
  if (rows.length === 0) return;
  const findings = await follow(daemon.chains.get(purse.chainId), purse, rows, watch);
  const damage = await recordFates(daemon, purse, findings);
  for (const error of damage) await reportFailure(daemon, DOING, error);
  if (findings.length > damage.length) watch.stirredAt = performance.now();
}

/**
 * Follows each signed authorization until the chain shows it used, or expired unused. It costs calls for each wallet
 * and token, however many purchases are open. Two nodes that look at once do no harm. A sealed one can't settle, and waits.
 */
export function trackAuthorizations(daemon: Parts): void {
  const { store, vault, chains, background } = daemon;
  const watches = new Map<string, Watch>();

  function noteSigned({ signedAt, ...purse }: LatestSigned): Watch {
    const key = `${purse.chainId} ${purse.wallet} ${purse.token}`;
    const now = performance.now();
    const watch = watches.get(key) ?? {
      purse,
      searchFrom: new Map(),
      signedAt,
      stirredAt: now,
      lookedAt: now,
      looking: false,
    };
    watches.set(key, watch);
    if (signedAt !== watch.signedAt) watch.stirredAt = now;
    watch.signedAt = signedAt;
    return watch;
  }

  async function lookOrForget(key: string, watch: Watch): Promise<void> {
    const open = await openAuthorizations(store, watch.purse);
    if (open.length > 0) await lookAt(daemon, watch, open);
    // One that was signed during the read may be missing from it.
    else if (watch.stirredAt < watch.lookedAt) watches.delete(key);
  }

  const lookout = startLookout(daemon, DOING, TICK_MS, async () => {
    for (const purse of await openPurses(store)) noteSigned(purse);
    return WHEN_ALERTED;
  });
  store.subscribe(AUTHORIZATIONS_CHANNEL, (payload) => {
    if (payload === undefined) lookout.alert();
    else noteSigned(JSON.parse(payload) as LatestSigned).stirredAt = performance.now();
  });

  background.every(DOING, TICK_MS, async () => {
    const now = performance.now();
    for (const [key, watch] of watches) {
      const { chainId } = watch.purse;
      // Time in which it could not look is no sign that the purse is quiet.
      if (vault.state() !== "unsealed" || !chains.ids.includes(chainId)) watch.stirredAt = now;
      else if (isDue(chains.get(chainId), watch, now)) {
        watch.looking = true;
        watch.lookedAt = now;
        background.run(DOING, () => lookOrForget(key, watch).finally(() => (watch.looking = false)));
      }
    }
  });
}
