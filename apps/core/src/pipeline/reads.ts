// What the pipeline is about to read, so that it takes one statement. A read that is missing here is made when it is
// needed, and one too many is never used: neither changes a decision.
import { auditRead } from "@clavion/audit";
import { laneReads } from "@clavion/chain";
import { datesRead, standingReads } from "@clavion/policy";
import { accessRead } from "@clavion/registry";
import { type Read, type Reader, readAhead } from "@clavion/store";
import { type Address, chosenParty, type WalletId } from "@clavion/types/internal";
import { authorizedSumRead, unusedRead } from "../services/authorizations/rows.js";
import type { Needs } from "../services/daemon.js";
import type { Submission } from "../services/intents/record.js";
import { intentKeyRead } from "../services/intents/storage.js";
import { holdUpsRead } from "../services/outbox/hold-ups.js";
import { claimsRead } from "../services/plans/rows.js";
import { purchaseReads } from "../services/purchases/totals.js";
import { counterpartiesRead } from "./counterparties.js";
import type { Evidence } from "./evidence.js";
import { unusedSince } from "./forms/authorization.js";
import { blockOfBalances } from "./forms/in-flight.js";
import type { Request } from "./request.js";

/** What was read when a call came, outside any transaction. */
export interface FirstLook {
  readonly reader: Reader;
  readonly now: number;
}

/** Which wallet had each address when it was last looked up. It only says whose access to read ahead. */
const walletIds = new Map<Address, WalletId>();

export function noteWallet({ address, id }: { address: Address; id: WalletId }): void {
  walletIds.set(address, id);
}

export async function readToAdmit(
  { store, vault, clock }: Needs<"clock" | "store" | "vault">,
  { client, intent }: Submission,
): Promise<FirstLook> {
  const wallet = intent.wallet.address;
  const walletId = walletIds.get(wallet);
  const now = clock();
  const reads = [vault.walletRead(wallet), intentKeyRead(client.id, intent.id), datesRead({ wallet, now })];
  if (walletId) reads.push(accessRead(client.id, walletId));
  return { reader: await readAhead(store, reads), now };
}

export function readsToDecide(
  { vault, clock }: Needs<"clock" | "vault">,
  { submission, wallet }: Request,
  evidence: Evidence | undefined,
): Read[] {
  const { client, intent } = submission;
  const reads = [accessRead(client.id, wallet.id), intentKeyRead(client.id, intent.id)];
  if (!evidence) return reads;
  reads.push(...standingReads(wallet.address, client.id), auditRead(wallet.address));
  reads.push(...purchaseReads({ client, intent, walletId: wallet.id }));
  if (evidence.is !== "examined") return reads;

  const { outlay } = evidence.plan;
  const { assessment } = evidence.examination;
  const lane = { chainId: intent.chain.chainId, wallet: wallet.address };
  const party = chosenParty(outlay);
  const block = blockOfBalances(assessment);
  reads.push(vault.signingRead(wallet.address), ...laneReads({ ...lane, minedNonce: assessment.nonces.mined }));
  if (party) reads.push(counterpartiesRead(wallet.id, party));
  if (outlay.asset !== "ETH" && !outlay.setsAllowance) {
    reads.push(claimsRead(wallet.address), authorizedSumRead({ ...lane, token: outlay.asset }, block));
  }
  if (assessment.signs === "transaction") reads.push(holdUpsRead(submission));
  if (assessment.signs === "authorization") reads.push(unusedRead(client.id, unusedSince(clock())));
  return reads;
}
