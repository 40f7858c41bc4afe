import { X509Certificate } from "node:crypto";
import { appendAudit } from "@clavion/audit";
import { listPrincipals } from "@clavion/registry";
import { type Reader, type Tx, tables } from "@clavion/store";
import { ClavionError, type Principal, ROLES } from "@clavion/types/internal";
import type { RotationNotice, TlsStatus } from "@clavion/types/internal/api/tls";
import { certificateFingerprint } from "@clavion/types/internal/client";
import type { Needs } from "../daemon.js";
import { publish } from "../events/publish.js";
import { issue } from "./issue.js";
import type { AuthorityRow, TlsTables } from "./tables.js";
import { AUTHORITY_SUCCESSION_MS, ROTATION_WAIT_MS } from "./validity.js";

export const TLS_LOCK = "tls";

export interface Authorities {
  readonly current: AuthorityRow;
  readonly next: AuthorityRow | undefined;
  /** Newest first. */
  readonly all: readonly AuthorityRow[];
}

type Actor = Principal | "daemon";
type Rotation = NonNullable<TlsStatus["rotation"]>;

async function readAuthorities(reader: Reader): Promise<Authorities | undefined> {
  const all = await tables<TlsTables>(reader)
    .selectFrom("tls_authorities")
    .selectAll()
    .orderBy("number", "desc")
    .execute();
  const current = all.find((row) => row.state === "current");
  return current && { current, next: all.find((row) => row.state === "next"), all };
}

/** Changes run one at a time on all nodes, each seeing the last one's result. */
function change(
  daemon: Needs<"store">,
  work: (tx: Tx, authorities: Authorities | undefined) => Promise<void>,
): Promise<void> {
  return daemon.store.transaction(async (tx) => {
    await tx.lock(TLS_LOCK);
    await work(tx, await readAuthorities(tx));
  });
}

export function rotationNotice(current: AuthorityRow, scheduledAt: number): RotationNotice {
  return { scheduledAt, deadline: Math.min(scheduledAt + ROTATION_WAIT_MS, current.expires_at) };
}

async function record(
  tx: Tx,
  event: string,
  actor: Actor,
  data: Record<string, unknown> & { rotation?: RotationNotice | undefined },
  at: number,
): Promise<void> {
  await appendAudit(tx, { chain: "admin", event, actor, data, at });
  await publish(tx, { type: "changed", topic: "tls", rotation: data.rotation });
}

async function insertAcknowledgement(tx: Tx, fingerprint: string, principal: Principal, at: number): Promise<boolean> {
  const inserted = await tables<TlsTables>(tx)
    .insertInto("tls_acknowledgements")
    .values({ fingerprint, principal_id: principal.id, at })
    .onConflict((conflict) => conflict.doNothing())
    .returning("at")
    .execute();
  return inserted.length > 0;
}

/** Makes the first CA, or the one to follow `predecessor`, unless another node or caller just did. */
async function addAuthority(
  daemon: Needs<"clock" | "store">,
  predecessor: AuthorityRow | undefined,
  actor: Actor,
): Promise<void> {
  const now = daemon.clock();
  const { cert, key } = await issue({ now });
  const fingerprint = certificateFingerprint(cert);
  await change(daemon, async (tx, authorities) => {
    if (authorities?.all[0]?.number !== predecessor?.number) return;
    await tables<TlsTables>(tx)
      .insertInto("tls_authorities")
      .values({
        number: (predecessor?.number ?? 0) + 1,
        fingerprint,
        state: predecessor ? "next" : "current",
        certificate: cert,
        private_key: key,
        created_at: now,
        activated_at: predecessor ? null : now,
        retired_at: null,
        expires_at: Date.parse(new X509Certificate(cert).validTo),
      })
      .execute();
    // The operator who asks is handed the new connection string in the reply.
    if (actor !== "daemon") await insertAcknowledgement(tx, fingerprint, actor, now);
    const data = { fingerprint, rotation: predecessor && rotationNotice(predecessor, now) };
    await record(tx, predecessor ? "tls_rotation_announced" : "tls_authority_created", actor, data, now);
  });
}

export async function readRotation(
  daemon: Needs<"vault">,
  reader: Reader,
  { current, next }: Authorities,
): Promise<Rotation | undefined> {
  if (!next) return undefined;
  const { fingerprint, created_at: announcedAt } = next;
  const rows = await tables<TlsTables>(reader)
    .selectFrom("tls_acknowledgements")
    .selectAll()
    .where("fingerprint", "=", fingerprint)
    .execute();
  const times = new Map(rows.map((row) => [row.principal_id, row.at]));
  const switchesAt = rotationNotice(current, announcedAt).deadline;
  const rotation: Rotation = { fingerprint, announcedAt, switchesAt, acknowledged: [], waitingFor: [] };
  for (const { id, name, role, status } of await listPrincipals(reader, daemon.vault.rowKey, ROLES)) {
    const at = times.get(id);
    if (at !== undefined) rotation.acknowledged.push({ id, name, role, at });
    else if (status === "active") rotation.waitingFor.push({ id, name, role });
  }
  return rotation;
}

function isDue(rotation: Rotation, now: number): boolean {
  return rotation.waitingFor.length === 0 || now >= rotation.switchesAt;
}

/** An operator's word switches at once; the daemon switches only a rotation that is due. */
function switchAuthority(daemon: Needs<"clock" | "store" | "vault">, actor: Actor): Promise<void> {
  return change(daemon, async (tx, authorities) => {
    const now = daemon.clock();
    if (!authorities) return;
    const rotation = await readRotation(daemon, tx, authorities);
    if (!rotation || (actor === "daemon" && !isDue(rotation, now))) return;
    const db = tables<TlsTables>(tx);
    const update = db.updateTable("tls_authorities");
    await update.set({ state: "retired", retired_at: now, private_key: null }).where("state", "=", "current").execute();
    await update.set({ state: "current", activated_at: now }).where("state", "=", "next").execute();
    await db.deleteFrom("tls_certificates").execute();
    const data = {
      from: authorities.current.fingerprint,
      to: rotation.fingerprint,
      unacknowledged: rotation.waitingFor,
    };
    await record(tx, "tls_authority_switched", actor, data, now);
  });
}

/** The CAs, once whatever is due has been done: making the first, announcing a successor, or switching to it. */
export async function settleAuthorities(daemon: Needs<"clock" | "store" | "vault">): Promise<Authorities> {
  for (;;) {
    const now = daemon.clock();
    const authorities = await readAuthorities(daemon.store);
    const rotation = authorities && (await readRotation(daemon, daemon.store, authorities));
    if (!authorities) await addAuthority(daemon, undefined, "daemon");
    else if (rotation && isDue(rotation, now)) await switchAuthority(daemon, "daemon");
    else if (rotation || now < authorities.current.expires_at - AUTHORITY_SUCCESSION_MS) return authorities;
    else await addAuthority(daemon, authorities.current, "daemon");
  }
}

/** Asking again while a rotation is under way changes nothing, unless it is to switch `now`. */
export async function rotateAuthority(
  daemon: Needs<"clock" | "store" | "vault">,
  operator: Principal,
  options: { now?: boolean },
): Promise<void> {
  const { current, next } = await settleAuthorities(daemon);
  if (!next) await addAuthority(daemon, current, operator);
  if (options.now) await switchAuthority(daemon, operator);
}

export function acknowledgeAuthority(
  daemon: Needs<"clock" | "store">,
  caller: Principal,
  fingerprint: string,
): Promise<void> {
  return change(daemon, async (tx, authorities) => {
    if (fingerprint === authorities?.current.fingerprint) return;
    if (fingerprint !== authorities?.next?.fingerprint) {
      throw new ClavionError("conflict", "That is not the next CA. Read it again from /v1/tls/authorities.");
    }
    const now = daemon.clock();
    if (!(await insertAcknowledgement(tx, fingerprint, caller, now))) return;
    await record(tx, "tls_rotation_acknowledged", caller, { fingerprint }, now);
  });
}
