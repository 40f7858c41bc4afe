// An intent's content, summary and description repeat each other and its row's ids, so they are stored as one
// compressed `body`. Rows from before that have none, and hold each in a column of its own.
import { IntegrityError } from "@clavion/store";
import type { Intent, Summary } from "@clavion/types/internal";
import type { Selectable } from "kysely";
import { abbreviate, compress, decompress, expand } from "../coding/text.js";
import type { IntentRecord, Outcome } from "./record.js";
import type { IntentTables } from "./tables.js";

type Row = Selectable<IntentTables["intents"]>;
type Texts = Pick<Row, "content" | "summary" | "description">;
type Ids = Pick<Row, "intent_key" | "client_id" | "wallet_id" | "payee">;
type Packed = Texts & Pick<Row, "body" | "content_length">;
export type Content = Pick<IntentRecord, "intent" | "built" | "pinned">;

/** Stored outcomes refer to these by position: add to the end, and change none. */
const OUTCOME_PHRASES = [
  '{"reasons":[],"receipt":{"blockNumber":"',
  '","gasUsed":"0","feeWei":"0',
  '","gasUsed":"',
  '","feeWei":"',
  '","paid":{"asset":"',
  '"},"received":{"asset":"',
  'ETH","symbol":"ETH","decimals":18,"listed":true,"amount":"',
  '","symbol":"USDC","decimals":6,"listed":true,"amount":"',
  ',"validUntil":',
  '{"reasons":[',
];

const MAX_RECENT = 256;
const MAX_RECENT_CHARACTERS = 8192;
/** A payment reads its row several times just after writing it. The key is the stored bytes, so none goes stale. */
const recentlyPacked = new Map<string, string>();

function remember(body: Buffer, text: string): void {
  if (text.length > MAX_RECENT_CHARACTERS) return;
  if (recentlyPacked.size >= MAX_RECENT) recentlyPacked.delete(recentlyPacked.keys().next().value as string);
  recentlyPacked.set(body.toString("latin1"), text);
}

/** As they stand inside a JSON string, so that an edited column can't break the JSON around it. */
function idPhrases({ intent_key, client_id, wallet_id, payee }: Ids): string[] {
  return [intent_key, client_id, wallet_id, payee].map((id) => JSON.stringify(id).slice(1, -1));
}

/** The columns that store these texts, in a row with these ids. */
export function packTexts({ content, summary, description }: Texts, ids: Ids): Packed {
  const text = abbreviate(`${content}\n${summary ?? ""}\n${JSON.stringify(description)}`, idPhrases(ids));
  const body = compress(text);
  remember(body, text);
  return { body, content_length: content.length, content: "", summary: null, description: "" };
}

/** The texts exactly as they were given, which is what a tag covers and a search reads. A column that is set wins. */
export function textsOf(row: Row): Texts {
  if (row.body === null) return row;
  try {
    const text = recentlyPacked.get(row.body.toString("latin1")) ?? decompress(row.body);
    const [content = "", summary = "", description = ""] = expand(text, idPhrases(row)).split("\n");
    return {
      content: row.content || content,
      summary: row.summary ?? (summary || null),
      description: row.description || JSON.parse(description),
    };
  } catch {
    throw new IntegrityError("intents", row.ref);
  }
}

function outcomePhrases({ action }: Intent): string[] {
  return [action.type === "x402" ? action.offer.asset : "", ...OUTCOME_PHRASES];
}

/** It changes with the state, so it stays out of the body. */
export function packOutcome(outcome: Outcome, intent: Intent): string {
  return abbreviate(JSON.stringify(outcome), outcomePhrases(intent));
}

export function readBody(row: Row): {
  content: Content;
  outcome: Outcome;
  summary: Summary | undefined;
  description: string;
} {
  const texts = textsOf(row);
  try {
    const content = JSON.parse(texts.content) as Content;
    return {
      content,
      outcome: JSON.parse(expand(row.outcome, outcomePhrases(content.intent))),
      summary: texts.summary === null ? undefined : JSON.parse(texts.summary),
      description: texts.description,
    };
  } catch {
    throw new IntegrityError("intents", row.ref);
  }
}
