import { type Store, tables } from "@clavion/store";
import type { Role } from "@clavion/types/internal";
import type { ProofPurpose } from "@clavion/types/internal/api/auth";
import { onTestFinished } from "vitest";
import type { TestKey } from "./identities.js";

/** A bare JSON request to any node. */
export async function send(url: string, method: string, path: string, token?: string, body?: object) {
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(body && { "content-type": "application/json" }),
  };
  const reply = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
  return { status: reply.status, body: await reply.json() };
}

export async function challengeFrom(url: string, role: Role) {
  return (await send(url, "POST", "/v1/auth/challenge", undefined, { role })).body;
}

/** Gets a challenge, signs it and calls the route of that purpose. */
export async function present(url: string, key: TestKey, purpose: ProofPurpose, role: Role, fields: object = {}) {
  const proof = key.prove(purpose, role, await challengeFrom(url, role));
  return send(url, "POST", `/v1/auth/${purpose}`, undefined, { ...proof, ...fields });
}

/** An event stream that is open, and counted as such, until the test ends. */
export async function openStream(url: string, token: string) {
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const reply = await fetch(`${url}/v1/events`, {
    headers: { authorization: `Bearer ${token}` },
    signal: controller.signal,
  });
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  const stream = { text: (await reader.read()).value, ended: false, close: () => controller.abort() };
  (async () => {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) stream.text += chunk.value;
    stream.ended = true;
  })().catch(() => {});
  return stream;
}

/** Writes to the database as another program would: with no tag and no audit event. */
export function tamper(store: Store, query: (db) => { execute(): Promise<unknown> }) {
  return store.transaction((tx) => query(tables(tx)).execute());
}

export function rowsOf(store: Store, table: string) {
  return tables<Record<string, Record<string, unknown>>>(store).selectFrom(table).selectAll().execute();
}

/** The data of the audit events of that name, oldest first. */
export async function recorded(store: Store, event: string) {
  const rows = await rowsOf(store, "audit_events");
  return rows.filter((row) => row.event === event).map((row) => JSON.parse(row.data as string));
}
