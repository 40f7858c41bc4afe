import type { AuditEntry } from "@clavion/audit";
import type { Tx } from "@clavion/store";
import type { AuthorizationRow } from "../services/authorizations/tables.js";
import type { IntentRecord } from "../services/intents/record.js";
import { intentEvent } from "../services/intents/trail.js";
import type { Request } from "./request.js";

/** The transaction in which a request is decided. It holds the rights lock and the wallet's. */
export interface Locked {
  readonly tx: Tx;
  readonly request: Request;
  readonly now: number;
  /** Its audit events so far. They are written with the intent. */
  readonly trail: AuditEntry[];
  /** The one that it has signed, if any. */
  authorization?: AuthorizationRow | undefined;
}

export function audit({ trail, now }: Locked, record: IntentRecord, event: string, data: object): void {
  trail.push(intentEvent(record, event, data, { at: now }));
}
