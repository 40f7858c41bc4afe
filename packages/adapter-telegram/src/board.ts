import type { DaemonEvent, IntentView, PendingApproval } from "@clavion/types";
import { ISCLError } from "@clavion/types/client";
import { reportIntent } from "@clavion/types/tools";
import { type Api, GrammyError } from "grammy";
import { explorerLines, orderLines, outcomeCard, requestCard } from "./cards.js";
import { type Chats, movedTo } from "./chats.js";
import { explorerUrlOf } from "./explorer.js";
import { describeFailure, log, troubleLog } from "./log.js";
import { type Composed, compose } from "./message.js";
import type { Post } from "./posts.js";
import { RETRY_MS, Setbacks } from "./setbacks.js";
import type { Settings } from "./settings.js";
import { listSaver } from "./state-file.js";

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
  readonly #chats: Chats;
  readonly #posts: Set<Post>;
  readonly #shown = new WeakMap<Post, string>();
  /** Cards that someone has asked to see again at the bottom of the chat, and in which topic. */
  readonly #buried = new WeakMap<Post, number | undefined>();
  readonly #setbacks = new Setbacks();
  #stale = true;
  #interrupt = (): void => {};

  constructor(api: Api, settings: Settings, chats: Chats, posts: readonly Post[]) {
    this.#api = api;
    this.#settings = settings;
    this.#chats = chats;
    this.#posts = new Set(posts);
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

  showAgain(chatId: number, topicId: number | undefined): void {
    for (const post of this.#posts) if (post.chatId === chatId) this.#buried.set(post, topicId);
    this.#setbacks.forget(chatId);
    this.wake();
  }

  async run(signal: AbortSignal): Promise<void> {
    const save = listSaver(this.#settings.stateFile);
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
      if (!this.#stale) await this.#pause(this.#setbacks.any ? RETRY_MS : pauseMs);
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
    const { approver } = this.#settings;
    const { pending } = approver ? await approver.pendingApprovals({ signal }) : { pending: [] };
    const open = new Map(pending.map((request) => [request.requestId, request]));
    const chatIds = this.#chats.present();
    // What was posted in a group can't be edited once that has become a supergroup.
    for (const post of this.#posts) if (!chatIds.includes(post.chatId)) this.#posts.delete(post);
    this.#setbacks.dropElapsed();

    let daemonFailure: ISCLError | undefined;
    const attempt = async (chatId: number, subject: string, work: () => Promise<void>): Promise<void> => {
      if (signal.aborted || this.#setbacks.holds(chatId, subject)) return;
      try {
        await work();
      } catch (error) {
        const to = movedTo(error);
        if (to !== undefined) await this.#chats.follow(chatId, to);
        if (error instanceof ISCLError) daemonFailure ??= error;
        else if (this.#chats.present().includes(chatId)) this.#setbacks.add(chatId, subject, error);
      }
    };
    // New cards come first: they have a deadline.
    for (const chatId of chatIds) {
      for (const request of pending) await attempt(chatId, request.requestId, () => this.#post(chatId, request));
    }
    for (const post of [...this.#posts]) {
      const request = open.get(post.requestId ?? "");
      await attempt(post.chatId, String(post.messageId), () => this.#update(post, request, signal));
    }
    if (daemonFailure) throw daemonFailure;
  }

  async #post(chatId: number, request: PendingApproval): Promise<void> {
    const { requestId, intentRef: intent } = request;
    const earlier = this.#cardsOf(requestId).filter((post) => post.chatId === chatId);
    if (earlier.some((post) => !this.#buried.has(post))) return;
    const topicId = earlier[0] ? this.#buried.get(earlier[0]) : this.#chats.topicFor(chatId);
    const card = requestCard(request);
    const post = { chatId, messageId: await this.#send(chatId, topicId, card), intent, requestId };
    this.#posts.add(post);
    this.#shown.set(post, card.text);
  }

  /** A card in the wrong topic is better than none. */
  async #send(chatId: number, topicId: number | undefined, card: Composed): Promise<number> {
    try {
      return (await this.#api.sendMessage(chatId, card.text, { ...card.options, message_thread_id: topicId }))
        .message_id;
    } catch (error) {
      if (topicId === undefined || !saysThat(error, /thread not found|TOPIC_/)) throw error;
      log(`Chat ${chatId}, topic ${topicId}: ${describeFailure(error)}. The card goes to General.`);
      return this.#send(chatId, undefined, card);
    }
  }

  async #update(post: Post, request: PendingApproval | undefined, signal: AbortSignal): Promise<void> {
    if (request) return this.#show(post, requestCard(request));
    const view = await this.#read(post, signal);
    const url = view && (await explorerUrlOf(this.#settings, view));
    if (!view) await this.#show(post, UNKNOWN);
    else if (post.requestId) await this.#show(post, outcomeCard(view, post.answer, url));
    else await this.#show(post, compose([...orderLines(reportIntent(view)), ...explorerLines(url)]));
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
      if (!(error instanceof GrammyError) || error.error_code !== 400 || movedTo(error)) throw error;
      if (!saysThat(error, /message is not modified/)) {
        // Telegram has many ways to say that a message is gone. A request that still waits gets a new card.
        log(`Chat ${post.chatId}: message ${post.messageId} is no longer kept up to date. ${describeFailure(error)}.`);
        this.#posts.delete(post);
        this.wake();
      }
    }
    this.#shown.set(post, text);
  }
}
