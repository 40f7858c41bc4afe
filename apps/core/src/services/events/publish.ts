import { type Reader, type Store, type Tx, table, tables } from "@clavion/store";
import type { PrincipalId, WalletId } from "@clavion/types/internal";
import type { DaemonEvent } from "@clavion/types/internal/api/events";
import type { EventTables } from "./tables.js";

const CHANNEL = "events";
const KEPT_MS = 60 * 60_000;
/** On PostgreSQL an event can commit after one with a higher id, but not later than a transaction can last. */
const REORDERING_MS = 10_000;
const MAX_REPLAY = 5000;

/** The one client that may see an event, for as long as it may use the wallet. */
export interface Owner {
  readonly clientId: PrincipalId;
  readonly walletId: WalletId;
  /** Then only operators hear of it. */
  readonly isOperator?: true | undefined;
}

export interface Notice {
  readonly id: number;
  readonly event: DaemonEvent;
  readonly owner?: Owner;
}

const events = table<{ at: number; notice: string }>("events", { returnsIds: true });

/** Stores an event and, on commit, tells every node. */
export async function publish(tx: Tx, event: DaemonEvent, owner?: Owner): Promise<void> {
  const notice = JSON.stringify({ event, owner });
  const stored = events.insert(tx, { at: Date.now(), notice });
  tx.notify(CHANNEL, () => `{"id":${stored.id},${notice.slice(1)}`);
}

/** `undefined` means that some events may have been missed. */
export type NoticeListener = (notice: Notice | undefined) => void;

export interface Events {
  /** Every event of every node. */
  on(listener: NoticeListener): () => void;
  /** The events of one intent. */
  onIntent(ref: string, listener: NoticeListener): () => void;
}

export function createEvents(store: Store): Events {
  const ALL = "*";
  const listeners = new Map<string, Set<NoticeListener>>();
  store.subscribe(CHANNEL, (payload) => {
    const notice = payload === undefined ? undefined : (JSON.parse(payload) as Notice);
    const keys = notice ? [ALL, "intentRef" in notice.event ? notice.event.intentRef : ""] : [...listeners.keys()];
    for (const key of keys) for (const listener of [...(listeners.get(key) ?? [])]) listener(notice);
  });
  function listen(key: string, listener: NoticeListener): () => void {
    listeners.set(key, (listeners.get(key) ?? new Set()).add(listener));
    return () => {
      const group = listeners.get(key);
      if (group?.delete(listener) && group.size === 0) listeners.delete(key);
    };
  }
  return { on: (listener) => listen(ALL, listener), onIntent: listen };
}

/** What may have followed the event `lastId`, or `undefined` if that is no longer all known. */
export async function noticesAfter(reader: Reader, lastId: number): Promise<Notice[] | undefined> {
  const stored = tables<EventTables>(reader).selectFrom("events");
  const last = await stored.select("at").where("id", "=", lastId).executeTakeFirst();
  if (!last) return undefined;
  const following =
    reader.dialect === "sqlite"
      ? stored.where("id", ">", lastId)
      : stored.where("at", ">=", last.at - REORDERING_MS).where("id", "!=", lastId);
  const rows = await following
    .select(["id", "notice"])
    .orderBy("id")
    .limit(MAX_REPLAY + 1)
    .execute();
  return rows.length > MAX_REPLAY ? undefined : rows.map(({ id, notice }) => ({ id, ...JSON.parse(notice) }));
}

/** Drops the events that are too old to be replayed, or too far behind. */
export async function pruneEvents(store: Store): Promise<void> {
  const events = tables<EventTables>(store).selectFrom("events").select("id").limit(1);
  const cutOff = Date.now() - KEPT_MS;
  const old = await events.where("at", "<", cutOff).executeTakeFirst();
  // So many stay that a replay which would need one of the others is refused as too long.
  const surplus = await events
    .orderBy("id", "desc")
    .offset(MAX_REPLAY + 2)
    .executeTakeFirst();
  if (!old && !surplus) return;
  await store.transaction(async (tx) => {
    const remove = tables<EventTables>(tx).deleteFrom("events");
    if (old) await remove.where("at", "<", cutOff).execute();
    if (surplus) await remove.where("id", "<=", surplus.id).execute();
  });
}
