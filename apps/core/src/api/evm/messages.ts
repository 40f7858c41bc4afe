// eth_signTypedData_v4 and personal_sign, for a policy that has messages on.
import { readFreeze } from "@clavion/policy";
import { readText, readTypedData, untimely } from "@clavion/preflight";
import { addressSchema, ClavionError, canonicalHash, type Hex, type Intent } from "@clavion/types/internal";
import { assertUnsealed, visibleIntent } from "../../pipeline/access.js";
import { policyDenied } from "../../pipeline/denial.js";
import { advance } from "../../pipeline/pipeline.js";
import { SEND } from "../../pipeline/request.js";
import { getAuthorization } from "../../services/authorizations/rows.js";
import type { IntentRecord } from "../../services/intents/record.js";
import { isClosed, isSigned } from "../../services/intents/states.js";
import { getSignature } from "../../services/messages/rows.js";
import type { Hold } from "../../services/repeats/rules.js";
import { type Origin, unsignedError, untilDecided } from "./signing.js";

/** A message's own times bound it. This only has to outlast the wait for a person. */
const LIFETIME_SECONDS = 2 * 24 * 3600;
/** The same message has the same signature, so it is signed and charged once. Only a refusal that may lapse is asked again. */
const FOR_EVER: Hold = { until: "never", unless: ["denied", "expired", "cancelled"] };
const WITHHELD = "Signing is frozen, so this signature is withheld. Only an operator can lift the freeze.";

interface MessageCall extends Origin {
  readonly chainId: number;
  readonly method: string;
  readonly params: unknown[];
  onRepeat(): void;
}

function intentOf({ daemon, chainId, method, params }: MessageCall): Intent {
  const isText = method === "personal_sign";
  const { data: wallet } = addressSchema.safeParse(params[isText ? 1 : 0]);
  if (!wallet) {
    const place = isText ? "second" : "first";
    throw new ClavionError("bad_request", `The ${place} param of ${method} must be the wallet's address.`);
  }
  const addressee = { wallet, chainId: daemon.chains.get(chainId).id };
  const action = isText ? readText(params[0], addressee) : readTypedData(params[1], addressee);
  const now = daemon.clock();
  const problem = untimely(action, now);
  if (problem) throw new ClavionError("bad_request", problem);
  const timestamp = Math.floor(now / 1000);
  return {
    version: "1",
    id: crypto.randomUUID(),
    timestamp,
    chain: { type: "evm", chainId },
    wallet: { address: wallet },
    action,
    constraints: { maxGasWei: "0", deadline: timestamp + LIFETIME_SECONDS, maxSlippageBps: 0 },
    metadata: { source: method },
  };
}

/** This is the only way out for such a signature: to its own client, while that may use the wallet, and not in a freeze. */
async function signatureFor({ daemon, client }: Origin, { ref, intent }: IntentRecord): Promise<Hex> {
  const { store, vault } = daemon;
  assertUnsealed(daemon);
  await visibleIntent(daemon, client, ref);
  if ((await readFreeze(store, vault.rowKey)).frozen) {
    throw policyDenied(daemon, { reasons: [WITHHELD], violations: [{ code: "frozen", message: WITHHELD }] });
  }
  if (intent.action.type !== "eip3009") return getSignature(store, vault, ref);
  return (await getAuthorization(store, vault.rowKey, ref)).signature as Hex;
}

/**
 * It waits while a person is asked, and the request is withdrawn when its last caller hangs up. Call what it returns
 * just before the reply is written.
 */
export async function signMessageCall(call: MessageCall): Promise<() => Promise<Hex>> {
  const { daemon, callers, client, line, method } = call;
  const intent = await daemon.refusals.recording({ client, request: { method } }, () => intentOf(call));
  const key = canonicalHash(["message", intent.chain.chainId, intent.wallet.address, intent.action]);
  const { hasHungUp } = line;
  const caller = await callers.arrive({ client, key, callId: undefined, hasHungUp });
  const submission = { client, intent, hasHungUp, repeat: { key, holds: FOR_EVER, caller } };
  const progress = await advance(daemon, submission, SEND).catch((error: unknown) => {
    callers.forget(caller);
    throw error;
  });
  if (progress.moved && isClosed(progress.record.state)) {
    callers.forget(caller);
    throw unsignedError(call, progress.record);
  }
  if (!progress.moved) call.onRepeat();

  const record = await untilDecided(call, caller, progress.record).finally(() => {
    daemon.background.run("ending a call", () => callers.leave(caller, progress.record));
  });
  if (!isSigned(record.state)) throw unsignedError(call, record);
  return () => signatureFor(call, record);
}
