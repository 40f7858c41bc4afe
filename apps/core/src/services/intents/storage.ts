import { IntegrityError, type Read, type Reader, type RowKey, type Tx, table, tables } from "@clavion/store";
import type { Hex, IntentRef, PrincipalId, RequestId, WalletId } from "@clavion/types/internal";
import type { IntentState } from "@clavion/types/internal/api/intents";
import type { Selectable, SelectQueryBuilder } from "kysely";
import { publish } from "../events/publish.js";
import { countPurchase, offerOf } from "../purchases/totals.js";
import { allowanceKeyOf } from "../repeats/terms.js";
import { type Content, packOutcome, packTexts, readBody, textsOf } from "./body.js";
import { type IntentRecord, isAuthorized, type Outcome, ownerOf } from "./record.js";
import { AUTHORIZED_TRANSITIONS, isClosed, isOpen, TRANSITIONS } from "./states.js";
import type { IntentTables } from "./tables.js";

type Row = Selectable<IntentTables["intents"]>;

export function select(reader: Reader): SelectQueryBuilder<IntentTables, "intents", Row> {
  return tables<IntentTables>(reader).selectFrom("intents").selectAll();
}

const intents = table<Row, Omit<Row, "id">>("intents", { binary: ["body"] });
const rowByRef = intents.by("ref");
const rowByKey = intents.by("client_id", "intent_key");

/** What `findIntent` reads. */
export function intentRead(ref: string): Read {
  return rowByRef.of({ ref });
}

/** What `findByKey` reads. */
export function intentKeyRead(clientId: PrincipalId, intentId: string): Read {
  return rowByKey.of({ client_id: clientId, intent_key: intentId.toLowerCase() });
}

export function fromRow(row: Row): IntentRecord {
  const { content, outcome, summary, description } = readBody(row);
  return {
    ...content,
    ...outcome,
    ref: row.ref as IntentRef,
    client: {
      id: row.client_id as PrincipalId,
      role: content.intent.byOperator ? "operator" : "client",
      name: row.client_name,
    },
    walletId: row.wallet_id as WalletId,
    skill: row.skill ?? undefined,
    repeatKey: row.repeat_key ?? undefined,
    daemonSends: row.daemon_sends === 1,
    state: row.state,
    final: row.final === 1,
    description,
    summary,
    requestId: (row.request_id ?? undefined) as RequestId | undefined,
    txHash: (row.tx_hash ?? undefined) as Hex | undefined,
    expiresAt: row.expires_at ?? undefined,
    createdAt: row.created_at,
    updatedAt: row.updated_at,
  };
}

type Tagged = Pick<Row, "ref" | "client_id" | "wallet_id" | "skill" | "content" | "daemon_sends" | "request_id">;

/** The daemon may sign an open intent with no caller present, so its row is authenticated until it closes. */
function tagged(row: Tagged): (string | number | null)[] {
  return [row.ref, row.client_id, row.wallet_id, row.skill, row.content, row.daemon_sends, row.request_id];
}

/** For showing and for closing. Only `findByKey` gives a record that may be signed. */
export async function findIntent(reader: Reader, ref: string): Promise<IntentRecord | undefined> {
  const [row] = await rowByRef(reader, { ref });
  return row && fromRow(row);
}

/** For a `ref` that another table holds. */
export async function getIntent(reader: Reader, ref: string): Promise<IntentRecord> {
  const record = await findIntent(reader, ref);
  if (!record) throw new IntegrityError("intents", ref);
  return record;
}

export async function findByKey(
  reader: Reader,
  rowKey: RowKey,
  clientId: PrincipalId,
  intentId: string,
): Promise<IntentRecord | undefined> {
  const [row] = await rowByKey(reader, { client_id: clientId, intent_key: intentId.toLowerCase() });
  if (row && isOpen(row.state) && rowKey.available()) {
    const fields = tagged({ ...row, content: textsOf(row).content });
    if (!rowKey.verify("intents", fields, row.tag)) throw new IntegrityError("intents", row.ref);
  }
  return row && fromRow(row);
}

/** Those that wait for a person or for their signature. */
export async function openIntents(
  reader: Reader,
  filter: { dueBy?: number; toSend?: boolean } = {},
): Promise<IntentRecord[]> {
  let query = select(reader).where("expires_at", "<=", filter.dueBy ?? Number.MAX_SAFE_INTEGER);
  if (filter.toSend) query = query.where("state", "=", "approved").where("daemon_sends", "=", 1);
  return (await query.orderBy("expires_at").execute()).map(fromRow);
}

export interface Change extends Partial<Outcome> {
  readonly state: IntentState;
  /** For a mined intent: at confirmation depth. */
  readonly final?: boolean | undefined;
  readonly txHash?: Hex | undefined;
  /** Needed by, and kept only for, the open states. */
  readonly expiresAt?: number | undefined;
}

/** The record after a change, not yet stored. It throws if the state machine has no such step. */
export function changed(record: IntentRecord, change: Change, now: number): IntentRecord {
  const { state, reasons = [], refusal, violations, receipt } = change;
  const transitions = isAuthorized(record) ? AUTHORIZED_TRANSITIONS : TRANSITIONS;
  if (!transitions[record.state]?.includes(state)) {
    throw new Error(`An intent can't go from ${record.state} to ${state}`);
  }
  return {
    ...record,
    state,
    reasons,
    refusal,
    violations,
    receipt,
    final: isClosed(state) || change.final === true,
    // An authorization has a hash only while the chain shows its use.
    txHash: change.txHash ?? (isAuthorized(record) ? undefined : record.txHash),
    steps: change.steps,
    validUntil: record.validUntil ?? change.validUntil,
    expiresAt: isOpen(state) ? change.expiresAt : undefined,
    updatedAt: now,
  };
}

function stateColumns(
  record: IntentRecord,
): Pick<Row, "state" | "final" | "outcome" | "tx_hash" | "expires_at" | "updated_at"> {
  const { reasons, refusal, violations, receipt, steps, validUntil } = record;
  return {
    state: record.state,
    final: Number(record.final),
    outcome: packOutcome({ reasons, refusal, violations, receipt, steps, validUntil }, record.intent),
    tx_hash: record.txHash ?? null,
    expires_at: record.expiresAt ?? null,
    updated_at: record.updatedAt,
  };
}

async function announce(tx: Tx, record: IntentRecord): Promise<void> {
  const { ref, intent, state, final } = record;
  await publish(tx, { type: "intent", intentId: intent.id, intentRef: ref, state, final }, ownerOf(record));
}

/** Stores the whole record, under its wallet's lock. `isNew` must say whether `findByKey` found none under that lock. */
export async function saveIntent(tx: Tx, rowKey: RowKey, record: IntentRecord, isNew: boolean): Promise<void> {
  const { ref, client, intent, built, pinned } = record;
  const fields: Tagged = {
    ref,
    client_id: client.id,
    wallet_id: record.walletId,
    skill: record.skill ?? null,
    content: JSON.stringify({ intent, built, pinned } satisfies Content),
    daemon_sends: Number(record.daemonSends),
    request_id: record.requestId ?? null,
  };
  const fixed = {
    client_name: client.name,
    intent_key: intent.id.toLowerCase(),
    repeat_key: record.repeatKey ?? null,
    allowance_key: allowanceKeyOf(intent) ?? null,
    payee: offerOf(record)?.payTo ?? "",
    created_at: record.createdAt,
  };
  const summary = record.summary ? JSON.stringify(record.summary) : null;
  const row = {
    ...fields,
    ...stateColumns(record),
    ...packTexts({ content: fields.content, summary, description: record.description }, { ...fields, ...fixed }),
    tag: isOpen(record.state) ? rowKey.tag("intents", tagged(fields)) : null,
  };
  const earlierPurchase = !isNew && offerOf(record) ? await getIntent(tx, ref) : undefined;
  if (isNew) intents.insert(tx, { ...row, ...fixed });
  else intents.update(tx, { ref }, { ...row, ref: undefined });
  await countPurchase(tx, earlierPurchase, record);
  await announce(tx, record);
}

/** Changes only the state of a record that was read under its wallet's lock. It works while the vault is sealed. */
export async function moveIntent(tx: Tx, record: IntentRecord, change: Change, now: number): Promise<IntentRecord> {
  const next = changed(record, change, now);
  intents.update(tx, { ref: record.ref }, { ...stateColumns(next), ...(!isOpen(next.state) && { tag: null }) });
  await countPurchase(tx, record, next);
  await announce(tx, next);
  return next;
}
