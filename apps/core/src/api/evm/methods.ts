import { walletIdsOf } from "@clavion/registry";
import { type Address, ClavionError, type Hex, hexSchema, inertText } from "@clavion/types/internal";
import { VERSION } from "../../services/version.js";
import { passOn } from "../limits/reads.js";
import { BatchRefusal } from "./batch-param.js";
import { batchStatus } from "./batch-status.js";
import { batchIdIn, capabilitiesFor, findBatch, sendCalls } from "./batches.js";
import { signMessageCall } from "./messages.js";
import { ownPayment, pendingCount, receiptFor, transactionFor } from "./own-transactions.js";
import { type Origin, signRaw } from "./signing.js";
import { readTransactionParam } from "./transaction-param.js";
import { hashOf } from "./unsigned.js";

const PASSED_ON = new Set([
  "eth_blockNumber",
  "eth_call",
  "eth_feeHistory",
  "eth_gasPrice",
  "eth_getBalance",
  "eth_getBlockByHash",
  "eth_getBlockByNumber",
  "eth_getCode",
  "eth_getLogs",
  "eth_getStorageAt",
  "eth_maxPriorityFeePerGas",
]);

export class UnsupportedMethod extends ClavionError {
  constructor(message: string) {
    super("bad_request", message);
  }
}

/** A result that counts as given once it is made, and so is made last. */
export class Deferred {
  readonly answer: () => Promise<unknown>;

  constructor(answer: () => Promise<unknown>) {
    this.answer = answer;
  }
}

export interface MethodCall extends Origin {
  readonly chainId: number;
  readonly id: string | number | null;
  readonly method: string;
  readonly params: unknown[];
  /** Says in the reply that an earlier call's transaction is the answer. */
  onRepeat(): void;
}

async function accounts({ daemon: { store, vault }, client }: MethodCall): Promise<Address[]> {
  const shared = new Set(await walletIdsOf(store, vault.rowKey, client.id));
  return (await vault.listWallets(store)).filter(({ id }) => shared.has(id)).map(({ address }) => address);
}

async function sign(call: MethodCall, wants: "hash" | "bytes"): Promise<Deferred> {
  const { chainId, id, method, params } = call;
  const signed = await signRaw(call, {
    read: async () => readTransactionParam(params[0], chainId, wants),
    source: method,
    callId: JSON.stringify(id),
    wants,
  });
  if (signed.repeat) call.onRepeat();
  return new Deferred(signed.answer);
}

/** A refusal to sign or to send goes in the audit log. */
function refuse({ daemon, client, method }: MethodCall, message: string): Promise<never> {
  return daemon.refusals.recording({ client, request: { method: inertText(method, 60) } }, () => {
    throw new UnsupportedMethod(message);
  });
}

async function signMessage(call: MethodCall): Promise<Deferred> {
  const { daemon, method } = call;
  if (method !== "eth_signTypedData_v4" && method !== "personal_sign") {
    return refuse(
      call,
      `${inertText(method, 60)} is refused: it signs what can't be checked. Use eth_signTypedData_v4 for a permit or an EIP-3009 payment, and personal_sign for a sign-in.`,
    );
  }
  if (!daemon.policy.current().messages) {
    return refuse(
      call,
      `${method} is refused: a signed message can move funds in ways that can't be simulated. Send a transaction instead, or ask the operator to set "messages": true in the policy.`,
    );
  }
  return new Deferred(await signMessageCall(call));
}

/** A library that signed here sends the bytes back. They are in the outbox already. */
async function sendRaw(call: MethodCall): Promise<Hex> {
  const hash = hashOf(hexSchema.safeParse(call.params[0]).data ?? "0x");
  const payment = await ownPayment(call, hash);
  if (!payment) {
    return refuse(
      call,
      "eth_sendRawTransaction takes only what Clavion signed for this client. Use eth_sendTransaction.",
    );
  }
  const { withheld } = await call.daemon.outbox.handOver(payment.record.ref);
  if (withheld?.forGood) throw new ClavionError("intent_closed", withheld.why, { details: { txHash: hash } });
  return hash;
}

/** These are the words on which ethers goes over from filters to polling. */
function noSuchMethod({ method }: MethodCall): UnsupportedMethod {
  return new UnsupportedMethod(`The method ${inertText(method, 60)} does not exist here.`);
}

const allowsCalls = ({ daemon }: MethodCall): boolean => daemon.policy.current().contractCalls;

async function sendBatch(call: MethodCall): Promise<Deferred> {
  if (allowsCalls(call)) return new Deferred(await sendCalls(call));
  return refuse(call, 'wallet_sendCalls is not supported until the operator sets "contractCalls": true in the policy.');
}

/** A batch that was sent can be asked about even once the policy allows no more. Clavion has no window to show it in. */
async function askAboutBatch(call: MethodCall): Promise<object | null> {
  const [id] = call.params;
  const batch = typeof id === "string" ? await findBatch(call, id) : undefined;
  if (!batch && !allowsCalls(call)) throw noSuchMethod(call);
  const batchId = batchIdIn(call.params);
  if (!batch) throw new BatchRefusal("unknown_id", "This client has no batch with that id.");
  return call.method === "wallet_showCallsStatus" ? null : batchStatus(call, batchId, batch);
}

export async function runMethod(call: MethodCall): Promise<unknown> {
  const { daemon, chainId, method, params } = call;
  switch (method) {
    case "eth_chainId":
      return `0x${daemon.chains.get(chainId).id.toString(16)}`;
    case "net_version":
      return String(daemon.chains.get(chainId).id);
    case "web3_clientVersion":
      return `Clavion/${VERSION}`;
    case "net_listening":
      return true;
    case "eth_accounts":
    case "eth_requestAccounts":
      return accounts(call);
    // viem tries the second after some errors of the first, and would report only that it is missing.
    case "eth_sendTransaction":
    case "wallet_sendTransaction":
      return sign(call, "hash");
    case "wallet_sendCalls":
      return sendBatch(call);
    case "wallet_getCallsStatus":
    case "wallet_showCallsStatus":
      return askAboutBatch(call);
    case "wallet_getCapabilities":
      if (!allowsCalls(call)) throw noSuchMethod(call);
      return capabilitiesFor(call);
    case "eth_signTransaction":
      return sign(call, "bytes");
    case "eth_sendRawTransaction":
      return sendRaw(call);
    case "eth_getTransactionReceipt":
      return receiptFor(call, params);
    case "eth_getTransactionByHash":
      return transactionFor(call, params);
    // Some nodes estimate on pending state, which can need less gas than the mined state that Clavion simulates on.
    case "eth_estimateGas":
      return passOn(call, method, params.length === 1 ? [...params, "latest"] : params);
    case "eth_getTransactionCount":
      return pendingCount(call, params);
  }
  if (PASSED_ON.has(method)) return passOn(call, method, params);
  const name = inertText(method, 60);
  if (/^(personal|eth)_sign/.test(method)) return signMessage(call);
  // Libraries probe for many a harmless method, and only those that would spend are worth a record.
  if (/_(sign|send|grant|execute)/i.test(method)) return refuse(call, `${name} is not supported.`);
  throw noSuchMethod(call);
}
