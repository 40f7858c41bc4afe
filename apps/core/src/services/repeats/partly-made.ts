import { outlayOf } from "@clavion/preflight";
import type { IntentRecord } from "../intents/record.js";

/** Of an order of calls: one has succeeded that is more than an allowance for another. Run again, it would be made twice. */
export function isPartlyMade({ intent, steps }: Partial<Pick<IntentRecord, "intent" | "steps">>): boolean {
  if (!intent || !steps) return false;
  const { parts = [] } = outlayOf(intent.action);
  return parts.some(({ step, servesCall }) => !servesCall && steps[step]?.state === "confirmed");
}
