// The stored form of packed events, which docs/audit.md describes. Stored blocks must stay readable for ever.
import { hash } from "node:crypto";
import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";
import { hashEvent } from "./chain.js";
import type { BlockRow, EventRow } from "./schema.js";

/** A block past either limit is not read. */
export const MAX_BLOCK_BYTES = 16 * 1024 * 1024;
const MAX_BLOCK_EVENTS = 1024;
/** A block ends with the event that takes it past this, and a larger event is not packed. */
export const BLOCK_CHARACTERS = 1_000_000;
/** How much of each hash is stored: enough to tell which event changed. The links between blocks are whole hashes. */
const CHECK_DIGITS = 8;
const LINES_PER_EVENT = 3;
const LINE_FEED = 0x0a;
const COMPRESSION = { params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 19 } };

/** An event without its links, which cost a hash each to restore. */
export type EventContent = Omit<EventRow, "prev" | "hash">;

interface PackedEvent {
  readonly content: EventContent;
  /** Null where it is the hash of the chain's last event in this block. */
  readonly prev: string | null;
  readonly check: string;
}

const isText = (value: unknown): value is string => typeof value === "string";
const isTextOrNull = (value: unknown): value is string | null => value === null || isText(value);
/** Small enough that the difference of two is exact. */
const isCount = (value: unknown): value is number => Number.isInteger(value) && Math.abs(value as number) < 2 ** 52;

function isWellTyped(event: EventContent): boolean {
  return (
    [event.id, event.seq, event.at].every(isCount) &&
    [event.chain, event.event, event.actor, event.data].every(isText) &&
    [event.intent_id, event.intent_ref].every(isTextOrNull)
  );
}

export function charactersOf(row: EventRow): number {
  const fields = [row.chain, row.event, row.actor, row.intent_id, row.intent_ref, row.data, row.prev];
  return fields.reduce((sum, field) => sum + (field?.length ?? 0), 0);
}

/** A row that does not match its hash is evidence, which computing the hash again would destroy. */
export function isPackable(row: EventRow): boolean {
  if (!isWellTyped(row) || !isText(row.prev) || charactersOf(row) > BLOCK_CHARACTERS) return false;
  return !row.actor.includes("\n") && !row.data.includes("\n") && hashEvent(row) === row.hash;
}

export function isSameEvent(a: EventRow, b: EventRow): boolean {
  return (Object.keys(a) as (keyof EventRow)[]).every((field) => a[field] === b[field]);
}

/** What an intent's blocks are filed under. Refs that share a key cost a reader one more block. */
export function refKey(ref: string): number {
  return Number.parseInt(hash("sha256", ref).slice(0, 8), 16) | 0;
}

/** What a block of these events is filed under: its intents, and its last event of each chain. */
export function indexOf(rows: readonly EventRow[]): { keys: number[]; ends: EventRow[] } {
  const refs = new Set(rows.map((row) => row.intent_ref).filter(isText));
  return {
    keys: [...new Set([...refs].map(refKey))],
    ends: [...new Map(rows.map((row) => [row.chain, row])).values()],
  };
}

/** Compresses packable rows, in the order of their ids, off the main thread. */
export function encodeBlock(rows: readonly EventRow[]): Promise<Buffer> {
  const lastOfChain = new Map<string, EventRow>();
  let last = { id: 0, at: 0 };
  let text = "";
  for (const row of rows) {
    const before = lastOfChain.get(row.chain);
    const header = [
      row.hash.slice(0, CHECK_DIGITS),
      row.at - last.at,
      row.id - last.id,
      row.seq - (before?.seq ?? 0),
      row.prev === before?.hash ? null : row.prev,
      row.chain,
      row.intent_id,
      row.intent_ref,
      row.event,
    ];
    text += `${JSON.stringify(header)}\n${row.actor}\n${row.data}\n`;
    lastOfChain.set(row.chain, row);
    last = row;
  }
  return promisify(brotliCompress)(text, COMPRESSION);
}

/** One by one: a string of the whole block is too large for V8 to collect soon, and a long walk would heap them up. */
function linesOf(bytes: Buffer): string[] {
  const lines: string[] = [];
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(LINE_FEED, start);
    if (end === -1 || lines.length === MAX_BLOCK_EVENTS * LINES_PER_EVENT) throw new Error("It does not end in time");
    lines.push(bytes.toString("utf8", start, end));
    start = end + 1;
  }
  return lines;
}

function parseEvents(bytes: Buffer, block: BlockRow): PackedEvent[] {
  const lines = linesOf(bytes);
  if (lines.length % LINES_PER_EVENT !== 0) throw new Error("It has lines too many or too few");
  const events: PackedEvent[] = [];
  const seqs = new Map<string, number>();
  let last = { id: 0, at: 0 };
  for (let line = 0; line < lines.length; line += LINES_PER_EVENT) {
    const [header, actor, data] = lines.slice(line, line + LINES_PER_EVENT) as [string, string, string];
    const [check, atStep, idStep, seqStep, prev, chain, intentId, intentRef, event] = JSON.parse(header);
    const content: EventContent = {
      id: last.id + idStep,
      chain,
      seq: (seqs.get(chain) ?? 0) + seqStep,
      at: last.at + atStep,
      event,
      actor,
      intent_id: intentId,
      intent_ref: intentRef,
      data,
    };
    if (!isWellTyped(content) || !isTextOrNull(prev) || check.length !== CHECK_DIGITS || !isText(check)) {
      throw new Error("An event is malformed");
    }
    if (content.id <= last.id || content.id < block.first_id || content.id > block.last_id) {
      throw new Error("An event is out of place");
    }
    events.push({ content, prev, check });
    seqs.set(chain, content.seq);
    last = content;
  }
  return events;
}

function restoreLinks(events: readonly PackedEvent[]): EventRow[] {
  const hashes = new Map<string, string>();
  return events.map(({ content, prev, check }) => {
    const row = Object.assign(content, { prev: prev ?? hashes.get(content.chain) ?? "", hash: check });
    const computed = hashEvent(row);
    // An event that was changed keeps the stump of its old hash, so that it never looks sound.
    if (computed.startsWith(check)) row.hash = computed;
    hashes.set(row.chain, row.hash);
    return row;
  });
}

/** The events of a block that are `wanted`, oldest first, or `undefined` if it is damaged or too large. */
export async function decodeBlock(
  block: BlockRow,
  wanted: (event: EventContent) => boolean = () => true,
): Promise<EventRow[] | undefined> {
  let events: PackedEvent[];
  try {
    const options = { maxOutputLength: MAX_BLOCK_BYTES, chunkSize: 128 * 1024 };
    events = parseEvents(await promisify(brotliDecompress)(block.body, options), block);
  } catch {
    return undefined;
  }
  return events.some(({ content }) => wanted(content)) ? restoreLinks(events).filter(wanted) : [];
}
