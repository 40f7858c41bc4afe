import type { ServerResponse } from "node:http";
import { canUseWallet } from "@clavion/registry";
import { ClavionError, hasCode, type Principal } from "@clavion/types/internal";
import { eventsApi } from "@clavion/types/internal/api/events";
import type { Needs } from "../services/daemon.js";
import { HEARTBEAT_MS, markAbsent, markPresent } from "../services/events/presence.js";
import { type Notice, noticesAfter, pruneEvents } from "../services/events/publish.js";
import type { Feature } from "./feature.js";
import type { Call } from "./http/api.js";
import { identifyCaller } from "./identity/caller.js";

const MAX_STREAMS_PER_CALLER = 32;
/** A reader that falls this far behind is cut off, and can resume. */
const MAX_UNSENT_BYTES = 2 * 1024 * 1024;

function concerns(caller: Principal, { event, owner }: Notice): boolean {
  if (caller.role === "operator") return true;
  if (owner?.isOperator) return false;
  if (event.type === "changed") return event.topic === "status" || event.topic === "tls";
  return caller.role === "approver" || (event.type === "intent" && owner?.clientId === caller.id);
}

function changesRights({ event }: Notice): boolean {
  return event.type === "changed" && ["clients", "operators", "status"].includes(event.topic);
}

/** Resolves when the stream has ended. */
async function stream(
  daemon: Needs<"clock" | "config" | "events" | "log" | "store" | "vault">,
  call: Call<typeof eventsApi.stream>,
  response: ServerResponse,
): Promise<void> {
  const { store, vault } = daemon;
  const { caller, request } = call;
  const streamId = crypto.randomUUID();
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, call.signal()]);

  // One step at a time, so that events keep their order and none slips past a revocation.
  let steps = Promise.resolve();
  function inTurn(step: () => Promise<unknown>): void {
    steps = steps.then(async () => {
      try {
        if (!signal.aborted) await step();
      } catch (error) {
        if (!hasCode(error, "unauthorized")) daemon.log.warn({ err: error }, "event stream closed");
        ended.abort();
      }
    });
  }
  function write(text: string): void {
    response.write(text);
    if (response.writableLength > MAX_UNSENT_BYTES) ended.abort();
  }
  const checkCredential = (): Promise<unknown> => identifyCaller(daemon, request, eventsApi.stream.roles);
  async function send(notice: Notice | undefined): Promise<void> {
    if (!notice || changesRights(notice)) await checkCredential();
    if (!notice) return write('data: {"type":"missed"}\n\n');
    if (!concerns(caller, notice)) return;
    const walletId = caller.role === "client" && notice.owner?.walletId;
    if (walletId && !(await canUseWallet(store, vault.rowKey, caller.id, walletId))) return;
    write(`id: ${notice.id}\ndata: ${JSON.stringify(notice.event)}\n\n`);
  }
  async function beat(): Promise<void> {
    if (caller.role === "operator") await markPresent(store, streamId);
    write(": alive\n\n");
  }

  const lastId = request.headers["last-event-id"];
  inTurn(beat);
  inTurn(async () => {
    if (typeof lastId !== "string" || lastId === "") return;
    const missed = /^\d{1,15}$/.test(lastId) ? await noticesAfter(store, Number(lastId)) : undefined;
    for (const notice of missed ?? [undefined]) await send(notice);
  });
  const unsubscribe = daemon.events.on((notice) => inTurn(() => send(notice)));
  const heartbeat = setInterval(() => inTurn(() => checkCredential().then(beat)), HEARTBEAT_MS);

  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
  clearInterval(heartbeat);
  unsubscribe();
  await steps;
  response.end();
  if (caller.role === "operator") await markAbsent(store, streamId);
}

export const events: Feature<"background" | "clock" | "config" | "events" | "log" | "store" | "vault"> = (
  daemon,
  api,
) => {
  const open = new Map<string, number>();
  const count = (id: string, change: number): unknown => open.set(id, (open.get(id) ?? 0) + change);

  api.serve(eventsApi.stream, async (call) => {
    const { caller, reply } = call;
    if ((open.get(caller.id) ?? 0) >= MAX_STREAMS_PER_CALLER) {
      throw new ClavionError(
        "rate_limited",
        `This credential has ${MAX_STREAMS_PER_CALLER} event streams open. Close one.`,
      );
    }
    count(caller.id, 1);
    reply.hijack();
    reply.raw.writeHead(200, {
      "content-type": "text/event-stream",
      "cache-control": "no-store",
      // Without this, nginx holds events back until its buffer is full.
      "x-accel-buffering": "no",
      connection: "close",
    });
    daemon.background.run("event stream", () => stream(daemon, call, reply.raw).finally(() => count(caller.id, -1)));
    return reply;
  });
  daemon.background.every("pruning events", 60_000, () => pruneEvents(daemon.store));
};
