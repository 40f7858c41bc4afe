import { type DaemonEvent, eventsApi } from "@clavion/types/internal/api/events";
import { createParser } from "eventsource-parser";
import { open } from "./call.js";

interface Listener {
  onOpen(): void;
  onEvent(event: DaemonEvent): void;
  onBreak(): void;
}

/** Several of the daemon's heartbeats: a stream this quiet is dead. */
const SILENCE_MS = 60_000;
const MAX_RETRY_MS = 3000;

async function readStream(listener: Listener, stop: AbortSignal): Promise<void> {
  const silent = new AbortController();
  const watch = (): number => window.setTimeout(() => silent.abort(), SILENCE_MS);
  let watchdog = watch();
  try {
    const { body } = await open(eventsApi.stream, {}, AbortSignal.any([stop, silent.signal]));
    if (!body) return;
    listener.onOpen();
    const parser = createParser({ onEvent: ({ data }) => listener.onEvent(JSON.parse(data)) });
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = watch();
      parser.feed(chunk.value);
    }
  } finally {
    clearTimeout(watchdog);
    silent.abort();
  }
}

async function keepReading(listener: Listener, stop: AbortSignal): Promise<void> {
  let retryMs = 250;
  while (!stop.aborted) {
    const began = Date.now();
    // Whatever broke it, the answer is the same: say so, and try again.
    await readStream(listener, stop).catch(() => undefined);
    if (stop.aborted) return;
    listener.onBreak();
    retryMs = Date.now() - began > MAX_RETRY_MS ? 250 : Math.min(retryMs * 2, MAX_RETRY_MS);
    await new Promise((resolve) => setTimeout(resolve, retryMs));
  }
}

/**
 * Follows the daemon's events until `stop`. A browser allows six connections to one host, so of the tabs that are
 * out of sight only one keeps its stream; that one keeps the operator online for pairing.
 */
export function followEvents(listener: Listener, stop: AbortSignal): void {
  let first = false;
  let reading: AbortController | undefined;
  function settle(): void {
    if (stop.aborted || (document.hidden && !first)) {
      reading?.abort();
      reading = undefined;
    } else if (!reading) {
      reading = new AbortController();
      void keepReading(listener, reading.signal);
    }
  }
  const stopped = new Promise((resolve) => stop.addEventListener("abort", resolve)).then(settle);
  void navigator.locks.request("clavion-events", () => {
    first = true;
    settle();
    return stopped;
  });
  document.addEventListener("visibilitychange", settle, { signal: stop });
  settle();
}
