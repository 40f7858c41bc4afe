import { approvalsApi } from "../api/approvals.js";
import type { DaemonEvent } from "../api/events.js";
import { type IntentView, intentsApi } from "../api/intents.js";
import { isclApi } from "../api/iscl.js";
import { type OrderInput, ordersApi } from "../api/orders.js";
import type { RouteReply } from "../api/route.js";
import { walletsApi } from "../api/wallets.js";
import type { TxIntent } from "../intent.js";
import { type FetchOptions, type PaidResponse, paidFetch } from "./buying/paid-fetch.js";
import type { CallOptions } from "./caller.js";
import { type ClientOptions, Connection } from "./connection.js";
import { type EventOptions, followEvents } from "./events.js";

type Iscl<Name extends keyof typeof isclApi> = Promise<RouteReply<(typeof isclApi)[Name]>>;

const APPROVAL_WINDOW_MS = 300_000;
const LONGEST_POLL_SECONDS = 60;

/** For `call` and `stream`, which reach the routes that have no method here. */
export let connectionOf: (client: ISCLClient) => Connection;

/** A Clavion daemon's API. Every failure is an `ISCLError`, but for an abort, which throws the signal's reason. */
export class ISCLClient {
  /** The daemon's http or https URL. */
  readonly baseUrl: string;
  readonly #connection: Connection;

  static {
    connectionOf = (client) => client.#connection;
  }

  constructor(options: ClientOptions = {}) {
    this.#connection = new Connection(options);
    this.baseUrl = this.#connection.url;
  }

  health(options?: CallOptions): Iscl<"health"> {
    return this.#connection.call(isclApi.health, {}, options);
  }

  /** A dry run against the policy file. Nothing is stored. */
  txBuild(intent: TxIntent, options?: CallOptions): Iscl<"build"> {
    return this.#connection.call(isclApi.build, { body: intent }, options);
  }

  txPreflight(intent: TxIntent, options?: CallOptions): Iscl<"preflight"> {
    return this.#connection.call(isclApi.preflight, { body: intent }, options);
  }

  /** Waits while a person is asked, for up to five minutes. */
  txApproveRequest(intent: TxIntent, options?: CallOptions): Iscl<"approveRequest"> {
    return this.#connection.call(
      isclApi.approveRequest,
      { body: intent },
      this.#outlasting(APPROVAL_WINDOW_MS, options),
    );
  }

  txSignAndSend(request: { intent: TxIntent; approvalTokenId?: string }, options?: CallOptions): Iscl<"signAndSend"> {
    return this.#connection.call(isclApi.signAndSend, { body: request }, options);
  }

  /** In base units. The zero address as `token` means the chain's coin. */
  balance(token: string, account: string, chainId?: number, options?: CallOptions): Iscl<"balance"> {
    return this.#connection.call(isclApi.balance, { params: { token, account }, query: { chainId } }, options);
  }

  /** Throws `not_found` until the transaction is mined. */
  txReceipt(hash: string, chainId?: number, options?: CallOptions): Iscl<"receipt"> {
    return this.#connection.call(isclApi.receipt, { params: { hash }, query: { chainId } }, options);
  }

  /** Needs an approver's or an operator's credential. */
  pendingApprovals(options?: CallOptions): Promise<RouteReply<typeof approvalsApi.pending>> {
    return this.#connection.call(approvalsApi.pending, {}, options);
  }

  /** Needs an approver's or an operator's credential. The comment is kept in the audit log. */
  submitDecision(
    requestId: string,
    approved: boolean,
    options: CallOptions & { comment?: string } = {},
  ): Promise<RouteReply<typeof approvalsApi.decide>> {
    const body = { approved, comment: options.comment };
    return this.#connection.call(approvalsApi.decide, { params: { requestId }, body }, options);
  }

  /** Answers without waiting for a person. The daemon sends the transaction once it is approved. Safe to repeat. */
  submitIntent(intent: TxIntent, options?: CallOptions): Promise<IntentView> {
    return this.#connection.call(intentsApi.submit, { body: intent }, options);
  }

  /** A payment, swap, allowance or contract call, which the daemon builds. Like `submitIntent`, it doesn't wait. */
  placeOrder(order: OrderInput, options?: CallOptions): Promise<RouteReply<typeof ordersApi.place>> {
    return this.#connection.call(ordersApi.place, { body: order }, options);
  }

  /** What an order would do, and what would be decided now. Nothing is stored. */
  previewOrder(order: OrderInput, options?: CallOptions): Promise<RouteReply<typeof ordersApi.preview>> {
    return this.#connection.call(ordersApi.preview, { body: order }, options);
  }

  /** With `wait`, gives the intent that many seconds (at most 60) to be mined or to end. */
  getIntent(id: string, options: CallOptions & { wait?: number } = {}): Promise<IntentView> {
    const { wait } = options;
    const waitMs = Math.min(wait ?? 0, LONGEST_POLL_SECONDS) * 1000;
    return this.#connection.call(
      intentsApi.get,
      { params: { id }, query: { wait } },
      this.#outlasting(waitMs, options),
    );
  }

  /** Works until the intent is signed. */
  cancelIntent(id: string, options?: CallOptions): Promise<IntentView> {
    return this.#connection.call(intentsApi.cancel, { params: { id } }, options);
  }

  /**
   * Like `fetch`, but it pays a seller that answers 402, waiting for a person where one is needed. A call signs once.
   * After it has paid, even an abort throws `answer_lost`, which says what the seller may have collected.
   */
  fetch(url: string | URL | Request, init?: RequestInit, options: FetchOptions = {}): Promise<PaidResponse> {
    return paidFetch(this.#connection, url, init, options);
  }

  /** The wallets that the caller may see. */
  wallets(options?: CallOptions): Promise<RouteReply<typeof walletsApi.list>> {
    return this.#connection.call(walletsApi.list, {}, options);
  }

  /** Follows the daemon's events, reconnecting and resuming by itself. It throws only where trying again is futile. */
  events(options: EventOptions = {}): AsyncGenerator<DaemonEvent, void> {
    return followEvents(this.#connection, options);
  }

  #outlasting(waitMs: number, options: CallOptions = {}): CallOptions {
    return { signal: options.signal, timeoutMs: options.timeoutMs ?? waitMs + this.#connection.timeoutMs };
  }
}
