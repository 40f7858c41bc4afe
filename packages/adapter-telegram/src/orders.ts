import type { ISCLClient } from "@clavion/types/client";
import type { IntentReport, ToolResult } from "@clavion/types/tools";
import { type CommandContext, Composer, type Context } from "grammy";
import type { Board } from "./board.js";
import { orderLines } from "./cards.js";
import { ORDER_COMMANDS, type OrderCommand, readOrder } from "./grammar.js";
import { code, compose, type Line, reply } from "./message.js";
import type { Settings } from "./settings.js";

/** Telegram keeps a command for a day while the bot is down, and by then its sender may have paid another way. */
const MAX_AGE_SECONDS = 300;
const UNKNOWN_OUTCOME: readonly unknown[] = ["timeout", "connection_lost", "bad_reply"];

function usage(command: OrderCommand): Line[] {
  const slippage = command === "swap" ? [code("slippage 1%"), ", "] : [];
  const notThis: Line[] = [[], ["This sets a token allowance. To approve a request, use the buttons on its card."]];
  return [
    ["Nothing was sent. Write it like this, in whole units:"],
    [code(`/${command} ${ORDER_COMMANDS[command].example}`)],
    [],
    [
      "You can add ",
      code("on base"),
      ", ",
      code("from WALLET"),
      ", ",
      ...slippage,
      "and last ",
      code("note TEXT"),
      ".",
    ],
    ...(command === "approve" ? notThis : []),
  ];
}

function nextStep({ error, data }: ToolResult<IntentReport>, args: Record<string, unknown>): Line[] {
  if (UNKNOWN_OUTCOME.includes(error))
    return [[], ["It may have gone through. Check /status before you send it again."]];
  if (!data?.allowanceNeeded) return [];
  const place = (args.chain ? ` on ${args.chain}` : "") + (args.wallet ? ` from ${args.wallet}` : "");
  return [
    [],
    ["The swap needs an allowance first. Send this, and swap again once it is confirmed:"],
    [code(`/approve ${data.allowanceNeeded.amount} ${args.asset} for router${place}`)],
  ];
}

/** /send, /transfer, /approve and /swap. None waits for an outcome: the board edits the reply. */
export function orders(client: ISCLClient, { defaults }: Settings, board: Board): Composer<Context> {
  async function order(command: OrderCommand, context: CommandContext<Context>): Promise<unknown> {
    const { chat, date, message_id, forward_origin, via_bot } = context.msg;
    if (forward_origin || via_bot) {
      return reply(context, [["Nothing was sent: someone else wrote this command. If you mean it, type it yourself."]]);
    }
    if (Date.now() / 1000 - date > MAX_AGE_SECONDS) {
      const line =
        "This command is over 5 minutes old, so nothing new was sent. Check /status before you send it again.";
      return reply(context, [[line]]);
    }
    const args = readOrder(command, context.match);
    if (!args) return reply(context, usage(command));

    const idempotencyKey = `telegram:${context.me.id}:${chat.id}:${message_id}`;
    const options = { source: "telegram", idempotencyKey, waitSeconds: 0 };
    const result = await ORDER_COMMANDS[command].tool.run(client, { ...defaults, ...args }, options);
    const lines = [...orderLines(result), ...nextStep(result, args)];
    const sent = await reply(context, lines);
    if (!result.data || result.outcome === "failed") return sent;
    return board.follow({ chatId: chat.id, messageId: sent.message_id, intent: result.data.id }, compose(lines).text);
  }

  const composer = new Composer();
  for (const command of Object.keys(ORDER_COMMANDS) as OrderCommand[]) {
    composer.command(command, (context) => order(command, context));
  }
  return composer;
}
