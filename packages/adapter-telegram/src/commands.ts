import { ISCLError } from "@clavion/types/client";
import { Composer, type Context, type NextFunction } from "grammy";
import type { BotCommand, UserFromGetMe } from "grammy/types";
import { approvals } from "./approvals.js";
import type { Board } from "./board.js";
import { type Chats, topicOf } from "./chats.js";
import { freeze } from "./freeze.js";
import { gate } from "./gate.js";
import { ORDER_COMMANDS } from "./grammar.js";
import { bold, code, type Line, prose, reply } from "./message.js";
import { migrations } from "./migration.js";
import { orders } from "./orders.js";
import { balanceLines, lookupLines, statusLines } from "./queries.js";
import type { Settings } from "./settings.js";

const APPROVER_COMMANDS: readonly BotCommand[] = [
  { command: "pending", description: "Show the requests that are waiting" },
  { command: "freeze", description: "Stop all signing at once" },
];
const CLIENT_COMMANDS: readonly BotCommand[] = [
  { command: "balance", description: "Balances and budgets" },
  { command: "send", description: "Send a coin or a token" },
  { command: "transfer", description: "The same as /send" },
  { command: "swap", description: "Swap ETH or a token for another" },
  { command: "approve", description: "Set a token allowance" },
];

export function menuOf({ approver, client }: Settings): BotCommand[] {
  return [
    { command: "status", description: "Whether Clavion is ready to sign" },
    ...(approver ? APPROVER_COMMANDS : []),
    ...(client ? CLIENT_COMMANDS : []),
    { command: "help", description: "What this bot does" },
  ];
}

function helpLines(settings: Settings): Line[] {
  const examples = Object.entries(ORDER_COMMANDS).filter(([command]) => command !== "transfer");
  const paying: Line[] = [
    [],
    ["Amounts are in whole units:"],
    ...examples.map(([command, { example }]) => [code(`/${command} ${example}`)]),
    [],
    [code("/status ID"), " tells what became of an order, or of a transaction by its hash."],
  ];
  return [
    [bold("Clavion")],
    ...(settings.approver ? [["When an agent's payment needs a person, a card appears here for you to answer."]] : []),
    [],
    ...menuOf(settings).map(({ command, description }) => [`/${command} – ${description}`]),
    ...(settings.client ? paying : []),
  ];
}

/** In privacy mode, a bot that is no administrator gets a bare command only if it was the last bot to write. */
export function privacyAdvice({ username, can_read_all_group_messages }: UserFromGetMe): string | undefined {
  if (can_read_all_group_messages) return undefined;
  return `In privacy mode a bare /freeze in a group may not reach this bot. Send /freeze@${username}, or make the bot an administrator.`;
}

function groupLines(context: Context): Line[] {
  if (context.chat?.type === "private") return [];
  const advice = privacyAdvice(context.me);
  const topicId = topicOf(context);
  const pin = ["To keep the cards in this topic, list the chat as ", code(`${context.chatId}:${topicId}`), "."];
  return [...(advice ? [[], prose(advice)] : []), ...(topicId === undefined ? [] : [[], pin])];
}

async function explainRefusals(context: Context, next: NextFunction): Promise<void> {
  try {
    await next();
  } catch (error) {
    if (!(error instanceof ISCLError)) throw error;
    await reply(context, [["❌ ", ...prose(error.message)]]);
  }
}

function lacking(variable: string): (context: Context) => Promise<unknown> {
  return (context) => reply(context, [["This bot can't do that: it was started without ", code(variable), "."]]);
}

/** Everything that the bot does with an update. */
export function commands(settings: Settings, chats: Chats, board: Board): Composer<Context> {
  const { approver, client } = settings;
  const composer = new Composer(migrations(chats), freeze(settings, chats), gate(settings, chats), explainRefusals);
  const namesOf = (menu: readonly BotCommand[]): string[] => menu.map(({ command }) => command);

  composer.command(["start", ...namesOf(menuOf(settings))], (context, next) => {
    chats.commandedIn(context.chat.id, topicOf(context));
    return next();
  });
  composer.command(["start", "help"], (context) => reply(context, [...helpLines(settings), ...groupLines(context)]));
  composer.command("status", async (context) => {
    const name = context.match.trim();
    if (!name) return reply(context, await statusLines(settings));
    return client ? reply(context, await lookupLines(client, settings, name)) : lacking("ISCL_API_TOKEN")(context);
  });
  composer.command("unfreeze", (context) =>
    reply(context, [["Only an operator can lift a freeze, in the console or with ", code("clavion unfreeze"), "."]]),
  );

  if (approver) composer.use(approvals(approver, board));
  composer.command(namesOf(APPROVER_COMMANDS), lacking("ISCL_TELEGRAM_APPROVER_TOKEN"));
  composer.on("callback_query", (context) =>
    context.answerCallbackQuery({ text: "This bot no longer has an approver's token.", show_alert: true }),
  );

  if (client) {
    composer.use(orders(client, settings, board));
    composer.command("balance", async (context) =>
      reply(context, await balanceLines(client, settings, context.match.trim())),
    );
  }
  composer.command(namesOf(CLIENT_COMMANDS), lacking("ISCL_API_TOKEN"));

  // In a group, it may have been meant for another bot or a person.
  composer.chatType("private").on("message", (context) => reply(context, [["That is not a command. See /help"]]));
  return composer;
}
