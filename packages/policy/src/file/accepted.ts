import { locks, type Reader, type Remembered, type RowKey, remembered, type Tx } from "@clavion/store";
import { type Policy, policySchema } from "@clavion/types/internal/api/policy";
import { db, type Rows, type Tagged } from "../tables.js";
import { damaged, tagged, verified } from "../tags.js";

/** The policy that an operator last accepted. All nodes follow this row, never the file. */
export interface AcceptedPolicy {
  readonly policy: Policy;
  readonly by: string;
  readonly at: number;
  readonly tag: string | null;
}

export const acceptedRow: Remembered<object, Tagged<Rows["accepted_policy"]>> = remembered((reader) =>
  db(reader).selectFrom("accepted_policy").selectAll().where("id", "=", 1),
);

/**
 * Undefined if none was ever accepted. `known` is an earlier result: it saves parsing the same row again, and shows up
 * a row that was deleted, or replaced by an older one.
 */
export async function readAcceptedPolicy(
  reader: Reader,
  rowKey: RowKey,
  known?: AcceptedPolicy,
): Promise<AcceptedPolicy | undefined> {
  const [found] = await acceptedRow(reader, {});
  if (!found && !known) return undefined;
  const row = verified(rowKey, "accepted_policy", found);
  if (row.tag === known?.tag) return known;
  if (known && row.accepted_at <= known.at) throw damaged("accepted_policy", "1");
  return { policy: policySchema.parse(JSON.parse(row.policy)), by: row.accepted_by, at: row.accepted_at, tag: row.tag };
}

/** No signature that is made after this commits follows the old policy. `now` must be after the last acceptance. */
export async function acceptPolicy(
  tx: Tx,
  rowKey: RowKey,
  { policy, by, now }: { policy: Policy; by: string; now: number },
): Promise<AcceptedPolicy> {
  await tx.lock(locks.rights);
  const row = tagged(rowKey, "accepted_policy", {
    id: 1,
    policy: JSON.stringify(policy),
    accepted_by: by,
    accepted_at: now,
  });
  await db(tx)
    .insertInto("accepted_policy")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
  return { policy, by, at: now, tag: row.tag };
}
