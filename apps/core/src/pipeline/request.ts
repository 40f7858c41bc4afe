import type { Wallet } from "@clavion/signer";
import type { AuthorizationRow } from "../services/authorizations/tables.js";
import type { IntentRecord, Submission } from "../services/intents/record.js";

/** The parts of the daemon that it takes to carry an intent through. */
export type PipelinePart = "chains" | "clock" | "outbox" | "policy" | "proposers" | "refusals" | "store" | "vault";

/** How far an entrance wants an intent taken. */
export interface Instructions {
  /** A person is asked if need be. Otherwise their approval counts only with its `approvalToken`. */
  readonly asks: boolean;
  /** It is signed now if it may be. Otherwise it stops at `approved`. */
  readonly signs: boolean;
  /** The daemon signs and sends it as soon as a person approves. Otherwise the client does, with sign-and-send. */
  readonly daemonSends: boolean;
  /** No caller is present, so only an intent that is stored as approved goes on. */
  readonly resumes: boolean;
  readonly approvalToken?: string | undefined;
}

export const SEND: Instructions = { asks: true, signs: true, daemonSends: true, resumes: false };
export const RESUME: Instructions = { ...SEND, resumes: true };
export const DECIDE_ONLY: Instructions = { asks: true, signs: false, daemonSends: false, resumes: false };

export function signNow(approvalToken: string | undefined): Instructions {
  return { asks: false, signs: true, daemonSends: false, resumes: false, approvalToken };
}

/** One call to the pipeline, for a wallet that was shared with the client when the call came. */
export interface Request {
  readonly submission: Submission;
  readonly wallet: Wallet;
  readonly instructions: Instructions;
}

export interface Progress {
  readonly record: IntentRecord;
  /** False where the call found the intent as far on as it could take it. */
  readonly moved: boolean;
  /** The one that this call signed, if any. */
  readonly authorization?: AuthorizationRow | undefined;
}
