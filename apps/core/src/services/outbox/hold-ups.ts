import { surchargeWei } from "@clavion/chain";
import { capsOn, type Policy } from "@clavion/policy";
import type { Assessment } from "@clavion/preflight";
import { type Migration, type Read, type Reader, remembered, type Tx, tables } from "@clavion/store";
import { coinOf, formatAmount } from "@clavion/types/internal";
import type { IntentRecord, Submission } from "../intents/record.js";

const WINDOW_MS = 3_600_000;
/** Cancellations this close together have one cause, and count once. */
const ONE_HOLD_UP_MS = 15_000;
/** After so many in the window, a client may no longer choose its gas and fees; and then may not pay at all. */
const MAX_WITH_OWN_FEES = 2;
const MAX_IN_ALL = 4;
const CANCELLATION_GAS = 21_000n;

/** When a client's transaction was cancelled for holding up a wallet. A row confers no right, so it has no tag. */
interface Tables {
  hold_ups: { payer: string; at: number };
}

export const migrations: Migration[] = [
  {
    name: "core/001-hold-ups",
    async up({ db }) {
      await db.schema
        .createTable("hold_ups")
        .addColumn("payer", "text", (column) => column.notNull())
        .addColumn("at", "bigint", (column) => column.notNull())
        .addPrimaryKeyConstraint("hold_ups_key", ["payer", "at"])
        .execute();
    },
  },
];

const timesOf = remembered((reader, { payer }: { payer: string }) =>
  tables<Tables>(reader).selectFrom("hold_ups").select("at").where("payer", "=", payer).orderBy("at", "desc"),
);

function payerOf({ client, intent }: Submission): string {
  return `${client.id} ${intent.chain.chainId} ${intent.wallet.address}`;
}

/** What `whyNoNonce` reads. */
export function holdUpsRead(submission: Submission): Read {
  return timesOf.of({ payer: payerOf(submission) });
}

/** Newest first. One from the future was stamped by a wrong clock. */
async function recentHoldUps(reader: Reader, payer: string, now: number): Promise<number[]> {
  const rows = await timesOf(reader, { payer });
  return rows.map(({ at }) => at).filter((at) => at > now - WINDOW_MS && at < now + ONE_HOLD_UP_MS);
}

/** A limit below the estimate is signed if the call runs within it, which on Arbitrum does not show that it covers L1. */
export function choseTooLittleGas({ pinned, summary }: IntentRecord): boolean {
  return pinned?.fees !== undefined && BigInt(pinned.fees.gas) < BigInt(summary?.gasEstimate ?? 0);
}

/** Under the wallet's lock. */
export async function noteHoldUp(tx: Tx, submission: Submission, now: number): Promise<void> {
  const payer = payerOf(submission);
  const [latest] = await recentHoldUps(tx, payer, now);
  if (latest !== undefined && now - latest < ONE_HOLD_UP_MS) return;
  const db = tables<Tables>(tx);
  await db
    .deleteFrom("hold_ups")
    .where("payer", "=", payer)
    .where("at", "<=", now - WINDOW_MS)
    .execute();
  await db
    .insertInto("hold_ups")
    .values({ payer, at: Math.floor(now) })
    .execute();
}

/** A cancellation must offer 10% more for its gas, within the policy's cap. */
function whyUncancellable({ fees, built }: Assessment, policy: Policy): string | undefined {
  const { chainId } = built.txRequest;
  const cap = capsOn(policy, chainId).maxFeePerTxWei;
  const cost = (CANCELLATION_GAS * fees.maxFeePerGas * 9n) / 8n + surchargeWei(fees, CANCELLATION_GAS);
  if (cost <= cap) return undefined;
  return `The transaction's maxFeePerGas is so high that, if it got stuck, no cancellation could outbid it within the policy's fee cap of ${formatAmount(cap, 18)} ${coinOf(chainId).symbol}. Lower it, or leave the fees to Clavion.`;
}

/** Why this transaction is not given one of the wallet's nonces, which the wallet's other clients would wait behind. */
export async function whyNoNonce(
  reader: Reader,
  subject: Submission & { policy: Policy; assessment: Assessment; now: number },
): Promise<string | undefined> {
  const ownFees = subject.pinned?.fees !== undefined;
  const times = await recentHoldUps(reader, payerOf(subject), subject.now);
  const oldestThatCounts = times[(ownFees ? MAX_WITH_OWN_FEES : MAX_IN_ALL) - 1];
  if (oldestThatCounts === undefined) return ownFees ? whyUncancellable(subject.assessment, subject.policy) : undefined;
  const minutes = Math.ceil((oldestThatCounts + WINDOW_MS - subject.now) / 60_000);
  const remedy = times.length < MAX_IN_ALL ? "Leave gas and fees to Clavion, or try" : "Try";
  return `This client's transactions held up the wallet ${times.length} times in the past hour, and had to be cancelled. ${remedy} again in ${minutes} min.`;
}
