import { IntegrityError, type Reader, readAhead } from "@clavion/store";
import type { Hex, IntentRef } from "@clavion/types/internal";
import type { OutboxContext } from "./context.js";
import { entryRead, findEntry, isAbandoned } from "./entry.js";

export type HandOver = { readonly hash: Hex } & (
  | { readonly raw: Hex; readonly withheld?: undefined }
  | { readonly raw?: undefined; readonly withheld: { readonly why: string; readonly forGood: boolean } }
);

const FROZEN =
  "It is signed, but payments are frozen, so its bytes are held. Don't pay again: it is sent once an operator lifts the freeze, or cancelled at its deadline.";
const ABANDONED =
  "It was cancelled or is past its deadline, so it is no longer sent. A node that has it may still mine it: don't pay again until its intent is final.";
const REPLACED = "Its nonce went to a cancellation or to another transaction, so nothing was paid.";

/** A reader that has the entry, and whether payments are frozen, from one statement. */
export function readToSend({ store, hooks }: OutboxContext, id: string): Promise<Reader> {
  return readAhead(store, [entryRead(id), ...(hooks.readsToBroadcast ?? [])]);
}

/** Whoever has signed bytes can broadcast them, past any freeze or cancellation. Mined ones are public anyway. */
export async function handOver(context: OutboxContext, ref: IntentRef): Promise<HandOver> {
  const { hooks, clock } = context;
  const reader = await readToSend(context, ref);
  const entry = await findEntry(reader, ref);
  if (!entry) throw new IntegrityError("outbox", ref);
  const { hash, raw } = entry.terms.attempts[0];
  if (entry.outcome?.by === "payment") return { hash, raw };
  if (entry.outcome) return { hash, withheld: { why: REPLACED, forGood: true } };
  if (isAbandoned(entry, clock())) return { hash, withheld: { why: ABANDONED, forGood: true } };
  if (!(await hooks.mayBroadcast(reader))) return { hash, withheld: { why: FROZEN, forGood: false } };
  return { hash, raw };
}
