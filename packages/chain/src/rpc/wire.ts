import { currentErrands, type Errand } from "./errand.js";
import { EndpointFault, MAX_RETRY_WAIT_MS } from "./errors.js";
import type { HttpReply, Meter, Poster } from "./http.js";
import { createLine } from "./line.js";
import { costOf, type Pace, type Spending } from "./pace.js";
import type { Redactor } from "./redact.js";
import { type Answer, failureOf, httpFault } from "./replies.js";

/** The smallest limit among the public endpoints of the built-in chains. */
const MAX_BATCH = 10;
const BATCH_RETRY_MS = 600_000;
/** A provider that has answered nothing through this many pauses is not waited for. */
const MAX_THROTTLES_IN_A_ROW = 5;
/** No other answer is used before the chain id's. */
const URGENT = new Set(["eth_sendRawTransaction", "eth_chainId"]);

interface Call {
  readonly method: string;
  /** The call's JSON, without its id and braces. */
  readonly text: string;
  readonly errands: (readonly Errand[])[];
  readonly meter: Meter | undefined;
  readonly answer: Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

export interface Wire {
  /** Rejects with an `RpcNodeError` or an `EndpointFault`. A call that goes `alone` can't be sunk by its batch; a metered one always does. */
  call(method: string, params: readonly unknown[], alone?: boolean, meter?: Meter): Promise<unknown>;
  /** Resolves when the provider has room for this errand to begin. */
  turn(errand: Errand): Promise<void>;
  waiting(): number;
  close(): void;
}

function newCall(method: string, text: string, meter: Meter | undefined): Call {
  let resolve!: Call["resolve"];
  let reject!: Call["reject"];
  const answer = new Promise((...settlers) => {
    [resolve, reject] = settlers;
  });
  return { method, text, meter, errands: [], answer, resolve, reject };
}

/**
 * JSON-RPC to one URL. Calls made in one turn of the event loop travel as a batch, and identical ones as one call:
 * none has left yet, so none can get an answer that is older than its question. After a throttle they wait in line
 * and leave singly, since a batch may cost more than the provider ever allows at once.
 */
export function createWire(poster: Poster, redact: Redactor, pace: Pace): Wire {
  const line = createLine(pace);
  const unsent = new Map<string, Call>();
  let batch: Call[] = [];
  let singlyUntil = 0;

  const isPaced = (): boolean => line.length() > 0 || pace.applies(Date.now());

  function forget(call: Call): void {
    if (unsent.get(call.text) === call) unsent.delete(call.text);
  }

  function fail(call: Call, spending: Spending, error: unknown): void {
    if (!(error instanceof EndpointFault)) pace.answered(spending);
    else if ((error.retryAfterMs ?? 0) > MAX_RETRY_WAIT_MS) line.dismiss(error);
    else if (error.throttled) {
      pace.throttled(spending, Date.now(), error.retryAfterMs);
      if (pace.streak() >= MAX_THROTTLES_IN_A_ROW) {
        const hopeless = new EndpointFault(error.message, { throttled: true, lasting: true });
        // A client may have found a method with a limit of its own, which says nothing of the others' calls.
        if (call.errands.flat().some(({ purpose }) => purpose !== "read")) line.dismiss(hopeless);
        call.reject(hopeless);
        return;
      }
    }
    call.reject(error);
  }

  function settle(call: Call, spending: Spending, answer: Answer | null | undefined, reply: HttpReply): void {
    if (answer?.error) fail(call, spending, failureOf(call.method, answer.error, reply, redact, call.text));
    else if (reply.status !== 200 || answer?.result === undefined) fail(call, spending, httpFault(reply));
    else {
      pace.answered(spending);
      call.resolve(answer.result);
    }
  }

  /** One answer for each call, or undefined from a provider that does not take this batch. */
  function answersIn(reply: HttpReply, calls: readonly Call[]): (Answer | null | undefined)[] | undefined {
    const whole = reply.json as Answer | null | undefined;
    if (calls.length === 1) return [whole];
    if (reply.status !== 200 || !Array.isArray(whole)) {
      const refusal = whole?.error ? failureOf("a batch", whole.error, reply, redact) : httpFault(reply);
      if (refusal instanceof EndpointFault && refusal.throttled) throw refusal;
    }
    if (reply.status > 500) throw httpFault(reply);
    const answers: (Answer | null)[] = Array.isArray(reply.json) ? reply.json : [];
    const matched = calls.map((_, id) => answers.find((answer) => answer?.id === id));
    return matched.every((answer) => answer && !/batch/i.test(String(answer.error?.message))) ? matched : undefined;
  }

  async function send(calls: readonly Call[]): Promise<void> {
    const sent = calls.map((call) => [call, pace.spend(costOf(call.method), Date.now())] as const);
    for (const call of calls) forget(call);
    const texts = calls.map((call, id) => `{"jsonrpc":"2.0","id":${id},${call.text}}`).join(",");
    try {
      const reply = await poster.post(calls.length === 1 ? texts : `[${texts}]`, calls[0]?.meter);
      const answers = answersIn(reply, calls);
      if (answers) {
        for (const [id, [call, spending]] of sent.entries()) settle(call, spending, answers[id], reply);
        return;
      }
      singlyUntil = Date.now() + BATCH_RETRY_MS;
      for (const call of calls) void send([call]);
    } catch (error) {
      for (const [call, spending] of sent) fail(call, spending, error);
    }
  }

  function flush(): void {
    const calls = batch;
    batch = [];
    if (Date.now() < singlyUntil) for (const call of calls) void send([call]);
    else if (calls.length > 0) void send(calls);
  }

  function waitInLine(call: Call): void {
    line.join({
      cost: costOf(call.method),
      urgent: URGENT.has(call.method),
      errands: call.errands,
      go() {
        for (const errand of call.errands.flat()) errand.paced = true;
        void send([call]);
      },
      fail(fault) {
        forget(call);
        call.reject(fault);
      },
    });
  }

  return {
    call(method, params, alone, meter) {
      const text = `"method":${JSON.stringify(method)},"params":${JSON.stringify(params)}`;
      const paced = isPaced();
      const shares = !meter && (paced || !alone);
      const twin = shares ? unsent.get(text) : undefined;
      const call = twin ?? newCall(method, text, meter);
      call.errands.push(currentErrands());
      if (twin) return twin.answer;
      if (shares) unsent.set(text, call);
      if (paced) waitInLine(call);
      else if (!shares) void send([call]);
      else if (batch.push(call) === MAX_BATCH) flush();
      else if (batch.length === 1) setImmediate(flush);
      return call.answer;
    },
    async turn(errand) {
      if (!isPaced()) return;
      await new Promise<void>((go, fail) => line.join({ cost: 0, urgent: false, errands: [[errand]], go, fail }));
    },
    waiting: line.length,
    close() {
      line.dismiss(new EndpointFault("is no longer asked, since Clavion is stopping", { lasting: true }));
      poster.close();
    },
  };
}
