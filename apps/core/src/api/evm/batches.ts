// EIP-5792. A batch is one order of calls, each of them a transaction of its own.
import { toQuantity } from "@clavion/chain";
import { addressSchema, type ClavionError, hasCode, type Intent } from "@clavion/types/internal";
import * as z from "zod";
import { notShared, sharedWallet, visibleIntent } from "../../pipeline/access.js";
import { deliver } from "../../pipeline/deliver.js";
import { advance } from "../../pipeline/pipeline.js";
import { SEND } from "../../pipeline/request.js";
import type { IntentRecord } from "../../services/intents/record.js";
import { isClosed, isOpen } from "../../services/intents/states.js";
import { waitForIntent } from "../../services/intents/wait.js";
import { callKeyOf, fingerprintOf, intentIdOf } from "../../services/repeats/terms.js";
import { validationError } from "../http/errors.js";
import { walletFor } from "../orders/names.js";
import { type Batch, BatchRefusal, batchIdSchema, quantitySchema, readBatchParam } from "./batch-param.js";
import { type Origin, signForCaller, unsignedError } from "./signing.js";
import { intentFor } from "./submission.js";

const SOURCE = "wallet_sendCalls";
const DUPLICATE =
  "A batch with this id exists, so nothing more was sent. wallet_getCallsStatus tells what became of it.";

export interface BatchCall extends Origin {
  readonly chainId: number;
  readonly id: string | number | null;
  readonly params: unknown[];
  onRepeat(): void;
}

/** An id that Clavion gives is the intent's, in hex. From a program's own, the intent's is derived. */
const givenIdOf = ({ intent }: IntentRecord): string => `0x${intent.id.replaceAll("-", "")}`;
const derivedIdOf = (batchId: string): string => intentIdOf(`${SOURCE} ${batchId}`);

/** Another client's batch looks like none. */
export async function findBatch({ daemon, client }: Origin, batchId: string): Promise<IntentRecord | undefined> {
  const given = /^0x(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/.exec(batchId)?.slice(1).join("-");
  for (const id of given ? [derivedIdOf(batchId), given] : [derivedIdOf(batchId)]) {
    try {
      const record = await visibleIntent(daemon, client, id);
      if (record.intent.action.type === "call") return record;
    } catch (error) {
      if (!hasCode(error, "not_found")) throw error;
    }
  }
  return undefined;
}

export function batchIdIn(params: unknown[]): string {
  const { data: id, error } = batchIdSchema.safeParse(params[0]);
  if (error) throw validationError("params/0", error);
  return id;
}

const duplicate = (): ClavionError => new BatchRefusal("duplicate_id", DUPLICATE);

/** The program can ask about it by that id, so it goes on if the caller hangs up. */
async function sendUnderId(call: BatchCall, id: string, draft: Intent): Promise<void> {
  const { daemon, client } = call;
  const intent = { ...draft, id: derivedIdOf(id) };
  const repeat = { key: fingerprintOf(intent), holds: { until: "now" }, conflict: () => DUPLICATE } as const;
  const progress = await advance(daemon, { client, intent, repeat }, SEND).catch((error: unknown) => {
    throw hasCode(error, "intent_conflict") ? duplicate() : error;
  });
  if (!progress.moved) throw duplicate();
  let record = await deliver(daemon, progress);
  if (isOpen(record.state)) {
    record = await waitForIntent(daemon, record.ref, ({ state }) => !isOpen(state), { signal: call.signal() });
  }
  if (isClosed(record.state)) throw unsignedError(call, record);
}

async function draftBatch(call: BatchCall): Promise<Pick<Batch, "id"> & { intent: Intent }> {
  const { daemon, client, chainId, params } = call;
  const { id, from, action } = readBatchParam(params[0], chainId);
  if (id !== undefined && (await findBatch(call, id))) throw duplicate();
  const wallet = from ?? (await walletFor(daemon, client));
  return { id, intent: intentFor(daemon, { chainId, from: wallet }, { action }, { source: SOURCE }) };
}

/** It waits while a person is asked, and until the first call is signed. Call what it returns just before the reply. */
export async function sendCalls(call: BatchCall): Promise<() => Promise<{ id: string }>> {
  const { daemon, client } = call;
  const { id, intent } = await daemon.refusals.recording({ client, request: { source: SOURCE } }, () =>
    draftBatch(call),
  );
  if (id !== undefined) {
    await sendUnderId(call, id, intent);
    return async () => ({ id });
  }
  const repeat = { key: callKeyOf(intent), holds: { until: "answered" } } as const;
  const signed = await signForCaller(call, { client, intent, repeat }, JSON.stringify(call.id), async (record) => ({
    id: givenIdOf(await visibleIntent(daemon, client, record.ref)),
  }));
  if (signed.repeat) call.onRepeat();
  return signed.answer;
}

const capabilitiesParams = z.tuple([addressSchema.nullish(), z.array(quantitySchema).max(1000).nullish()]);

/** An endpoint serves one chain, so it speaks of that one alone. */
export async function capabilitiesFor({ daemon, client, chainId, params }: BatchCall): Promise<object> {
  const { data, error } = capabilitiesParams.safeParse([params[0], params[1]]);
  if (error) throw validationError("params", error);
  const [wallet, chains] = data;
  if (wallet && !(await sharedWallet(daemon, client, wallet))) throw notShared(wallet);
  const { id } = daemon.chains.get(chainId);
  if (chains && !chains.some((asked) => Number(asked) === id)) return {};
  return { [toQuantity(id)]: { atomic: { status: "unsupported" } } };
}
