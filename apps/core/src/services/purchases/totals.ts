import { drafts, keep, type Read, type Tx, table, tables } from "@clavion/store";
import type { Offer } from "@clavion/types/internal";
import { NO_PURCHASES, standingOf } from "@clavion/types/internal/api/purchases";
import { sql } from "kysely";
import type { IntentRecord } from "../intents/record.js";
import { type PurchaseTables, TOTALS_KEY, type TotalsKey, type TotalsRow } from "./tables.js";

const EMPTY = { ...NO_PURCHASES, token_facts: null, paid_amount: "0", open_amount: "0", latest_id: 0, latest_at: 0 };

type Purchase = Pick<IntentRecord, "client" | "intent" | "walletId">;

interface Draft {
  readonly row: TotalsRow;
  /** The ref of the latest purchase that this transaction has added, whose id only the database knows. */
  latest: string | null;
}

const totalsByKey = table<TotalsRow>("purchase_totals").by(...TOTALS_KEY);
const saveTotals = keep("purchase_totals", (tx, { latest, ...row }: TotalsRow & Pick<Draft, "latest">) => {
  const { payee: _payee, client_id: _client, wallet_id: _wallet, chain_id: _chain, token: _token, ...figures } = row;
  const latest_id = sql<number>`coalesce((select id from intents where ref = ${latest}), ${row.latest_id})`;
  return tables<PurchaseTables>(tx)
    .insertInto("purchase_totals")
    .values({ ...row, latest_id })
    .onConflict((conflict) => conflict.columns(TOTALS_KEY).doUpdateSet({ ...figures, latest_id }));
});
const changing = drafts<Draft>((tx, { row, latest }) => saveTotals(tx, { ...row, latest }));

export function offerOf({ intent: { action } }: Pick<IntentRecord, "intent">): Offer | undefined {
  return action.type === "x402" ? action.offer : undefined;
}

function keyOf({ client, walletId }: Purchase, { payTo, chainId, asset }: Offer): TotalsKey {
  return { payee: payTo, client_id: client.id, wallet_id: walletId, chain_id: chainId, token: asset };
}

/** What `countPurchase` reads. */
export function purchaseReads(purchase: Purchase): Read[] {
  const offer = offerOf(purchase);
  return offer ? [totalsByKey.of(keyOf(purchase, offer))] : [];
}

async function draftOf(tx: Tx, key: TotalsKey): Promise<Draft> {
  const name = Object.values(key).join();
  const held = changing.get(tx, name);
  if (held) return held;
  const [stored] = await totalsByKey(tx, key);
  return changing.hold(tx, name, { row: { ...key, ...EMPTY, ...stored }, latest: null });
}

function add(row: TotalsRow, record: IntentRecord, amount: string, sign: 1 | -1): void {
  const standing = standingOf(record);
  row[standing] += sign;
  if (standing !== "paid" && standing !== "open") return;
  const column = `${standing}_amount` as const;
  row[column] = String(BigInt(row[column]) + BigInt(sign) * BigInt(amount));
}

/**
 * Keeps a payee's totals in step with a purchase that was just stored, under its wallet's lock. `before` is absent for
 * a new one. An id keeps its payee, token and amount for ever, so only its standing can have changed.
 */
export async function countPurchase(tx: Tx, before: IntentRecord | undefined, after: IntentRecord): Promise<void> {
  const offer = offerOf(after);
  if (!offer || (before && standingOf(before) === standingOf(after))) return;
  const draft = await draftOf(tx, keyOf(after, offer));
  const { row } = draft;
  if (before) {
    add(row, before, offer.amount, -1);
  } else {
    draft.latest = after.ref;
    row.latest_at = after.createdAt;
  }
  add(row, after, offer.amount, 1);
  if (after.summary) row.token_facts = JSON.stringify(after.summary.asset);
  changing.changed(tx, draft, ["purchase_totals"]);
}
