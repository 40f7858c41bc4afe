import * as z from "zod";
import { governingKeys } from "../api/governing-keys.js";
import { type IntentState, type IntentView, intentStateSchema, intentsApi, stoppedText } from "../api/intents.js";
import { type AllowanceNeeded, allowanceNeededSchema, type OrderInput, ordersApi } from "../api/orders.js";
import { ISCLError } from "../client/error.js";
import { call as request } from "../client/internal.js";
import { inWholeUnits, priceImpactText } from "../effects.js";
import { inertText } from "../text.js";
import type { Call, ToolResult } from "./tool.js";

/** Long enough for someone who is at the console. Anyone else first needs the agent to tell them. */
export const PERSON_WAIT_SECONDS = 10;
const MAX_REASONS = 10;

const movedSchema = z.object({ asset: z.string(), symbol: z.string(), amount: z.string().describe("Whole units") });

export const intentReportSchema = z.object({
  status: z
    .enum(["confirmed", "pending", "denied", "declined", "expired", "cancelled", "reverted", "replaced"])
    .describe("Only confirmed means that it happened"),
  id: z.string(),
  state: intentStateSchema.describe("The exact step, such as awaiting_approval or broadcast"),
  description: z.string(),
  reasons: z.array(z.string()),
  warnings: z.array(z.string()),
  wallet: z.string(),
  chainId: z.int(),
  repeat: z.boolean().describe("This is an earlier, identical order: nothing new was submitted"),
  expiresAt: z.string().optional().describe("While it waits for a person: when it lapses, in UTC"),
  txHash: z.string().optional(),
  paid: movedSchema.optional().describe("What really left the wallet, beside the fee"),
  received: movedSchema.optional().describe("What really reached the recipient, or the wallet from a swap"),
  priceImpactBps: z.int().optional(),
  allowanceNeeded: allowanceNeededSchema.optional(),
});
export type IntentReport = z.output<typeof intentReportSchema>;

type Placed = IntentView & { repeat?: boolean; allowanceNeeded?: AllowanceNeeded | undefined };

const WORDING: Readonly<Record<IntentState, readonly [IntentReport["status"], string]>> = {
  received: ["pending", "Pending, not sent yet"],
  awaiting_approval: ["pending", "Pending a person's approval, not sent yet"],
  approved: ["pending", "Pending, approved but not sent yet"],
  signed: ["pending", "Pending, signed but not sent yet"],
  broadcast: ["pending", "Pending, sent but not mined yet"],
  confirmed: ["confirmed", "Confirmed"],
  denied: ["denied", "Denied, nothing was sent"],
  declined: ["declined", "Declined by a person, nothing was sent"],
  expired: ["expired", "Expired, nothing was sent"],
  cancelled: ["cancelled", "Cancelled, nothing was sent"],
  reverted: ["reverted", "Reverted on the chain, only the fee was spent"],
  replaced: ["replaced", "Replaced by another transaction, so it did not happen"],
};

/** A purchase is no transaction: the agent hands its signature to the seller, who may collect it. */
const PURCHASE_HEADINGS: Partial<Record<IntentState, string>> = {
  signed: "Signed, and the seller can collect it, but it is not on the chain yet",
  expired: "Expired, nothing was paid",
};

/** Reasons and warnings can quote a contract. */
export function boundedLines(lines: readonly string[]): string[] {
  return lines.slice(0, MAX_REASONS).map((line) => inertText(line, 500));
}

export function allowanceAdvice(
  needed: AllowanceNeeded,
  { wallet, chainId }: { wallet: string; chainId: number },
): string {
  const args = JSON.stringify({ ...needed, wallet, chain: String(chainId) });
  return `The swap needs an allowance first. Call clavion_allow with ${args}, and once that is confirmed, ask for the swap again.`;
}

function purchaseAdvice({ state }: IntentReport): string {
  const finish = "call clavion_fetch again with exactly the same arguments, which does not pay twice";
  if (state === "signed") return `If you don't have the seller's answer yet, ${finish}.`;
  return `Tell the user that it needs approval in Clavion. Soon after they approve, ${finish}. Nothing is fetched until then.`;
}

function adviceFor(report: IntentReport, isPurchase: boolean): string | undefined {
  const { status, state, id, repeat, allowanceNeeded } = report;
  if (allowanceNeeded) return allowanceAdvice(allowanceNeeded, report);
  if (status === "declined") return "Tell the user. Do not ask again, or try another way, unless they say so.";
  if (status === "denied") return "Tell the user why. Do not split or reroute it to get around a limit.";
  const second = `Only if the user wants a second one as well, call again with inAdditionTo: "${id}".`;
  if (status !== "pending") return repeat && status === "confirmed" ? second : undefined;
  if (isPurchase) return purchaseAdvice(report);
  const waiting =
    state === "awaiting_approval"
      ? "Tell the user that it needs approval in Clavion, which then sends it without you."
      : "Clavion follows it to the end without you.";
  return `${waiting} Do not order it again: clavion_status with this id gives the outcome.${repeat ? ` ${second}` : ""}`;
}

/** A permit or a sign-in ends with its signature. */
function isHandedOver({ state, final }: Placed): boolean {
  return state === "signed" && final;
}

function headingOf(view: Placed): string {
  const { state, summary } = view;
  if (isHandedOver(view)) return "Signed, for the program that asked";
  const stopped = stoppedText(view);
  if (stopped) return stopped;
  const [, usual] = WORDING[state];
  return summary?.purchase || summary?.message ? (PURCHASE_HEADINGS[state] ?? usual) : usual;
}

/** An intent as a tool reports it. */
export function reportIntent(view: Placed): ToolResult<IntentReport> {
  const { id, state, wallet, chainId, txHash, repeat = false, allowanceNeeded } = view;
  const isPurchase = view.summary?.purchase !== undefined;
  const [status] = WORDING[isHandedOver(view) ? "confirmed" : state];
  const heading = headingOf(view);
  const description = inertText(view.receipt?.description ?? view.description, 500);
  const reasons = boundedLines(view.reasons);
  const warnings = boundedLines(view.summary?.warnings ?? []);
  const lapses = state === "awaiting_approval" ? view.expiresAt : undefined;
  const expiresAt = lapses === undefined ? undefined : new Date(lapses).toISOString().replace(/\.\d+/, "");
  const data = {
    status,
    id,
    state,
    description,
    reasons,
    warnings,
    wallet,
    chainId,
    repeat,
    expiresAt,
    txHash,
    paid: inWholeUnits(view.receipt?.paid),
    received: inWholeUnits(view.receipt?.received),
    priceImpactBps: view.summary?.priceImpactBps,
    allowanceNeeded,
  };
  const impact = view.summary && priceImpactText(view.summary);
  const lines = [
    ...(repeat ? ["This repeats an earlier order, so nothing new was submitted. The earlier one:"] : []),
    `${heading}: ${description} on ${view.summary?.chainName ?? `chain ${chainId}`}.`,
    ...reasons.map((reason) => `Reason: ${reason}`),
    ...boundedLines(governingKeys(view.violations)),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(impact ? [`Price impact: ${impact}`] : []),
    ...(expiresAt ? [`Waits until: ${expiresAt}`] : []),
    ...(txHash ? [`Transaction: ${txHash}`] : []),
    `Id: ${id}`,
  ];
  const outcome = status === "confirmed" ? "done" : status === "pending" ? "pending" : "failed";
  return { outcome, text: lines.join("\n"), advice: adviceFor(data, isPurchase), data };
}

export function readIntent(call: Call, id: string, wait: number): Promise<IntentView> {
  return request(call.client, intentsApi.get, { params: { id }, query: { wait } }, call.bounded());
}

/** Places an order, and gives it what is left of the wait to come to an outcome. */
export async function placeOrder(call: Call, order: OrderInput): Promise<ToolResult<IntentReport>> {
  const body = { ...order, source: call.source, idempotencyKey: call.idempotencyKey };
  const placed = await request(call.client, ordersApi.place, { body }, call.bounded());
  const wait = Math.min(call.secondsLeft(), placed.state === "awaiting_approval" ? PERSON_WAIT_SECONDS : Infinity);
  if (WORDING[placed.state][0] !== "pending" || wait === 0) return reportIntent(placed);
  try {
    return reportIntent({ ...(await readIntent(call, placed.id, wait)), repeat: placed.repeat });
  } catch (error) {
    if (!(error instanceof ISCLError)) throw error;
    // The order stands, so this must not read as a failure.
    const report = reportIntent(placed);
    return { ...report, text: `${report.text}\nIts later state could not be read: ${error.message}` };
  }
}
