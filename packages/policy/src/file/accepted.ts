import { locks, type Reader, type RowKey, type Tx } from "@clavion/store";
import { type Policy, policySchema } from "@clavion/types/internal/api/policy";
import { db } from "../tables.js";
import { tagged, verified } from "../tags.js";

/** The policy that an operator last accepted. All nodes follow this row, never the file. */
export interface AcceptedPolicy {
  readonly policy: Policy;
  readonly by: string;
  readonly at: number;
  readonly tag: string | null;
}

/** `known` is an earlier result: it is returned, unparsed, for as long as the row is the same. */
export async function readAcceptedPolicy(
  reader: Reader,
  rowKey: RowKey,
  known?: AcceptedPolicy,
): Promise<AcceptedPolicy | undefined> {
  const query = db(reader).selectFrom("accepted_policy").where("id", "=", 1);
  if (known && (await query.select("tag").executeTakeFirst())?.tag === known.tag) return known;
  const found = await query.selectAll().executeTakeFirst();
  if (!found && !known) return undefined;
  const row = verified(rowKey, "accepted_policy", found);
  return { policy: policySchema.parse(JSON.parse(row.policy)), by: row.accepted_by, at: row.accepted_at, tag: row.tag };
}

/** No signature that is made after this commits follows the old policy. */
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
