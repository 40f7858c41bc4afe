import type * as z from "zod";
import { formatAmount, parseAmount } from "../../amount.js";
import { type IntentView, intentsApi } from "../../api/intents.js";
import { x402Api } from "../../api/x402.js";
import { deliver, demandOf, read402Body } from "../../client/buying/payment.js";
import { isPayable, isUndecided, reread, type SignedPurchase } from "../../client/buying/purchase.js";
import { exchange, type SellerRequest, type Send } from "../../client/buying/seller.js";
import { answerChallenge } from "../../client/buying/sign-in.js";
import { connectionOf } from "../../client/client.js";
import { ISCLError, isRefusal, localError } from "../../client/error.js";
import { call as request } from "../../client/internal.js";
import { note, orderId, place, wholeUnits } from "../arguments.js";
import { PERSON_WAIT_SECONDS } from "../outcome.js";
import { type Call, defineTool } from "../tool.js";
import { answerFrom, isSuccess, readBody } from "./answer.js";
import { unlessAborted, withinTime } from "./deadline.js";
import { guardedSend } from "./guard.js";
import { type Ending, type Errand, Errands, isStale, keyOf } from "./memory.js";
import { type FetchResult, fetchReportSchema, reportPaid, reportUnpaid, reportUnsigned } from "./report.js";
import { requestArguments, requestFrom } from "./request.js";

/** A paid request outlives the call that sent it, so that a slow seller's answer isn't paid for and thrown away. */
const PAID_REQUEST_MS = 120_000;
/** Kept back from a wait for the seller, in which to ask the daemon. */
const RESERVE_MS = 3000;
const CONFIRMATION_WAIT_SECONDS = 1;
/** Facilitators refuse a signature that has only seconds left. */
const SHORTEST_VALIDITY_MS = 10_000;
const SIGN_IN_TOO_SLOW =
  "was not finished in time, and nothing was paid. If it needs a person, tell the user to be ready to approve it, and call again.";

const input = {
  ...requestArguments,
  maxAmount: wholeUnits.optional().describe('The most to pay, in whole units: "0.05" is 0.05 USDC.'),
  wallet: place.wallet,
  note,
  inAdditionTo: orderId.optional().describe("Empty, also on a retry. Only to pay again: the earlier call's id."),
};

interface Job {
  readonly args: z.output<z.ZodObject<typeof input>>;
  readonly call: Call;
  readonly send: Send;
  /** Of the errand in memory. */
  readonly key: string;
}

/** For the whole process, since a host may make a new client or a new catalogue at any time. */
const errands = new Errands();

function sellerTimeMs(call: Call): number {
  return Math.max(call.bounded().timeoutMs - RESERVE_MS, 1);
}

function readPurchase(call: Call, id: string, wait: number): Promise<IntentView> {
  return request(call.client, intentsApi.get, { params: { id }, query: { wait, until: "signed" } }, call.bounded());
}

async function placePurchase({ args, call, key }: Job, errand: Errand): Promise<IntentView & { repeat: boolean }> {
  const { maxAmount, wallet, note } = args;
  const body = { ...errand.demand, ...errand.sameness, maxAmount, wallet, note, idempotencyKey: errand.idempotencyKey };
  try {
    const purchase = await request(call.client, x402Api.buy, { body }, call.bounded());
    errand.intentId = purchase.id;
    if (purchase.repeat && purchase.validUntil !== undefined) errand.presented = true;
    return purchase;
  } catch (error) {
    // After a lost reply the next call asks under the same key. After a refusal it asks the seller afresh.
    const isRefused = error instanceof ISCLError && !isRefusal(error, "timeout", "connection_lost");
    if (isRefused && !errand.intentId) errands.forget(key, errand);
    throw error;
  }
}

function sendPaid(send: Send, errand: Errand, { paymentHeaders }: SignedPurchase): Promise<Ending> {
  errand.presented = true;
  return withinTime(PAID_REQUEST_MS, undefined, async (signal): Promise<Ending> => {
    try {
      const delivery = await deliver(send, errand.asking, paymentHeaders, signal);
      if (delivery.end === "answered")
        return { answer: answerFrom(delivery.response, await readBody(delivery.response)) };
      return { error: delivery.end, message: delivery.message };
    } catch (error) {
      return { error: error instanceof ISCLError ? error.code : "answer_lost", message: (error as Error).message };
    }
  });
}

/** Undefined if the call must answer before the seller has. */
function endingInTime(call: Call, delivery: Promise<Ending>): Promise<Ending | undefined> {
  return withinTime(sellerTimeMs(call), call.signal, (signal) =>
    unlessAborted(delivery, signal).catch(() => undefined),
  );
}

/** The purchase was placed under an earlier call's ceiling, and this call's may be lower. */
function refuseIfDearer(purchase: IntentView, maxAmount: string | undefined): void {
  const { summary } = purchase;
  const mayStillPay = isUndecided(purchase) || purchase.state === "signed";
  if (!mayStillPay || !summary || maxAmount === undefined) return;
  const { decimals, symbol } = summary.asset;
  let ceiling: bigint;
  try {
    ceiling = parseAmount(maxAmount, decimals);
  } catch (error) {
    throw localError("bad_request", `maxAmount: ${(error as Error).message}`);
  }
  if (BigInt(summary.amount) <= ceiling) return;
  const price = `${formatAmount(BigInt(summary.amount), decimals)} ${symbol}`;
  throw localError(
    "bad_request",
    `The purchase that this call waits for costs ${price}, above maxAmount, so this call sent no payment.`,
  );
}

/** Takes a purchase as far as this call can: through a person's answer, to the seller's. */
async function advance(
  { call, send, key }: Job,
  errand: Errand,
  latest: IntentView,
  repeat: boolean,
): Promise<FetchResult> {
  let purchase = latest;
  const wait = Math.min(call.secondsLeft(), PERSON_WAIT_SECONDS);
  if (isUndecided(purchase) && wait > 0) purchase = await readPurchase(call, purchase.id, wait);

  if (!errand.delivery) {
    if (!isPayable(purchase)) {
      if (purchase.state === "declined") errand.finishedAt ??= Date.now();
      if (["denied", "expired", "cancelled"].includes(purchase.state)) errands.forget(key, errand);
      return reportUnsigned(purchase, repeat);
    }
    errand.delivery = sendPaid(send, errand, purchase);
  }

  const { delivery } = errand;
  const ending = await endingInTime(call, delivery);
  if (ending && "answer" in ending && isSuccess(ending.answer)) errand.finishedAt ??= Date.now();
  else if (ending && errand.delivery === delivery) errand.delivery = undefined;
  const confirmationWait = Math.min(call.secondsLeft(), CONFIRMATION_WAIT_SECONDS);
  return reportPaid(await reread(connectionOf(call.client), purchase, confirmationWait), ending, repeat);
}

/** Its signature is of no more use, and can't have paid: the chain says so, or nobody ever had it. */
function hasLapsedUnpaid(errand: Errand, { state, validUntil }: IntentView): boolean {
  if (validUntil === undefined || errand.delivery) return false;
  if (state === "expired") return true;
  return state === "signed" && !errand.presented && validUntil - Date.now() < SHORTEST_VALIDITY_MS;
}

/** Asks without paying, and buys if the server wants that. `inAdditionTo` is the purchase that this one is to follow. */
async function start(job: Job, unpaid: SellerRequest, inAdditionTo: string | undefined): Promise<FetchResult> {
  const { call, send, key } = job;
  const { first, body, signedIn } = await withinTime(sellerTimeMs(call), call.signal, async (signal) => {
    const unsigned = await exchange(send, unpaid, signal).catch((error) => {
      if (!signal.aborted) throw error;
      throw localError("fetch_failed", `${unpaid.url.origin} gave no answer in time. Nothing was paid.`);
    });
    const options = { wallet: job.args.wallet, signal };
    const signedIn = await answerChallenge(connectionOf(call.client), send, unsigned, options).catch((error) => {
      if (!signal.aborted) throw error;
      throw localError("timeout", `The sign-in to ${unsigned.request.url.host} ${SIGN_IN_TOO_SLOW}`);
    });
    const first = signedIn ?? unsigned;
    const read = first.response.status === 402 ? read402Body : readBody;
    return { first, body: await read(first.response), signedIn: signedIn && unsigned.request.url.host };
  });
  if (first.response.status !== 402) {
    const result = reportUnpaid(answerFrom(first.response, body));
    return signedIn ? { ...result, text: `Signed in to ${signedIn} with the wallet. ${result.text}` } : result;
  }

  // With the origin that asks, since an earlier signature must go to no other.
  const requestHash = keyOf(first.request.url.origin, unpaid);
  const errand = errands.join(key, {
    idempotencyKey: call.idempotencyKey ?? crypto.randomUUID(),
    startedAt: Date.now(),
    asking: first.request,
    demand: demandOf(first, body),
    sameness: call.idempotencyKey === undefined ? { requestHash, inAdditionTo } : {},
    presented: false,
  });
  let purchase: IntentView & { repeat: boolean };
  try {
    purchase = await placePurchase(job, errand);
  } catch (error) {
    // The body of a 402 that can't be paid often says what the server wants instead.
    if (isRefusal(error, "bad_request")) return reportUnpaid(answerFrom(first.response, body), error);
    throw error;
  }
  if (purchase.repeat) refuseIfDearer(purchase, job.args.maxAmount);
  return advance(job, errand, purchase, purchase.repeat);
}

async function run(args: Job["args"], call: Call): Promise<FetchResult> {
  const unpaid = requestFrom(args);
  const send = guardedSend(call.fetchAllow ?? process.env.CLAVION_FETCH_ALLOW ?? "");
  const key = keyOf(`${connectionOf(call.client).callerId} ${call.idempotencyKey ?? ""}`, unpaid);
  const job = { args, call, send, key };
  const errand = errands.get(key);
  if (!errand) return start(job, unpaid, args.inAdditionTo);
  if (isStale(errand)) {
    errands.forget(key, errand);
    return start(job, unpaid, errand.intentId);
  }

  const purchase = errand.intentId ? await readPurchase(call, errand.intentId, 0) : await placePurchase(job, errand);
  const repeat = errand.presented;
  // Only the latest purchase's id asks for another, so a retry of that call is a repeat in its turn.
  const wantsAnother = args.inAdditionTo?.toLowerCase() === purchase.id && (repeat || purchase.state === "declined");
  // A host's own key is one signature for ever.
  if (call.idempotencyKey === undefined && (wantsAnother || hasLapsedUnpaid(errand, purchase))) {
    errands.forget(key, errand);
    const result = await start(job, unpaid, purchase.id);
    if (wantsAnother) return result;
    return { ...result, text: `An earlier signature for this call ran out unused, so it began anew.\n${result.text}` };
  }
  if (!errand.delivery) refuseIfDearer(purchase, args.maxAmount);
  return advance(job, errand, purchase, repeat);
}

export const fetchTool = defineTool({
  name: "clavion_fetch",
  title: "Fetch a paid URL",
  description:
    'Make an HTTP request to a public URL, and pay for it if the server asks (status 402: x402 or MPP). After "pending" or a failure, the same call goes on with the same payment. Within 5 minutes it returns the first paid answer.',
  readOnly: false,
  input,
  output: fetchReportSchema,
  run,
});
