// What is signed is a transaction, a plan of several, an authorization or a message. All else in the pipeline is the same for each.
import { type AnyAssessment, stakeOf } from "@clavion/preflight";
import type { Reader, Tx } from "@clavion/store";
import type { IntentRef } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord, Outcome } from "../../services/intents/record.js";
import { whyBehindHeld } from "../../services/outbox/held.js";
import { whyNoNonce } from "../../services/outbox/hold-ups.js";
import { isPlan, wouldUndoAllowance } from "../../services/plans/turns.js";
import { wrongNonceReason } from "../denial.js";
import { signAuthorization, whyNotAuthorized } from "./authorization.js";
import type { Case, Signer } from "./form.js";
import { shortOfPromised } from "./in-flight.js";
import { signMessage, whyNoMessage } from "./message.js";
import { startPlan } from "./plan.js";
import { signTransaction } from "./transaction.js";

/** Why it would fail though its simulation passed, given what else the wallet has signed. */
export async function obstacleTo(
  reader: Reader,
  subject: Case<AnyAssessment>,
  ownPlan?: IntentRef,
): Promise<string | undefined> {
  const { assessment } = subject;
  if (assessment.signs === "message") return whyNoMessage(reader, { ...subject, assessment });
  const short = await shortOfPromised(reader, stakeOf(subject.intent), assessment, { now: subject.now, ownPlan });
  if (short) return short;
  if (assessment.signs === "authorization") return whyNotAuthorized(reader, { ...subject, assessment });
  if (await wouldUndoAllowance(reader, { ...subject, assessment })) {
    return "The router has since been given a greater allowance, which this plan's own would replace. Once that is mined, order the swap again.";
  }
  return (await whyBehindHeld(reader, subject.intent)) ?? whyNoNonce(reader, { ...subject, assessment });
}

/** What would sign it now, under the wallet's lock; or why it is denied. It changes nothing. */
export async function signerFor(
  daemon: Needs<"chains" | "outbox" | "vault">,
  tx: Tx,
  subject: IntentRecord & Case<AnyAssessment>,
): Promise<{ signer: Signer } | { refusal: Outcome }> {
  const { intent, assessment } = subject;
  if (assessment.signs === "authorization") {
    return { signer: () => signAuthorization(daemon, tx, { ...subject, assessment }) };
  }
  if (assessment.signs === "message") return { signer: () => signMessage(daemon, tx, { ...subject, assessment }) };
  const lane = { chainId: intent.chain.chainId, wallet: intent.wallet.address };
  const nonce = await daemon.outbox.nextNonce(tx, { ...lane, ...assessment.nonces });
  const wrongNonce = wrongNonceReason(subject, nonce);
  if (wrongNonce) return { refusal: { refusal: "wrong_nonce", reasons: [wrongNonce] } };
  const sign = isPlan(assessment) ? startPlan : signTransaction;
  return { signer: (basis) => sign(daemon, tx, { ...subject, assessment }, { ...basis, nonce }) };
}
