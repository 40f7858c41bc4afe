import type { DaemonEvent, IntentView, PendingApproval } from "@clavion/types";
import { ISCLError } from "@clavion/types/client";
import { reportIntent } from "@clavion/types/tools";
import { type Api, GrammyError } from "grammy";
import { outcomeCard, requestCard, resultLines } from "./cards.js";
import { describeFailure, log, troubleLog } from "./log.js";
import { type Composed, compose } from "./message.js";
import { type Post, postSaver } from "./posts.js";
import type { Settings } from "./settings.js";

const RETRY_MS = 2000;
/** For a chat that has blocked the bot, or has not started it yet. */
const REFUSED_RETRY_MS = 60_000;
/** A daemon that dies just after a commit tells nobody. */
const RECHECK_MS = 30_000;

const UNKNOWN = compose([["⌛ Clavion no longer knows this request, or no longer shows it to this bot."]]);

function saysThat(error: unknown, words: RegExp): boolean {
  return error instanceof GrammyError && words.test(error.description);
}

/**
 * Keeps the chats in step with the daemon: a card for each pending request, and every post showing its intent's
 * present state. Events only wake it. Each pass compares the whole, so nothing is lost with an event or a failed call.
 */
export class Board {
  readonly #api: Api;
  readonly #settings: Settings;
  readonly #posts: Set<Post>;
  readonly #shown = new WeakMap<Post, string>();
  /** Cards that someone has asked to see again at the bottom of the chat. */
  readonly #buried = new WeakSet<Post>();
  readonly #restingUntil = new Map<number, number>();
  #stale = true;
  #interrupt = (): void => {};

  constructor(api: Api, settings: Settings, posts: readonly Post[]) {
    this.#api = api;
    this.#settings = settings;
    this.#posts = new Set(posts.filter(({ chatId }) => settings.chats.has(chatId)));
  }

  wake(): void {
    this.#stale = true;
    this.#interrupt();
  }

  hear(event: DaemonEvent): void {
    if (event.type === "approval_closed" && (event.outcome === "approved" || event.outcome === "declined")) {
      const answer = `${event.outcome === "approved" ? "Approved" : "Denied"} by ${event.by}`;
      for (const post of this.#cardsOf(event.requestId)) post.answer ??= answer;
    }
    const names = event.type === "intent" && [event.intentRef, event.intentId];
    if (!names || [...this.#posts].some(({ intent }) => names.includes(intent))) this.wake();
  }

  /** `text` is what the message says now. */
  follow(post: Post, text: string): void {
    this.#posts.add(post);
    this.#shown.set(post, text);
    this.wake();
  }

  /** Whether the pressed card will be brought up to date. One that was lost with the state file may not be. */
  pressed(card: Pick<Post, "chatId" | "messageId">, requestId: string, answer: string | undefined): boolean {
    const cards = this.#cardsOf(requestId);
    const [known] = cards;
    if (!known) return false;
    for (const post of cards) post.answer = answer ?? post.answer;
    if (!cards.some(({ chatId, messageId }) => chatId === card.chatId && messageId === card.messageId)) {
      this.#posts.add({ ...known, ...card });
    }
    this.wake();
    return true;
  }

  showAgain(chatId: number): void {
    for (const post of this.#posts) if (post.chatId === chatId) this.#buried.add(post);
    this.#restingUntil.delete(chatId);
    this.wake();
  }

  async run(signal: AbortSignal): Promise<void> {
    const save = postSaver(this.#settings.stateFile);
    const trouble = troubleLog("Clavion answers again.");
    signal.addEventListener("abort", () => this.wake());
    while (!signal.aborted) {
      this.#stale = false;
      let pauseMs = RECHECK_MS;
      try {
        await this.#pass(signal);
        trouble.passed();
      } catch (error) {
        if (!signal.aborted) trouble.failed(error);
        pauseMs = RETRY_MS;
      }
      await save(this.#posts);
      if (!this.#stale) await this.#pause(this.#restingUntil.size > 0 ? RETRY_MS : pauseMs);
    }
  }

  async #pause(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#interrupt = resolve;
      timer = setTimeout(resolve, ms);
    });
    clearTimeout(timer);
  }

  #cardsOf(requestId: string): Post[] {
    return [...this.#posts].filter((post) => post.requestId === requestId);
  }

  async #pass(signal: AbortSignal): Promise<void> {
    const { approver, chats } = this.#settings;
    const { pending } = approver ? await approver.pendingApprovals({ signal }) : { pending: [] };
    const open = new Map(pending.map((request) => [request.requestId, request]));
    for (const [chatId, until] of this.#restingUntil) if (until <= Date.now()) this.#restingUntil.delete(chatId);
    for (const chatId of chats) {
      if (this.#restingUntil.has(chatId)) continue;
      try {
        // New cards come first: they have a deadline.
        for (const request of pending) if (!signal.aborted) await this.#post(chatId, request);
        for (const post of [...this.#posts].filter((it) => it.chatId === chatId)) {
          await this.#update(post, open.get(post.requestId ?? ""), signal);
        }
      } catch (error) {
        if (error instanceof ISCLError || signal.aborted) throw error;
        this.#rest(chatId, error);
      }
    }
  }

  /** One chat's trouble must not hold up the others. */
  #rest(chatId: number, error: unknown): void {
    let ms = RETRY_MS;
    if (error instanceof GrammyError && error.error_code < 500) {
      ms = error.parameters.retry_after === undefined ? REFUSED_RETRY_MS : error.parameters.retry_after * 1000;
      log(`Chat ${chatId}: ${describeFailure(error)}. Trying again in ${ms / 1000} s.`);
    }
    this.#restingUntil.set(chatId, Date.now() + ms);
  }

  async #post(chatId: number, request: PendingApproval): Promise<void> {
    const { requestId, intentRef: intent } = request;
    if (this.#cardsOf(requestId).some((post) => post.chatId === chatId && !this.#buried.has(post))) return;
    const { text, options } = requestCard(request);
    const { message_id: messageId } = await this.#api.sendMessage(chatId, text, options);
    const post = { chatId, messageId, intent, requestId };
    this.#posts.add(post);
    this.#shown.set(post, text);
  }

  async #update(post: Post, request: PendingApproval | undefined, signal: AbortSignal): Promise<void> {
    if (request) return this.#show(post, requestCard(request));
    const view = await this.#read(post, signal);
    if (!view) await this.#show(post, UNKNOWN);
    else if (post.requestId) await this.#show(post, outcomeCard(view, post.answer));
    else await this.#show(post, compose(resultLines(reportIntent(view))));
    if (!view || view.final || (post.requestId && view.state === "awaiting_approval")) this.#posts.delete(post);
  }

  async #read({ requestId, intent }: Post, signal: AbortSignal): Promise<IntentView | undefined> {
    const { approver, client } = this.#settings;
    try {
      return await (requestId ? approver : client)?.getIntent(intent, { signal });
    } catch (error) {
      if (error instanceof ISCLError && [400, 401, 403, 404].includes(error.status)) return undefined;
      throw error;
    }
  }

  async #show(post: Post, { text, options }: Composed): Promise<void> {
    if (this.#shown.get(post) === text) return;
    try {
      await this.#api.editMessageText(post.chatId, post.messageId, text, options);
    } catch (error) {
      if (saysThat(error, /message to edit not found|message can't be edited/)) this.#posts.delete(post);
      else if (!saysThat(error, /message is not modified/)) throw error;
    }
    this.#shown.set(post, text);
  }
}
