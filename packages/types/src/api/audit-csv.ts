import { inertText } from "../text.js";
import type { AuditEvent } from "./audit.js";

/** Starts with a byte-order mark, without which Excel reads UTF-8 as a legacy code page. */
export const AUDIT_CSV_HEADER = "\uFEFFid,time,chain,seq,event,actor,role,intentId,intentRef,data,hash\r\n";

function cell(text: string): string {
  const inert = inertText(text, Number.POSITIVE_INFINITY);
  // A spreadsheet runs a cell that starts like a formula, quoted or not (CWE-1236).
  const plain = /^\s*[=+\-@＝＋－＠]/.test(inert) ? `'${inert}` : inert;
  return `"${plain.replaceAll('"', '""')}"`;
}

/** One RFC 4180 line, in which text stays text. */
export function auditCsvLine(event: AuditEvent): string {
  const { id, timestamp, chain, seq, actor, intentId, intentRef, data, hash } = event;
  const time = new Date(timestamp).toJSON() ?? String(timestamp);
  const cells = [id, time, chain, String(seq), event.event, actor.name, actor.role, intentId ?? "", intentRef ?? ""];
  return `${[...cells, JSON.stringify(data), hash].map(cell).join(",")}\r\n`;
}
