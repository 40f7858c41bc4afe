import { type Entry, findEntry } from "@clavion/chain";
import { type Flow, type Gift, routerOf } from "@clavion/preflight";
import {
  IntegrityError,
  type Migration,
  type Read,
  type Reader,
  type RowKey,
  remembered,
  type Tx,
  tables,
} from "@clavion/store";
import {
  type Address,
  type AssetKey,
  canonicalHash,
  type GrantId,
  type Hex,
  type IntentRef,
  type TokenFacts,
} from "@clavion/types/internal";
import { type Kysely, sql } from "kysely";

interface Purse {
  readonly chainId: number;
  readonly wallet: Address;
  readonly asset: AssetKey;
}

/** What a plan's unsigned steps will take. */
interface Claim extends Omit<Purse, "asset"> {
  readonly takes: readonly { readonly asset: AssetKey; readonly amount: string }[];
  /** The nonce of its latest step, where the outbox holds the same for that one until it is mined. */
  readonly heldThrough?: number | undefined;
  /** Seconds. */
  readonly deadline: number;
}

/** What a plan is charged as one payment. A swap has one, and so do calls, beside one for each payment among them. */
export interface Charge {
  /** The steps whose fees it bears, and those of them that can take its asset. */
  readonly steps: readonly number[];
  readonly acts: readonly number[];
  readonly grantId?: GrantId | undefined;
  readonly asset: AssetKey;
  /** What stays charged once one of `acts` has succeeded, however little the receipts show. */
  readonly least?: string | undefined;
}

export interface Given extends Gift {
  /** What became of it, where the plan had no more use for it. It is "gone" if it was set anew, or is 0 after all. */
  readonly leftover?: "taking_back" | "gone" | "abandoned" | undefined;
}

/** A plan of several transactions that is under way. The daemon signs on the strength of it, so its row is tagged. */
export interface Running {
  readonly ref: IntentRef;
  /** What was decided: the client, the intent and every step. */
  readonly binding: Hex;
  readonly charges: readonly Charge[];
  readonly approvedBy?: string | undefined;
  /** For all its steps together. */
  readonly maxFeeWei: string;
  /** The worst-case fee of each step after the first. */
  readonly laterFees: readonly string[];
  /** In words: the losses beyond the intent that a person was shown, and whom its calls were seen to pay or approve. */
  readonly accepted: readonly string[];
  /** Of calls that were simulated together: what each moved. */
  readonly flows?: readonly Flow[] | undefined;
  /** Of calls: the assets that they were seen to move, or are charged in. */
  readonly tokens?: readonly TokenFacts[] | undefined;
  /** How many steps it has. */
  readonly length: number;
  readonly signed: number;
  readonly claim?: Claim | undefined;
  /** Why no further step is signed. */
  readonly stopped?: string | undefined;
  readonly gifts: readonly Given[];
  /** A digest of each transaction as the chain showed it at depth. The outbox's own tag doesn't cover an outcome. */
  readonly settled?: readonly Hex[] | undefined;
}

/** What the outbox holds of a plan. */
export interface Transactions {
  readonly steps: readonly [Entry, ...Entry[]];
  /** For each of its gifts. */
  readonly takeBacks: readonly (Entry | undefined)[];
}

/** A row lasts until its plan is final. */
interface Tables {
  plans: { ref: string; terms: string; tag: string };
}

export const migrations: Migration[] = [
  {
    name: "core/004-plans",
    async up({ db: { schema } }) {
      await schema
        .createTable("plans")
        .addColumn("ref", "text", (column) => column.primaryKey())
        .addColumn("terms", "text", (column) => column.notNull())
        .addColumn("tag", "text", (column) => column.notNull())
        .execute();
    },
  },
];

function db(reader: Reader): Kysely<Tables> {
  return tables<Tables>(reader);
}

/** The id of a step's outbox entry, and of the spend that holds its fee. The first has the intent's own. */
export function stepId(ref: IntentRef, index: number): string {
  return index === 0 ? ref : `${ref}/${index}`;
}

export function takeBackId(ref: IntentRef, gift: number): string {
  return gift === 0 ? `${ref}/back` : `${ref}/back/${gift}`;
}

export function isTakeBack(entryId: string, ref: IntentRef): boolean {
  return entryId.startsWith(takeBackId(ref, 0));
}

/** The spend that holds the amount of one of the plan's charges, and counts as that payment. */
export function holdId(ref: IntentRef, charge: number): string {
  return charge === 0 ? `${ref}/plan` : `${ref}/plan/${charge}`;
}

/** The charge that bears a step's fee, with the id of its spend. */
export function chargeAt({ ref, charges }: Running, step: number): Charge & { id: string } {
  const index = charges.findIndex(({ steps }) => steps.includes(step));
  const charge = charges[index];
  if (!charge) throw new IntegrityError("plans", ref);
  return { ...charge, id: holdId(ref, index) };
}

export function withLeftover(plan: Running, gift: number, leftover: Given["leftover"]): Running {
  return { ...plan, gifts: plan.gifts.map((given, index) => (index === gift ? { ...given, leftover } : given)) };
}

/** Tells every node that a plan is running. */
export const PLANS_CHANNEL = "plans";

export async function savePlan(tx: Tx, rowKey: RowKey, plan: Running): Promise<void> {
  const terms = JSON.stringify(plan);
  const columns = { terms, tag: rowKey.tag("plans", [plan.ref, terms]) };
  await db(tx)
    .insertInto("plans")
    .values({ ref: plan.ref, ...columns })
    .onConflict((conflict) => conflict.column("ref").doUpdateSet(columns))
    .execute();
  tx.notify(PLANS_CHANNEL, "");
}

/** The form in which a version without calls stores a plan, which is always a swap after its allowances. */
interface SwapPlan
  extends Pick<
    Running,
    "ref" | "binding" | "approvedBy" | "maxFeeWei" | "accepted" | "signed" | "stopped" | "settled"
  > {
  readonly grantId?: GrantId;
  readonly allowances: number;
  readonly claim: Purse & { asset: Address; amount: string; nonce: number; deadline: number };
  readonly leftover?: "taking_back" | "superseded" | "abandoned";
}

function fromSwapPlan({ grantId, allowances, claim, leftover, ...common }: SwapPlan): Running {
  const { chainId, wallet, asset, amount, nonce, deadline } = claim;
  const steps = Array.from({ length: allowances + 1 }, (_, step) => step);
  const gift: Given = {
    step: allowances - 1,
    undo: { type: "approve", asset: { kind: "erc20", address: asset }, spender: routerOf(chainId), amount: "0" },
    use: { asset, amount, steps: [allowances] },
    leftover: leftover === "superseded" ? "gone" : leftover,
  };
  const takes = common.signed > allowances ? [] : [{ asset, amount }];
  return {
    ...common,
    length: steps.length,
    charges: [{ steps, acts: [allowances], grantId, asset }],
    laterFees: [],
    claim: { chainId, wallet, takes, heldThrough: nonce, deadline },
    gifts: [gift],
  };
}

function fromRow({ ref, terms }: Tables["plans"]): Running {
  try {
    const stored: Running | SwapPlan = JSON.parse(terms);
    return "allowances" in stored ? fromSwapPlan(stored) : stored;
  } catch {
    throw new IntegrityError("plans", ref);
  }
}

/** With a `rowKey` the row is checked. Without one it is only for showing. */
export async function findPlan(reader: Reader, ref: IntentRef, rowKey?: RowKey): Promise<Running | undefined> {
  const row = await db(reader).selectFrom("plans").selectAll().where("ref", "=", ref).executeTakeFirst();
  if (!row) return undefined;
  if (rowKey && !rowKey.verify("plans", [ref, row.terms], row.tag)) throw new IntegrityError("plans", ref);
  return fromRow(row);
}

export async function runningPlans(reader: Reader): Promise<IntentRef[]> {
  const rows = await db(reader).selectFrom("plans").select("ref").execute();
  return rows.map(({ ref }) => ref as IntentRef);
}

// SQLite would compile the statement anew for each pattern that is bound whole.
const plansNaming = remembered((reader, { wallet }: { wallet: Address }) =>
  db(reader).selectFrom("plans").selectAll().where("terms", "like", sql<string>`'%' || ${wallet} || '%'`),
);

/** What `claimedBetweenSteps` reads. */
export function claimsRead(wallet: Address): Read {
  return plansNaming.of({ wallet });
}

/** What the steps that plans have yet to sign will take, as far as the outbox knows nothing of that. */
export async function claimedBetweenSteps(
  reader: Reader,
  { chainId, wallet, asset }: Purse,
  { minedNonce, now, except }: { minedNonce: number; now: number; except: IntentRef | undefined },
): Promise<bigint> {
  let sum = 0n;
  for (const row of await plansNaming(reader, { wallet })) {
    const { ref, claim, stopped } = fromRow(row);
    if (ref === except || stopped || claim?.chainId !== chainId || claim.wallet !== wallet) continue;
    const isInOutbox = claim.heldThrough !== undefined && claim.heldThrough >= minedNonce;
    if (isInOutbox || now > claim.deadline * 1000) continue;
    for (const take of claim.takes) if (take.asset === asset) sum += BigInt(take.amount);
  }
  return sum;
}

export async function forgetPlan(tx: Tx, ref: IntentRef): Promise<void> {
  await db(tx).deleteFrom("plans").where("ref", "=", ref).execute();
}

export function digestOf({ id, row }: Entry): Hex {
  return canonicalHash([id, row.terms, row.outcome]);
}

/** Under the wallet's lock, for an entry that the tracker has just settled. */
export async function noteSettled(tx: Tx, rowKey: RowKey, entry: Entry): Promise<void> {
  const plan = entry.ref && (await findPlan(tx, entry.ref, rowKey));
  if (plan) await savePlan(tx, rowKey, { ...plan, settled: [...(plan.settled ?? []), digestOf(entry)] });
}

export function allEntries({ steps, takeBacks }: Transactions): Entry[] {
  return [...steps, ...takeBacks.filter((entry) => entry !== undefined)];
}

async function storedEntry(reader: Reader, id: string): Promise<Entry> {
  const entry = await findEntry(reader, id);
  if (!entry) throw new IntegrityError("outbox", id);
  return entry;
}

export async function transactionsOf(reader: Reader, { ref, signed, gifts }: Running): Promise<Transactions> {
  const steps: [Entry, ...Entry[]] = [await storedEntry(reader, stepId(ref, 0))];
  for (let index = 1; index < signed; index++) steps.push(await storedEntry(reader, stepId(ref, index)));
  const takeBacks: (Entry | undefined)[] = [];
  for (const [index, { leftover }] of gifts.entries()) {
    takeBacks.push(leftover === "taking_back" ? await storedEntry(reader, takeBackId(ref, index)) : undefined);
  }
  return { steps, takeBacks };
}

/** The id of the last transaction that was signed for an intent, which for most is their only one. */
export async function latestEntryId(reader: Reader, ref: IntentRef): Promise<string> {
  let index = 0;
  while (await findEntry(reader, stepId(ref, index + 1))) index++;
  // No plan has more gifts than steps.
  for (let gift = index; gift >= 0; gift--) {
    if (await findEntry(reader, takeBackId(ref, gift))) return takeBackId(ref, gift);
  }
  return stepId(ref, index);
}
