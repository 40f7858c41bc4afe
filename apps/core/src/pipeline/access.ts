import { canUseWallet } from "@clavion/registry";
import type { Wallet } from "@clavion/signer";
import type { Reader } from "@clavion/store";
import { type Address, ClavionError, type Principal } from "@clavion/types/internal";
import type { Needs } from "../services/daemon.js";
import { mayPayFrom } from "../services/identity/payers.js";
import type { IntentRecord } from "../services/intents/record.js";
import { findByKey, findIntent } from "../services/intents/storage.js";

/** A wallet that is absent and one that is not shared look the same. */
export async function sharedWallet(
  { store, vault }: Needs<"store" | "vault">,
  client: Principal,
  address: Address,
  reader: Reader = store,
): Promise<Wallet | undefined> {
  const wallet = await vault.findWallet(reader, address);
  return wallet && (await mayPayFrom(reader, vault.rowKey, client, wallet.id)) ? wallet : undefined;
}

export function notShared(address: Address): ClavionError {
  return new ClavionError(
    "signing_failed",
    `Wallet ${address} is not available to this client. GET /v1/wallets lists those that are; an operator shares one with \`clavion client access\`.`,
  );
}

export function assertUnsealed({ vault }: Needs<"vault">): void {
  if (vault.state() === "unsealed") return;
  throw new ClavionError(
    "signing_failed",
    "The vault is sealed, so nothing can be signed. An operator opens it with `clavion unseal`.",
  );
}

async function ownIntent(
  { vault }: Needs<"vault">,
  reader: Reader,
  client: Principal,
  id: string,
): Promise<IntentRecord | undefined> {
  const record = (await findByKey(reader, vault.rowKey, client.id, id)) ?? (await findIntent(reader, id.toLowerCase()));
  const visible =
    record?.client.id === client.id && (await canUseWallet(reader, vault.rowKey, client.id, record.walletId));
  return visible ? record : undefined;
}

/** By its `ref`, or by a client's own id for it. Another client's intent looks like none. */
export async function visibleIntent(
  daemon: Needs<"store" | "vault">,
  caller: Principal,
  id: string,
): Promise<IntentRecord> {
  const { store } = daemon;
  const record =
    caller.role === "client" ? await ownIntent(daemon, store, caller, id) : await findIntent(store, id.toLowerCase());
  if (!record || (record.intent.byOperator && caller.role !== "operator"))
    throw new ClavionError("not_found", `There is no intent ${id} that this credential may see.`);
  return record;
}
