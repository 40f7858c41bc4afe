import type { Policy, Share } from "@clavion/policy";
import type { Approval } from "@clavion/policy/approvals";
import type { GrantId } from "@clavion/types/internal";
import type { AuthorizationRow } from "../../services/authorizations/tables.js";
import type { Submission } from "../../services/intents/record.js";
import type { Change } from "../../services/intents/storage.js";

/** An intent with what the chain said of it. */
export interface Case<Assessed> extends Submission {
  readonly assessment: Assessed;
  readonly policy: Policy;
  readonly now: number;
}

/** What a signature changes in its intent, and what the audit log is told of it. */
export interface Signature {
  readonly change: Omit<Change, "state">;
  readonly facts: object;
  readonly authorization?: AuthorizationRow;
}

/** What lets it be signed. */
export interface Basis {
  readonly approval: Approval | undefined;
  readonly grantId: GrantId | undefined;
  readonly shares: readonly Share[];
}

/** Signs, and stores the signature for whatever follows it. It runs in the transaction that charges the budgets. */
export type Signer = (basis: Basis) => Promise<Signature>;
