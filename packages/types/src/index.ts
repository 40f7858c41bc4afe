export { formatAmount, parseAmount } from "./amount.js";
export type { PendingApproval } from "./api/approvals.js";
export type { DaemonEvent } from "./api/events.js";
export type { IntentState, IntentView } from "./api/intents.js";
export type { OrderInput } from "./api/orders.js";
export type { Summary } from "./effects.js";
export type { ErrorCode } from "./errors.js";
export { type PolicyDecision, type TxAction, type TxIntent, txIntentSchema } from "./intent.js";
