import { formatAmount, type IntentState, type IntentView, type PendingApproval, type Summary } from "@clavion/types";
import {
  durationText,
  exactFigures,
  feeText,
  inertText,
  meansUnlimited,
  messageRows,
  nameBeside,
  priceImpactText,
  roundSentence,
  signatureLifeText,
  wasSimulated,
  withNames,
  worthText,
} from "@clavion/types/internal";
import { governingKeys } from "@clavion/types/internal/api/governing-keys";
import { stoppedText } from "@clavion/types/internal/api/intents";
import type { IntentReport, ToolResult } from "@clavion/types/tools";
import { bold, type Composed, code, compose, type Line, link, prose } from "./message.js";

/** A button's data is its verb and the request's id, so it stays good across restarts. */
export const BUTTON = /^(approve|deny):([\w-]+)$/;

const ICONS = { done: "✅", pending: "⏳", failed: "❌" };

const HEADINGS: Readonly<Record<IntentState, string>> = {
  // A closed request whose intent still waits has lapsed, or was asked again on another card.
  received: "⌛ Expired, nothing was sent",
  awaiting_approval: "⌛ Expired, nothing was sent",
  expired: "⌛ Expired, nothing was sent",
  approved: "⏳ Approved, not sent yet",
  signed: "⏳ Approved, not sent yet",
  broadcast: "⏳ Sent, not mined yet",
  confirmed: "✅ Confirmed",
  denied: "❌ Refused by Clavion, nothing was sent",
  declined: "❌ Denied, nothing was sent",
  cancelled: "❌ Cancelled, nothing was sent",
  reverted: "❌ Reverted, only the fee was spent",
  replaced: "❌ Replaced, so it did not happen",
};

/** A purchase is never sent: its agent hands the signature to the seller. */
const PURCHASE_HEADINGS: Readonly<Partial<Record<IntentState, string>>> = {
  received: "⌛ Expired, nothing was signed",
  awaiting_approval: "⌛ Expired, nothing was signed",
  expired: "⌛ Expired, nothing was signed",
  approved: "⏳ Approved, not signed yet",
  signed: "⏳ Signed, waiting for the seller",
  confirmed: "✅ Paid",
  denied: "❌ Refused by Clavion, nothing was signed",
  declined: "❌ Denied, nothing was signed",
  cancelled: "❌ Cancelled, nothing was signed",
};

/** The states whose reasons add something to the heading. */
const EXPLAINED: readonly IntentState[] = ["expired", "signed", "denied", "cancelled", "reverted", "replaced"];

function row(label: string, text: string): Line {
  return [`${label}: `, ...prose(inertText(text))];
}

function units(amount: string, decimals: number): string {
  return meansUnlimited(BigInt(amount)) ? "unlimited" : formatAmount(BigInt(amount), decimals, { grouped: true });
}

function change(it: { before: string; after: string; decimals: number; symbol: string }): string {
  return `${units(it.before, it.decimals)} → ${units(it.after, it.decimals)} ${it.symbol}`;
}

function askerOf({ client, skill }: Pick<Summary, "client" | "skill">): Line {
  return row("Asked by", skill ? `${client.name}, through the skill ${skill}` : client.name);
}

function clockTime(at: number): string {
  return `${new Date(at).toISOString().slice(11, 16)} UTC`;
}

/** With its date, unless that is the day on which it was asked. */
function expiryOf({ createdAt, expiresAt }: Pick<PendingApproval, "createdAt" | "expiresAt">): string {
  const dayOf = (at: number): string => new Date(at).toISOString().slice(0, 10);
  const date = dayOf(expiresAt) === dayOf(createdAt) ? "" : ` on ${dayOf(expiresAt)}`;
  return `${durationText(expiresAt - createdAt)} after it was asked, at ${clockTime(expiresAt)}${date}`;
}

function exactLines(sentence: string): Line[] {
  const exact = exactFigures(sentence);
  return exact ? [prose(inertText(exact))] : [];
}

/** The sentence for reading, and under it the figures that it rounds. */
function headlines(sentence: string, chainName: string): Line[] {
  return [prose(inertText(`${roundSentence(sentence)} on ${chainName}`, 600)), ...exactLines(sentence)];
}

export function explorerLines(url: string | undefined): Line[] {
  return url ? [[link(`View on ${new URL(url).host}`, url)]] : [];
}

function costRows(summary: Summary): Line[] {
  const { purchase, asset, message } = summary;
  if (message) return messageRows(message).facts.map(([name, text]) => row(name, text));
  if (!purchase) return [row("Fee", feeText(summary))];
  return [
    row("Amount (checked)", `${units(summary.amount, asset.decimals)} ${asset.symbol}`),
    row("Token (checked)", asset.asset),
    row("Payee (checked)", summary.recipient ?? ""),
    row("Signature", signatureLifeText(purchase.validitySeconds)),
  ];
}

/** In code, which Telegram never turns into a link, a mention or a command. */
function unverified(label: string, text: string | undefined, maxLength: number): Line[] {
  return text ? [[], [`${label} (unverified):`], [code(inertText(text, maxLength))]] : [];
}

/** A name follows the code that holds its address, so that a tap still copies the address alone. */
function named(line: Line, { names }: Pick<Summary, "names">): Line {
  return line.flatMap((span): Line => {
    if (typeof span === "string") return [span];
    const name = nameBeside(span.text, names);
    return name ? [span, ...prose(` (${name})`)] : [{ ...span, text: withNames(span.text, names) }];
  });
}

/** A call's details may quote its agent, so they are in code too. */
function stepRows({ steps = [], calls = [] }: Summary): Line[] {
  return steps.flatMap((step, index): Line[] => {
    const { details = [], caveat } = calls[index] ?? {};
    const quoted = details.map((detail): Line => ["• ", code(inertText(detail))]);
    return [row(`Step ${index + 1}`, step), ...quoted, ...(caveat ? [prose(inertText(caveat))] : [])];
  });
}

/** The first two lines are what a phone's notification shows. */
export function requestCard({ requestId, summary, createdAt, expiresAt }: PendingApproval): Composed {
  const { wallet, note, purchase, riskScore, riskReasons } = summary;
  const impact = priceImpactText(summary);
  const quoted = summary.message ? messageRows(summary.message).quoted : [];
  const worth = worthText(summary);
  const checked: Line[] = [
    [bold("🔔 Approval needed")],
    ...headlines(summary.expectedOutcome, summary.chainName),
    ...(worth ? [row("Worth", worth)] : []),
    ...summary.warnings.flatMap((warning): Line[] => [[], ["⚠️ ", ...prose(inertText(warning))]]),
    [],
    askerOf(summary),
    row("From", wallet.label ? `${wallet.label}, ${wallet.address}` : wallet.address),
    ...stepRows(summary),
    ...summary.balanceDiffs.map((diff) => row("Balance", change(diff))),
    ...summary.allowanceChanges.map((it) => row("Allowance", `${change(it)} for ${it.spender}`)),
    ...(summary.otherChanges ?? []).map((line) => row("Also", line)),
    ...(impact ? [row("Price impact", impact)] : []),
    ...costRows(summary),
    row("Risk", `${riskScore} of 100${riskReasons.length > 0 ? ` (${riskReasons.join("; ")})` : ""}`),
    ...summary.reasons.map((reason) => row("Why you are asked", reason)),
    ...(wasSimulated(summary) ? [row("Simulated with", summary.simulation)] : []),
    row("Expires", expiryOf({ createdAt, expiresAt })),
  ];
  const card = compose([
    ...checked.map((line) => named(line, summary)),
    ...unverified("URL", purchase?.url, 500),
    ...unverified("Description", purchase?.description, 300),
    ...quoted.flatMap(([name, text]) => unverified(name, text, 500)),
    ...unverified("The agent says", note, 300),
  ]);
  const approve = { text: "✅ Approve", callback_data: `approve:${requestId}` };
  const deny = { text: "❌ Deny", callback_data: `deny:${requestId}` };
  // Nobody can approve what they were not shown.
  const reply_markup = { inline_keyboard: [card.cut ? [deny] : [approve, deny]] };
  return { ...card, options: { ...card.options, reply_markup } };
}

function headingOf({ action, state, steps, summary, validUntil }: IntentView): string {
  const stopped = stoppedText({ action, state, steps });
  if (stopped) return `❌ ${stopped}`;
  if (summary?.message && state === "signed") return action === "eip3009" ? "⏳ Signed, not used yet" : "✅ Signed";
  if (action !== "x402" && !summary?.message) return HEADINGS[state];
  if (state === "expired" && validUntil !== undefined) return "⌛ Expired unused, nothing was paid";
  return PURCHASE_HEADINGS[state] ?? HEADINGS[state];
}

/** A card whose request is closed. `answer` says who answered and how. */
export function outcomeCard(view: IntentView, answer: string | undefined, explorerUrl?: string): Composed {
  const { state, summary, txHash, validUntil } = view;
  const explained = EXPLAINED.includes(state) || (state === "declined" && !answer);
  return compose([
    [bold(headingOf(view))],
    ...headlines(view.receipt?.description ?? view.description, summary?.chainName ?? `chain ${view.chainId}`).map(
      (line) => named(line, summary ?? {}),
    ),
    [],
    askerOf(view),
    ...(answer ? [prose(answer)] : []),
    ...(explained ? view.reasons.map((reason) => row("Reason", reason)) : []),
    ...governingKeys(view.violations).map((note) => row("Rule", note)),
    ...(state === "signed" && validUntil
      ? [row("Signature", `Usable until ${clockTime(validUntil)}. A freeze can't recall it.`)]
      : []),
    ...(txHash ? [row("Transaction", txHash)] : []),
    ...explorerLines(explorerUrl),
  ]);
}

/** What a tool of the catalogue said. */
export function resultLines({ outcome, text }: ToolResult<unknown>): Line[] {
  return text.split("\n").map((line, index) => (index === 0 ? [`${ICONS[outcome]} `, ...prose(line)] : prose(line)));
}

/** The same of an order, with its amounts rounded for reading. */
export function orderLines(result: ToolResult<IntentReport>): Line[] {
  const sentence = result.data?.description;
  if (!sentence) return resultLines(result);
  const text = result.text.replace(sentence, () => roundSentence(sentence));
  return [...resultLines({ ...result, text }), ...exactLines(sentence)];
}
