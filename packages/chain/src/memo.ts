import { hasCode } from "@clavion/types/internal";
import type { Chain } from "./chain.js";
import { shareRead } from "./rpc/errand.js";

type Memo<T> = (chain: Chain, key: string, read: () => Promise<T>) => Promise<T>;

/** A shared read that fails this soon after it was joined may have had its last try before the provider recovered. */
const JOINED_LATE_MS = 1000;

/** Shares a read among all who ask while it runs and for `keepMs` after. Failures are not kept; the oldest entry makes room. */
export function createMemo<T>({ keepMs, maxEntries }: { keepMs: number; maxEntries: number }): Memo<T> {
  const perChain = new WeakMap<Chain, Map<string, { value: Promise<T>; join(): void; until: number }>>();

  function share(chain: Chain, key: string, read: () => Promise<T>): { value: Promise<T>; joined: boolean } {
    const entries = perChain.get(chain) ?? new Map();
    perChain.set(chain, entries);
    const known = entries.get(key);
    if (known && Date.now() < known.until) {
      known.join();
      return { value: known.value, joined: true };
    }
    entries.delete(key);
    if (entries.size >= maxEntries) entries.delete(entries.keys().next().value);
    const entry = { ...shareRead(read), until: Number.POSITIVE_INFINITY };
    entries.set(key, entry);
    entry.value.then(
      () => (entry.until = keepMs && Date.now() + keepMs),
      () => (entry.until = 0),
    );
    return { value: entry.value, joined: false };
  }

  return (chain, key, read) => {
    const askedAt = Date.now();
    const { value, joined } = share(chain, key, read);
    if (!joined) return value;
    return value.catch((error: unknown) => {
      if (Date.now() - askedAt > JOINED_LATE_MS) throw error;
      // That was another's share, and so might the next shared read's be.
      if (hasCode(error, "rate_limited")) return read();
      return share(chain, key, read).value;
    });
  };
}
