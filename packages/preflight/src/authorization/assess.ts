import { type Chain, readBlockNumber, readNonce, tokenFacts, viewRounds } from "@clavion/chain";
import { type AuthorizationTerms, canonicalHash, type Finding, type Intent } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { eip3009 } from "../abi.js";
import { authorizationKindOf, outlayOf } from "../actions/index.js";
import { erc20Asset } from "../actions/shared.js";
import { transfer } from "../actions/transfer.js";
import { describeIntent } from "../description.js";
import type { BuiltAuthorization, ObservedAuthorization } from "../observed.js";
import { balanceBefore, effectsOf, inferChanges, NO_EFFECTS } from "../simulation/effects.js";
import { failureOf } from "../simulation/failure.js";
import { startSimulation } from "../simulation/observe.js";
import { watchesFor } from "../simulation/watch.js";
import { sinkByAnswers } from "../sinks.js";
import { warningsFor } from "../warnings.js";
import { domainBehind, domainsToTry, wrongDomainReason } from "./domain.js";

export interface AuthorizationAssessment extends ObservedAuthorization {
  readonly warnings: Finding[];
}

/** Where the daemon picks the nonce, this one only shows whether the token knows EIP-3009. */
const ANY_NONCE = `0x${"0".repeat(64)}` as const;

export function termsToAuthorize({ action }: Intent): AuthorizationTerms {
  return authorizationKindOf(action).authorizes(action);
}

export function buildAuthorization(intent: Intent): BuiltAuthorization {
  const signed = { chainId: intent.chain.chainId, from: intent.wallet.address, ...termsToAuthorize(intent) };
  return { txRequestHash: canonicalHash(signed) };
}

/**
 * One parallel round trip. An authorization can't be tried before it is signed, so the transfer that it stands for is
 * simulated, with no fee.
 */
export async function assessAuthorization(chain: Chain, intent: Intent): Promise<AuthorizationAssessment> {
  const wallet = intent.wallet.address;
  const outlay = outlayOf(intent.action);
  const terms = termsToAuthorize(intent);
  const { token, to } = terms;
  const standIn = { type: "transfer", asset: erc20Asset(token), to, amount: terms.value } as const;
  const watches = watchesFor(chain.id, wallet, token, transfer.watches(standIn, wallet));
  const call = transfer.encode(standIn, { wallet, deadline: 0n, feeTier: 0 });

  const { observation: simulating, views } = startSimulation(chain, { from: wallet, ...call, watches });
  const [simulated, separator, nonceState, recipientHasCode, sink, domains, asset, mined, block, rounds] =
    await Promise.all([
      simulating,
      views.call(token, AbiFunction.getSelector(eip3009.DOMAIN_SEPARATOR)),
      views.call(token, AbiFunction.encodeData(eip3009.authorizationState, [wallet, terms.nonce ?? ANY_NONCE])),
      views.hasCode(to),
      sinkByAnswers(views, to),
      domainsToTry(chain, terms),
      tokenFacts(chain, token),
      readNonce(chain, wallet, "latest"),
      readBlockNumber(chain),
      viewRounds(chain, [token], views),
    ]);

  const subject = { chainId: chain.id, wallet, outlay, asset, assetOut: undefined, quote: undefined };
  const observation = simulated.blind ? { ...simulated, changes: inferChanges(subject, simulated.changes) } : simulated;
  const domain = domainBehind(separator, domains);
  function failure(): string | undefined {
    if (nonceState === undefined || separator === undefined) {
      return `Token ${token} doesn't take EIP-3009 authorizations, so it can't pay for this.`;
    }
    if (!domain) return wrongDomainReason(terms);
    if (terms.written && nonceState !== 0n) return "The authorization's nonce is already used.";
    if (terms.nonce && nonceState !== 0n) return "This offer has already been paid. Ask the seller for a new one.";
    return failureOf(standIn, subject, observation);
  }

  const revertReason = failure();
  const how = { method: simulated.method, inferred: simulated.blind };
  const observed: ObservedAuthorization = {
    signs: "authorization",
    built: buildAuthorization(intent),
    domain,
    block,
    description: describeIntent(intent, [asset]),
    simulation: revertReason === undefined ? { ...how, success: true } : { ...how, success: false, revertReason },
    ...(revertReason === undefined ? effectsOf(subject, observation) : NO_EFFECTS),
    gasEstimate: 0n,
    expectedFeeWei: 0n,
    worstCaseFeeWei: 0n,
    nonces: { mined },
    balances: { eth: balanceBefore(subject, simulated, "ETH"), asset: balanceBefore(subject, simulated, token) },
    asset,
    amount: outlay.amount,
    assetOut: undefined,
    recipientHasCode,
    quote: undefined,
    lacksAllowance: false,
    priceImpactBps: undefined,
    recipientSink: recipientHasCode ? sink : undefined,
    rounds,
  };
  return { ...observed, warnings: warningsFor(chain.id, observed, outlay) };
}
