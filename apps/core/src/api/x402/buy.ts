import { readOffers } from "@clavion/preflight";
import {
  type Address,
  canonicalHash,
  type Intent,
  type Offer,
  type Principal,
  type RouteReply,
} from "@clavion/types/internal";
import type { PurchaseRequest, x402Api } from "@clavion/types/internal/api/x402";
import { handOver } from "../../pipeline/deliver.js";
import { advance } from "../../pipeline/pipeline.js";
import { type PipelinePart, SEND } from "../../pipeline/request.js";
import type { Needs } from "../../services/daemon.js";
import type { Submission } from "../../services/intents/record.js";
import { findByKey } from "../../services/intents/storage.js";
import type { Repeat } from "../../services/repeats/rules.js";
import { fingerprintOf, intentIdOf } from "../../services/repeats/terms.js";
import { walletFor } from "../orders/names.js";
import { type Candidate, chooseAmong } from "./choose.js";

/** Time for a person to answer, and as long again to sign. The signature's own life starts then. */
const LIFETIME_SECONDS = 600;

/** The URL is stored and shown, so a password in it is left out. */
function withoutCredentials(url: string): string {
  return url.replace(/^(\s*[a-z][a-z\d+.-]*:\/\/)[^/?#\\]*@/i, "$1");
}

function intentOf(offer: Offer, request: PurchaseRequest, about: { id: string; wallet: Address; now: number }): Intent {
  const timestamp = Math.floor(about.now / 1000);
  return {
    version: "1",
    id: about.id,
    timestamp,
    chain: { type: "evm", chainId: offer.chainId },
    wallet: { address: about.wallet },
    action: { type: "x402", url: withoutCredentials(request.url), offer },
    constraints: { maxGasWei: "0", deadline: timestamp + LIFETIME_SECONDS, maxSlippageBps: 0 },
    metadata: { note: request.note },
  };
}

function conflict({ id }: { id: string }): string {
  return `This idempotency key was used for another URL, price or payee, in intent ${id}, so nothing more was signed. Each purchase needs a key of its own.`;
}

function repeatOf(
  { requestHash, inAdditionTo }: PurchaseRequest,
  wallet: Address,
  candidates: readonly Candidate[],
): Repeat {
  if (requestHash === undefined) {
    // The key covers every offer, since a retry might choose another among them.
    const key = canonicalHash(candidates.map(({ intent }) => fingerprintOf(intent)));
    return { key, holds: { until: "now" }, conflict };
  }
  // The offers are left out, or a seller could be paid again by changing one.
  const key = canonicalHash(["purchase", wallet, requestHash]);
  return { key, holds: { until: "window_ends", after: inAdditionTo }, conflict };
}

async function submissionOf(
  daemon: Needs<PipelinePart>,
  client: Principal,
  request: PurchaseRequest,
): Promise<Submission> {
  const { idempotencyKey, maxAmount } = request;
  const { offers, refusals } = readOffers(request);
  const wallet = await walletFor(daemon, client, request.wallet);
  const id = idempotencyKey === undefined ? crypto.randomUUID() : intentIdOf(idempotencyKey);
  const candidates = offers.map((offer) => ({
    offer,
    intent: intentOf(offer, request, { id, wallet, now: daemon.clock() }),
  }));
  const repeat = repeatOf(request, wallet, candidates);

  const earlier = idempotencyKey && (await findByKey(daemon.store, daemon.vault.rowKey, client.id, id));
  if (earlier && candidates[0]) {
    // The pipeline answers with the earlier intent, or with a conflict.
    const same = candidates.find(({ intent }) => fingerprintOf(intent) === fingerprintOf(earlier.intent));
    return { client, intent: (same ?? candidates[0]).intent, repeat };
  }
  return { client, intent: await chooseAmong(daemon, client, candidates, { maxAmount, refusals }), repeat };
}

/** Takes one of a 402 reply's offers. It fetches nothing, and doesn't wait for a person. */
export async function buy(
  daemon: Needs<PipelinePart>,
  client: Principal,
  request: PurchaseRequest,
  { hasHungUp }: { hasHungUp(): boolean },
): Promise<RouteReply<typeof x402Api.buy>> {
  const about = { client, request: { purchase: withoutCredentials(request.url) } };
  const submission = await daemon.refusals.recording(about, () => submissionOf(daemon, client, request));
  const progress = await advance(daemon, { ...submission, hasHungUp }, SEND);
  return { ...(await handOver(daemon, client, progress)), repeat: !progress.moved };
}
