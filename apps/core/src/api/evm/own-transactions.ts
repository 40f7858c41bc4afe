import { type Entry, entriesAt, entryOfHash, highestRow, parseReceipt, toQuantity, wasIgnored } from "@clavion/chain";
import { type Address, addressSchema, ClavionError, type Hex, hashSchema } from "@clavion/types/internal";
import { sharedWallet } from "../../pipeline/access.js";
import type { IntentRecord } from "../../services/intents/record.js";
import { findIntent } from "../../services/intents/storage.js";
import { passOn } from "../limits/reads.js";
import type { Origin } from "./signing.js";

// Reads whose plain answer would mislead a client about its own payments.

type Asker = Pick<Origin, "daemon" | "callers" | "client" | "signal"> & { readonly chainId: number };

interface Payment {
  readonly record: IntentRecord;
  readonly entry: Entry;
}

interface RpcReceipt {
  readonly transactionHash?: string;
  readonly blockHash?: string | null;
  readonly from?: string;
}

interface RpcTransaction {
  readonly nonce?: string;
  readonly to?: string | null;
  readonly value?: string;
  readonly input?: string;
}

function ask<T>(asker: Asker, method: string, params: unknown[]): Promise<T> {
  return passOn(asker, method, params) as Promise<T>;
}

async function ifOwn({ daemon, client, chainId }: Asker, entry: Entry | undefined): Promise<Payment | undefined> {
  if (!entry?.ref || entry.chainId !== chainId) return undefined;
  const record = await findIntent(daemon.store, entry.ref);
  return record?.client.id === client.id ? { record, entry } : undefined;
}

/** The client's payment for whose nonce this hash was signed, or was found mined. To name one is to have heard of it. */
export async function ownPayment(asker: Asker, hash: Hex | undefined): Promise<Payment | undefined> {
  const { store } = asker.daemon;
  if (!hash) return undefined;
  const payment = await ifOwn(asker, await entryOfHash(store, hash));
  if (payment) await asker.callers.acknowledge(payment.record);
  return payment;
}

/** The first answer that is not null, among the asked hash and the others of its nonce. */
async function anyOfNonce<T>(asker: Asker, method: string, { terms, outcome }: Entry, asked: Hex): Promise<T | null> {
  if (outcome?.hash) {
    const mined = await ask<T | null>(asker, method, [outcome.hash]);
    if (mined) return mined;
  }
  const hashes = new Set([asked, ...terms.attempts.map(({ hash }) => hash).reverse()]);
  const answers = await Promise.all([...hashes].map((hash) => ask<T | null>(asker, method, [hash])));
  return answers.find((answer) => answer !== null) ?? null;
}

/** Libraries follow a replacement by its nonce, and report its success as the payment's. */
function asFailure(receipt: RpcReceipt): object {
  return { ...receipt, status: "0x0", logs: [], logsBloom: `0x${"0".repeat(512)}` };
}

function isPaidBy({ record, entry }: Payment, { transactionHash }: RpcReceipt): boolean {
  const { outcome, terms } = entry;
  const hash = transactionHash?.toLowerCase();
  // The first call of a batch was made, whatever becomes of the others.
  if (outcome?.hash === hash) return (record.steps ? entry.state : record.state) === "confirmed";
  return terms.attempts.some((attempt) => attempt.hash === hash && attempt.kind === "payment");
}

/** A token may refuse without reverting, and the caller may see the receipt before the tracker does. */
async function tokenIgnored({ daemon, chainId }: Asker, { entry }: Payment, answer: RpcReceipt): Promise<boolean> {
  const receipt = parseReceipt(answer, (answer.transactionHash ?? "0x") as Hex);
  return receipt !== undefined && wasIgnored(daemon.chains.get(chainId), entry, receipt);
}

function makesCall({ built: { txRequest } }: IntentRecord, { to, value, input }: RpcTransaction): boolean {
  if (!txRequest) return false;
  return (
    to?.toLowerCase() === txRequest.to.toLowerCase() &&
    input?.toLowerCase() === txRequest.data.toLowerCase() &&
    BigInt(value ?? 0) === BigInt(txRequest.value)
  );
}

async function isShared({ daemon, client }: Asker, wallet: Address | undefined): Promise<boolean> {
  return wallet !== undefined && (await sharedWallet(daemon, client, wallet)) !== undefined;
}

/** Another program with the wallet's key took a payment's nonce, and the caller has seen that before the tracker. */
async function displacesPayment(asker: Asker, receipt: RpcReceipt): Promise<boolean> {
  const wallet = addressSchema.safeParse(receipt.from).data;
  if (!wallet || !(await isShared(asker, wallet))) return false;
  const mined = await ask<RpcTransaction | null>(asker, "eth_getTransactionByHash", [receipt.transactionHash]);
  if (!mined) throw new ClavionError("rpc_error", "The provider has this receipt, but not its transaction. Ask again.");
  for (const entry of await entriesAt(asker.daemon.store, { chainId: asker.chainId, wallet }, Number(mined.nonce))) {
    const payment = await ifOwn(asker, entry);
    if (payment) return !makesCall(payment.record, mined);
  }
  return false;
}

/** Any hash of a payment's nonce gives the mined receipt, which shows success only if the payment was made. */
export async function receiptFor(asker: Asker, params: unknown[]): Promise<unknown> {
  const method = "eth_getTransactionReceipt";
  const hash = hashSchema.safeParse(params[0]).data;
  const payment = await ownPayment(asker, hash);
  if (!hash || !payment) {
    const receipt = await ask<RpcReceipt | null>(asker, method, params);
    if (receipt && (await displacesPayment(asker, receipt))) return asFailure(receipt);
    return receipt;
  }
  const receipt = await anyOfNonce<RpcReceipt>(asker, method, payment.entry, hash);
  // No block holds a preconfirmation yet, and the program's next read would not show it.
  if (!receipt?.blockHash || /^0x0+$/.test(receipt.blockHash)) return null;
  const paid = isPaidBy(payment, receipt) && !(await tokenIgnored(asker, payment, receipt));
  return paid ? receipt : asFailure(receipt);
}

/** ethers asks until it gets an answer, which for a hash that was replaced would be never. */
export async function transactionFor(asker: Asker, params: unknown[]): Promise<unknown> {
  const method = "eth_getTransactionByHash";
  const hash = hashSchema.safeParse(params[0]).data;
  const [transaction, payment] = await Promise.all([ask<unknown>(asker, method, params), ownPayment(asker, hash)]);
  if (transaction !== null || !hash || !payment) return transaction;
  return anyOfNonce(asker, method, payment.entry, hash);
}

/** A provider that lags would give a library the same nonce twice, and two equal payments would become one. */
export async function pendingCount(asker: Asker, params: unknown[]): Promise<unknown> {
  const count = await ask<string>(asker, "eth_getTransactionCount", params);
  const wallet = params[1] === "pending" ? addressSchema.safeParse(params[0]).data : undefined;
  if (!wallet || !(await isShared(asker, wallet))) return count;
  const next = ((await highestRow(asker.daemon.store, { chainId: asker.chainId, wallet }))?.nonce ?? -1) + 1;
  return next > Number(count) ? toQuantity(next) : count;
}
