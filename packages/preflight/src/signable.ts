import type { Intent } from "@clavion/types/internal";
import { kindOf } from "./actions/index.js";
import type { Assessment } from "./assessment.js";
import { type AuthorizationAssessment, buildAuthorization } from "./authorization/assess.js";
import { buildCalls } from "./calls/build.js";
import { buildMessage, type MessageAssessment } from "./messages/assess.js";
import type { BuiltAuthorization } from "./observed.js";
import { type Built, buildTransaction } from "./transaction.js";

/** What would be signed for an intent. Plain JSON, to be stored with it. */
export type Signable = Built | BuiltAuthorization;
export type AnyAssessment = Assessment | AuthorizationAssessment | MessageAssessment;

export function buildSignable(intent: Intent): Signable {
  if (kindOf(intent.action).signs === "authorization") return buildAuthorization(intent);
  if (kindOf(intent.action).signs === "message") return buildMessage(intent);
  if (kindOf(intent.action).signs === "calls") return buildCalls(intent);
  const built = buildTransaction(intent);
  return intent.mayAddSteps ? { ...built, provisional: true } : built;
}
