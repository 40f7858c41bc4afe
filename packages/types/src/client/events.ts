import { createParser, type EventSourceMessage } from "eventsource-parser";
import { type DaemonEvent, eventSchema, eventsApi } from "../api/events.js";
import { backOff } from "./backoff.js";
import type { Connection } from "./connection.js";
import { type ISCLError, isTransient, localError } from "./error.js";

export interface EventOptions {
  /** Ends the iteration, without an error. */
  signal?: AbortSignal;
  /** Called each time that the stream opens. Read the present state here, and no change can slip between the two. */
  onOpen?: () => void;
  /** Called each time that the stream breaks or fails to open, before the next try. */
  onError?: (error: ISCLError) => void;
}

/** Several of the daemon's heartbeats: a stream this quiet is dead. */
const SILENCE_MS = 75_000;

/** `undefined` for a kind of event that only a newer daemon knows. */
function readEvent(data: string): DaemonEvent | undefined {
  try {
    return eventSchema.parse(JSON.parse(data));
  } catch {
    return undefined;
  }
}

async function* messagesOf(body: AsyncIterable<Buffer>): AsyncGenerator<EventSourceMessage> {
  const decoder = new TextDecoder();
  const ready: EventSourceMessage[] = [];
  const parser = createParser({ onEvent: (message) => ready.push(message) });
  for await (const chunk of body) {
    parser.feed(decoder.decode(chunk, { stream: true }));
    yield* ready.splice(0);
  }
}

export async function* followEvents(connection: Connection, options: EventOptions): AsyncGenerator<DaemonEvent, void> {
  const { signal, onOpen, onError } = options;
  let lastId: string | undefined;
  for (let failures = 0; !signal?.aborted; failures++) {
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    signal?.addEventListener("abort", abort);
    try {
      const headers = { accept: "text/event-stream", ...(lastId ? { "last-event-id": lastId } : {}) };
      const reply = await connection.open(
        eventsApi.stream,
        {},
        { signal: attempt.signal, timeoutMs: SILENCE_MS, headers },
      );
      if (!reply.headers["content-type"]?.startsWith("text/event-stream")) {
        throw localError(
          "bad_reply",
          `${connection.url} sent no event stream. Check that ISCL_API_URL points at Clavion.`,
        );
      }
      failures = 0;
      onOpen?.();
      for await (const message of messagesOf(reply.body)) {
        lastId = message.id ?? lastId;
        const event = readEvent(message.data);
        if (event?.type === "changed" && event.topic === "tls") connection.trust.follow(connection);
        if (event) yield event;
        if (signal?.aborted) return;
      }
    } catch (error) {
      if (signal?.aborted) return;
      if (!isTransient(error)) throw error;
      onError?.(error);
    } finally {
      signal?.removeEventListener("abort", abort);
      abort();
    }
    await backOff(failures, signal);
  }
}
