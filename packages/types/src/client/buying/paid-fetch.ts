import type { IntentView } from "../../api/intents.js";
import type { Caller } from "../caller.js";
import { ISCLError, localError } from "../error.js";
import { deliver, demandOf, read402Body, refuseOwnPayment } from "./payment.js";
import { describePayment, obtainSignature, type PurchaseOptions, reread, withoutHeaders } from "./purchase.js";
import { exchange, type SellerRequest, type Send, webUrl } from "./seller.js";
import { answerChallenge } from "./sign-in.js";

export interface FetchOptions extends PurchaseOptions {
  /** One key is one signature for ever, so a later call with it can't pay again. */
  idempotencyKey?: string | undefined;
}

/** `purchase` is the daemon's intent as it was when signed. It is absent where the server asked for no payment. */
export type PaidResponse = Response & { readonly purchase?: IntentView };

/** The error of a bad header quotes its value, so it is not passed on. */
function checkedRequest(input: string | URL | Request, init: RequestInit | undefined): Request {
  webUrl(input instanceof Request ? input.url : String(input));
  try {
    return new Request(input, { duplex: "half", ...init });
  } catch {
    throw localError(
      "bad_request",
      "fetch refuses this request: check its method, its headers, and that a GET has no body.",
    );
  }
}

export async function paidFetch(
  daemon: Caller,
  input: string | URL | Request,
  init: RequestInit | undefined,
  { maxAmount, wallet, note, idempotencyKey }: FetchOptions,
): Promise<PaidResponse> {
  const given = checkedRequest(input, init);
  // A Request's own signal stops following the caller's once the Request is collected.
  const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
  const request: SellerRequest = {
    url: new URL(given.url),
    method: given.method,
    headers: given.headers,
    body: given.body ? new Uint8Array(await given.arrayBuffer()) : undefined,
    redirect: given.redirect,
  };
  refuseOwnPayment(request);
  const send: Send = ({ url, method, headers, body }) =>
    fetch(url, { ...init, method, headers, body, signal, redirect: "manual" });

  const unsigned = await exchange(send, request, signal);
  const first = (await answerChallenge(daemon, send, unsigned, { wallet, signal })) ?? unsigned;
  if (first.response.status !== 402) return first.response;

  const demand = demandOf(first, await read402Body(first.response));
  const purchase = await obtainSignature(daemon, { ...demand, maxAmount, wallet, note, idempotencyKey }, signal);
  const delivery = await deliver(send, first.request, purchase.paymentHeaders, signal);
  if (delivery.end === "answered") return Object.assign(delivery.response, { purchase: withoutHeaders(purchase) });

  const latest = await reread(daemon, purchase, 0);
  const message = `${delivery.message} ${describePayment(latest)}`;
  const body = { error: delivery.end, message, intentId: latest.id, purchase: latest };
  throw new ISCLError(0, body, { cause: delivery.cause });
}
