// A permit or a sign-in is handed to the caller, and is finished then: nothing of its charge is ever released.
import { settle } from "@clavion/policy";
import { kindOf, type MessageAssessment, messageOf, untimely } from "@clavion/preflight";
import type { Reader, Tx } from "@clavion/store";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord } from "../../services/intents/record.js";
import { addSignature, countSigned } from "../../services/messages/rows.js";
import type { Case, Signature } from "./form.js";

/** These cost their client nothing, so no budget bounds the disk that they take. */
const MAX_PER_DAY = 1000;
const DAY_MS = 24 * 3_600_000;

export async function whyNoMessage(
  reader: Reader,
  { client, intent, now }: Case<MessageAssessment>,
): Promise<string | undefined> {
  if ((await countSigned(reader, client.id, now - DAY_MS)) >= MAX_PER_DAY) {
    return `This client has had ${MAX_PER_DAY} permits and sign-ins signed in the last 24 hours, which is the limit. Try again once some are a day old.`;
  }
  return untimely(messageOf(intent), now);
}

export async function signMessage(
  { vault }: Needs<"vault">,
  tx: Tx,
  { ref, client, intent, assessment, now }: IntentRecord & Case<MessageAssessment>,
): Promise<Signature> {
  const message = messageOf(intent);
  const signature = await vault.signMessage(tx, intent.wallet.address, message);
  await addSignature(tx, vault, { ref, clientId: client.id, signature, now });
  const { blockTime } = assessment;
  await settle(tx, vault.rowKey, { ref, minedAt: Math.floor(now), blockTime, succeeded: true, feeWei: 0n });
  return { change: { final: true, validUntil: kindOf(message).message?.(message).validUntil }, facts: { message } };
}
