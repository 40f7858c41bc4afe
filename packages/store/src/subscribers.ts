import type { Listener } from "./store.js";

export interface Subscribers {
  subscribe(channel: string, listener: Listener): () => void;
  deliver(channel: string, payload: string): void;
  reportGap(): void;
}

/** What is committed stays committed: a listener's fault must not look like a failed transaction, or silence the next. */
export function runEffect(effect: () => void): void {
  try {
    effect();
  } catch (error) {
    process.emitWarning(error instanceof Error ? error : String(error));
  }
}

export function createSubscribers(): Subscribers {
  const channels = new Map<string, Set<Listener>>();
  return {
    subscribe(channel, listener) {
      const listeners = channels.get(channel) ?? new Set();
      channels.set(channel, listeners.add(listener));
      return () => listeners.delete(listener);
    },
    deliver(channel, payload) {
      for (const listener of [...(channels.get(channel) ?? [])]) runEffect(() => listener(payload));
    },
    reportGap() {
      for (const listeners of channels.values())
        for (const listener of [...listeners]) runEffect(() => listener(undefined));
    },
  };
}
