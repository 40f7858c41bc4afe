import { buildSignable, kindOf, outlayOf, type Signable } from "@clavion/preflight";
import type { Intent, Stake } from "@clavion/types/internal";
import type { IntentRecord, Submission } from "../services/intents/record.js";

/** What would be signed, and the most that can leave. */
export interface Plan extends Stake, Pick<Submission, "pinned"> {
  readonly built: Signable;
  /** The intent as it was stored when this was planned. */
  readonly stored: IntentRecord | undefined;
}

/** Otherwise what is signed is handed to the caller. */
export function signsTransactions({ action }: Intent): boolean {
  return ["transaction", "calls"].includes(kindOf(action).signs);
}

/** What was approved is never built anew. */
export function planFor(submission: Submission, stored?: IntentRecord): Plan {
  const { intent, pinned, built } = stored?.state === "approved" ? stored : submission;
  return { intent, outlay: outlayOf(intent.action), built: built ?? buildSignable(intent), pinned, stored };
}
