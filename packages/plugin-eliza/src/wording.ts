import type { IntentReport, ToolResult } from "@clavion/types/tools";

/** What a chat would draw as a link, a mention, markup or a spoiler. */
const MARKUP = /\]\(|:\/\/|[<@*~|]/;

/** A line can quote a token's name or a contract's error, and ElizaOS's clients render Markdown. */
export function asPlainText(text: string): string {
  return text
    .split("\n")
    .map((line) => (MARKUP.test(line) ? `\`${line.replaceAll("`", "'")}\`` : line))
    .join("\n");
}

const UNKNOWN_OUTCOME: readonly unknown[] = ["timeout", "connection_lost", "bad_reply"];

/** The catalogue's advice names tools that this host doesn't have, so the user is told the next step instead. */
export function describeOrder({ text, outcome, error, data }: ToolResult<IntentReport>): string {
  if (UNKNOWN_OUTCOME.includes(error)) {
    return `${text}\nIt may have gone through. Look at Activity in Clavion's console before you ask again.`;
  }
  if (outcome === "pending") return `${text}\nI will report the outcome here.`;
  if (!data?.allowanceNeeded) return text;
  const { amount, asset } = data.allowanceNeeded;
  return `${text}\nThe swap needs an allowance first. Say "allow the router to spend ${amount} ${asset}", and ask for the swap again once that is confirmed.`;
}
