import type { Listener } from "./store.js";

export interface Subscribers {
  subscribe(channel: string, listener: Listener): () => void;
  deliver(channel: string, payload: string): void;
  reportGap(): void;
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
      for (const listener of [...(channels.get(channel) ?? [])]) listener(payload);
    },
    reportGap() {
      for (const listeners of channels.values()) for (const listener of [...listeners]) listener(undefined);
    },
  };
}
