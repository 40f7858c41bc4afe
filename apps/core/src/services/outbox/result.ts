import { type Entry, listedTokens, wrappedCoinOf } from "@clavion/chain";
import { outlayOf, transactionKindOf } from "@clavion/preflight";
import type { Hex, Intent, Moved, TokenFacts } from "@clavion/types/internal";
import type { IntentView } from "@clavion/types/internal/api/intents";
import type { IntentRecord } from "../intents/record.js";

/** What a confirmed intent really moved. */
export type Result = Pick<NonNullable<IntentView["receipt"]>, "paid" | "received" | "description">;

const UNPROVEN = "The token logged nothing, so check on the chain that this took effect before you repeat it:";

function movedOf(token: TokenFacts, amount: string | undefined): Moved | undefined {
  return amount === undefined ? undefined : { ...token, amount };
}

/** What the router handed over of the token between two pools. */
function returnedBy({ chain, action }: Intent, { outcome }: Entry): Moved | undefined {
  const via = outlayOf(action).swap?.route?.via;
  if (!via) return undefined;
  const token = [...listedTokens(chain.chainId), wrappedCoinOf(chain.chainId)].find((it) => it?.asset === via.token);
  return token && movedOf(token, outcome?.received?.[via.token]);
}

export function resultOf(record: IntentRecord | undefined, entry: Entry): Result {
  const { outcome } = entry;
  if (!record?.summary || !outcome) return {};
  // What calls did is told of their plan as a whole.
  if (record.built.calls) return {};
  if (outcome.unproven) return { description: `${UNPROVEN} ${record.description}` };
  const { asset, assetOut = asset } = record.summary;
  const paid = movedOf(asset, outcome.paid);
  const received = movedOf(assetOut, outcome.received?.[assetOut.asset]);
  const { action } = record.intent;
  const returned = returnedBy(record.intent, entry);
  return {
    paid,
    received,
    description: paid && transactionKindOf(action).result(action, { paid, received, returned }),
  };
}

export const IGNORED = {
  transfer: "It was mined, but the token moved nothing: it returned false, or ignored the call. Only its fee was paid.",
  approve:
    "It was mined, but the token set no allowance: it returned false, or ignored the call. Only its fee was paid.",
};

/** Why a transaction is in its state, for people. */
export function reasonsOf({ outcome, problem, terms, nonce }: Entry): string[] {
  if (!outcome) return problem ? [problem] : [];
  if (outcome.state === "confirmed") return [];
  if (outcome.ignored) return [IGNORED[outcome.ignored]];
  if (outcome.state === "reverted") return ["It was mined, but reverted. Only its fee was paid."];
  if (outcome.by === "another_program") {
    return [`Another program with this wallet's key used nonce ${nonce}. Nothing was paid.`];
  }
  const cause = terms.cancelRequested
    ? "An operator cancelled it"
    : (terms.gaveWay ?? "It was not mined by its deadline, and was cancelled");
  return [`${cause}. Only the cancellation's fee was paid.`];
}

/** The mined hash, else that of the latest signature of the payment itself. */
export function hashOf({ outcome, terms }: Entry): Hex | undefined {
  return outcome?.hash ?? terms.attempts.findLast(({ kind }) => kind === "payment")?.hash;
}
