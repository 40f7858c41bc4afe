import { findEntry, findSigned, highestRow } from "@clavion/chain";
import { outlayOf } from "@clavion/preflight";
import type { Reader, Tx } from "@clavion/store";
import type { Outlay } from "@clavion/types/internal";
import { closeIntent } from "../intents/close.js";
import type { IntentRecord } from "../intents/record.js";
import { isOpen, isSigned } from "../intents/states.js";
import { latestEntryId } from "../plans/rows.js";
import { touchingAllowance } from "./queries.js";
import { allowanceKeyOf } from "./terms.js";

// Payments add up, but an allowance replaces the one before it. So here the order of things matters.

function keyOfAllowanceSet({ intent }: IntentRecord): string | undefined {
  return outlayOf(intent.action).setsAllowance ? allowanceKeyOf(intent) : undefined;
}

/** An allowance, or an order of calls that are all allowances. */
export function onlyAllows({ setsAllowance, parts }: Outlay): boolean {
  return parts ? parts.every((part) => part.setsAllowance) : setsAllowance === true;
}

/** Which allowances a contract call changes can't be told from its data, so any later transaction may have. */
async function isFollowed(reader: Reader, { ref, state }: IntentRecord): Promise<boolean> {
  if (state !== "confirmed") return false;
  const last = await findEntry(reader, await latestEntryId(reader, ref));
  const highest = last && (await highestRow(reader, last));
  return last !== undefined && highest !== undefined && highest.nonce > last.nonce;
}

/** Whether something that follows this allowance sets it anew or draws on it, so that asking for it again is no repeat. */
export async function isOvertaken(reader: Reader, allowance: IntentRecord): Promise<boolean> {
  const outlay = outlayOf(allowance.intent.action);
  if (outlay.parts) return onlyAllows(outlay) && isFollowed(reader, allowance);
  const key = keyOfAllowanceSet(allowance);
  if (key === undefined || !(isOpen(allowance.state) || isSigned(allowance.state))) return false;
  const touching = await touchingAllowance(reader, key, allowance.createdAt);
  const madeLater = touching.slice(touching.findIndex(({ ref }) => ref === allowance.ref) + 1);
  if (madeLater.some((other) => isOpen(other.state) && keyOfAllowanceSet(other))) return true;

  const own = await findSigned(reader, allowance.ref);
  if (!own) return false;
  for (const other of touching.reverse()) {
    const signed = await findSigned(reader, other.ref);
    if (signed && signed.nonce > own.nonce) return true;
  }
  return false;
}

/**
 * Once an allowance is signed, the client's earlier ones that still wait would undo it if a person approved them late.
 * Call it in the signing transaction, after the record is stored.
 */
export async function cancelSuperseded(tx: Tx, signed: IntentRecord, now: number): Promise<void> {
  const key = keyOfAllowanceSet(signed);
  if (key === undefined) return;
  const reason = `The client has since set this allowance anew, with intent ${signed.intent.id}`;
  for (const earlier of await touchingAllowance(tx, key, now)) {
    if (earlier.ref === signed.ref) return;
    const waits = isOpen(earlier.state) && earlier.daemonSends;
    if (waits && earlier.client.id === signed.client.id && keyOfAllowanceSet(earlier)) {
      await closeIntent(tx, earlier, { state: "cancelled", actor: "daemon", reason }, now);
    }
  }
}
