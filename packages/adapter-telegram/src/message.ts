import type { Context } from "grammy";
import type { InlineKeyboardMarkup, Message, MessageEntity } from "grammy/types";

// Formatting travels as entities beside the text, never as markup inside it, so there is nothing to escape.
type Span =
  | string
  | { readonly type: "bold" | "code"; readonly text: string }
  | { readonly type: "text_link"; readonly text: string; readonly url: string };
export type Line = readonly Span[];

export interface Composed {
  readonly text: string;
  readonly options: {
    readonly entities: MessageEntity[];
    readonly link_preview_options: { is_disabled: true };
    readonly reply_markup?: InlineKeyboardMarkup;
  };
  /** Some lines did not fit. */
  readonly cut: boolean;
}

const CUT_NOTICE = "… The rest is too long for Telegram. The console shows all of it.";
const MAX_LENGTH = 4096 - CUT_NOTICE.length;
/** Telegram drops those after the hundredth. */
const MAX_ENTITIES = 100;

/** What Telegram would turn into a link, a mention or a command, anywhere but in code. */
const TAPPABLE = /[^\s.][.。]\p{L}|(?:\d+\.){3}\d|:\/\/|(?<![\p{L}\p{N}])\/\w|@\w/u;
const COPYABLE = /(0x[0-9a-f]{40,}|\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b|`[^`]+`)/i;

export const bold = (text: string): Span => ({ type: "bold", text });
export const code = (text: string): Span => ({ type: "code", text });
/** Only for an address that Clavion itself made. */
export const link = (text: string, url: string): Span => ({ type: "text_link", text, url });

/** A sentence that may quote a token, a contract or an agent. A tap on it can copy an address, and do nothing else. */
export function prose(sentence: string): Span[] {
  if (TAPPABLE.test(sentence)) return [code(sentence)];
  return sentence.split(COPYABLE).map((part, index) => (index % 2 === 0 ? part : code(part.replaceAll("`", ""))));
}

export function compose(lines: readonly Line[]): Composed {
  let text = "";
  const entities: MessageEntity[] = [];
  const options = { entities, link_preview_options: { is_disabled: true as const } };
  for (const line of lines) {
    let longer = text;
    const added: MessageEntity[] = [];
    for (const span of line) {
      if (typeof span !== "string" && span.text !== "") {
        const { text: shown, ...entity } = span;
        added.push({ ...entity, offset: longer.length, length: shown.length });
      }
      longer += typeof span === "string" ? span : span.text;
    }
    if (longer.length >= MAX_LENGTH || entities.length + added.length > MAX_ENTITIES) {
      return { text: text + CUT_NOTICE, options, cut: true };
    }
    text = `${longer}\n`;
    entities.push(...added);
  }
  return { text: text.slice(0, -1), options, cut: false };
}

/** Answers the message that `context` is about. */
export function reply(context: Context, lines: readonly Line[]): Promise<Message> {
  const { text, options } = compose(lines);
  const reply_parameters = context.msg && { message_id: context.msg.message_id, allow_sending_without_reply: true };
  return context.reply(text, { ...options, reply_parameters });
}
