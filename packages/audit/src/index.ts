export { type AuditEntry, appendAudit, auditRead } from "./append.js";
export { type Checkpointer, createCheckpointer } from "./checkpoints.js";
export { packEvents } from "./pack.js";
export { auditState, exportEvents, intentEvents, recentIntentEvents, searchEvents, UNREADABLE } from "./read.js";
export { migrations } from "./schema.js";
export { verifyAudit } from "./verify.js";
