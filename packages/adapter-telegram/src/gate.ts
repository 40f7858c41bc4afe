import { inertText } from "@clavion/types/internal";
import type { Context, MiddlewareFn } from "grammy";
import type { User } from "grammy/types";
import { describeFailure, log } from "./log.js";
import { code, type Line, reply } from "./message.js";
import type { Settings } from "./settings.js";

export function nameOf({ first_name, last_name, username }: User): string {
  const name = inertText([first_name, last_name].filter(Boolean).join(" "), 64);
  return username ? `${name} (@${inertText(username, 32)})` : name;
}

/** For the audit log. The id comes first, since a person can take any name. */
export function identify(user: User): string {
  return `Telegram user ${user.id}, ${nameOf(user)}`;
}

function introduction(userId: number, chatId: number): Line[] {
  return [
    ["This bot answers only the people and chats that its operator has listed."],
    [],
    ["Your user id is ", code(String(userId)), ". To let you in here, the operator adds these ids and restarts it:"],
    [code(`ISCL_TELEGRAM_ALLOWED_USERS=${userId}`)],
    [code(`ISCL_TELEGRAM_ALLOWED_CHATS=${chatId}`)],
  ];
}

function turnAway(context: Context, { chats }: Settings): Promise<unknown> | undefined {
  const { from, chat, message } = context;
  if (context.callbackQuery) {
    const text = `You may not answer requests here. Your user id is ${from?.id}.`;
    return context.answerCallbackQuery({ text, show_alert: true });
  }
  if (!from || !chat || !message) return undefined;
  const expected = chats.size === 0 || chats.has(chat.id);
  const addressed = chat.type === "private" || message.text?.startsWith("/");
  if (!context.hasCommand("start") && !(expected && addressed)) return undefined;
  if (message.sender_chat) return reply(context, [["Send that under your own name: this bot goes by user ids."]]);
  return reply(context, introduction(from.id, chat.id));
}

/** Lets through only what a listed person does in a listed chat. */
export function gate(settings: Settings): MiddlewareFn {
  return async (context, next) => {
    const { from, chat, message } = context;
    // Every anonymous administrator, of every group, has the same user id.
    if (from && chat && settings.users.has(from.id) && settings.chats.has(chat.id) && !message?.sender_chat) {
      return next();
    }
    // Not awaited: a stranger who runs into Telegram's flood limit must not hold up a listed person.
    turnAway(context, settings)?.catch((error) => log(describeFailure(error)));
  };
}
