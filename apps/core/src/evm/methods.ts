import { refOfHash } from "@clavion/chain";
import { walletIdsOf } from "@clavion/registry";
import { type Address, type Hex, hashSchema, hexSchema, inertText, type Principal } from "@clavion/types/internal";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import type { Daemon } from "../daemon.js";
import type { IntentRecord } from "../intents/record.js";
import { findIntent } from "../intents/storage.js";
import type { SignRaw } from "./signing.js";
import { readTransactionParam } from "./transaction-param.js";

const PASSED_ON = new Set([
  "eth_blockNumber",
  "eth_call",
  "eth_estimateGas",
  "eth_feeHistory",
  "eth_gasPrice",
  "eth_getBalance",
  "eth_getBlockByHash",
  "eth_getBlockByNumber",
  "eth_getCode",
  "eth_getLogs",
  "eth_getStorageAt",
  "eth_getTransactionByHash",
  "eth_getTransactionCount",
  "eth_maxPriorityFeePerGas",
]);

export class UnsupportedMethod extends Error {}

export interface MethodCall {
  readonly daemon: Daemon;
  readonly signRaw: SignRaw;
  readonly client: Principal;
  readonly chainId: number;
  readonly signal: () => AbortSignal;
  readonly method: string;
  readonly params: unknown[];
}

async function accounts({ daemon: { store, vault }, client }: MethodCall): Promise<Address[]> {
  const shared = new Set(await walletIdsOf(store, vault.rowKey, client.id));
  return (await vault.listWallets(store)).filter(({ id }) => shared.has(id)).map(({ address }) => address);
}

function sign({ signRaw, client, chainId, signal, method, params }: MethodCall): ReturnType<SignRaw> {
  const transaction = readTransactionParam(params[0], chainId);
  const exact = method === "eth_signTransaction" || transaction.maxFeePerGas !== undefined;
  return signRaw({ client, transaction, exact, source: method, signal: signal() });
}

async function ownIntent(
  { daemon: { store }, client, chainId }: MethodCall,
  hash: Hex | undefined,
): Promise<IntentRecord | undefined> {
  const ref = hash && (await refOfHash(store, hash));
  const record = ref && (await findIntent(store, ref));
  return record && record.client.id === client.id && record.intent.chain.chainId === chainId ? record : undefined;
}

/** A library that signed here sends the bytes back. They are in the outbox already. */
async function sendRaw(call: MethodCall): Promise<Hex> {
  const bytes = hexSchema.safeParse(call.params[0]).data ?? "0x";
  const hash: Hex = `0x${bytesToHex(keccak_256(hexToBytes(bytes.slice(2))))}`;
  if (await ownIntent(call, hash)) return hash;
  throw new UnsupportedMethod(
    "eth_sendRawTransaction takes only what Clavion signed for this client. Use eth_sendTransaction.",
  );
}

/** The caller knows only the first hash of a transaction that was sped up. */
async function receipt(call: MethodCall): Promise<unknown> {
  const record = await ownIntent(call, hashSchema.safeParse(call.params[0]).data);
  const mined = record?.state === "confirmed" || record?.state === "reverted";
  return call.daemon.chains.get(call.chainId).request(call.method, mined ? [record.txHash] : call.params);
}

export async function runMethod(call: MethodCall): Promise<unknown> {
  const { daemon, chainId, method, params } = call;
  switch (method) {
    case "eth_chainId":
      return `0x${daemon.chains.get(chainId).id.toString(16)}`;
    case "net_version":
      return String(daemon.chains.get(chainId).id);
    case "eth_accounts":
    case "eth_requestAccounts":
      return accounts(call);
    // viem tries the second after some errors of the first, and would report only that it is missing.
    case "eth_sendTransaction":
    case "wallet_sendTransaction":
      return (await sign(call)).hash;
    case "eth_signTransaction":
      return (await sign(call)).raw;
    case "eth_sendRawTransaction":
      return sendRaw(call);
    case "eth_getTransactionReceipt":
      return receipt(call);
  }
  if (PASSED_ON.has(method)) return daemon.chains.get(chainId).request(method, params);
  const why = /^(personal|eth)_sign/.test(method)
    ? "is refused: a signed message can move funds in ways that can't be simulated. Send a transaction instead."
    : "is not supported.";
  throw new UnsupportedMethod(`${inertText(method, 60)} ${why}`);
}
