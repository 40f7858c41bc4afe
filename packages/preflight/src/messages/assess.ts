import { type Chain, readBlockStamp, readRounds, tokenFacts } from "@clavion/chain";
import {
  type AllowanceChange,
  canonicalHash,
  type Finding,
  type Intent,
  type Message,
  type SignIn,
} from "@clavion/types/internal";
import { isLoopback } from "@clavion/types/internal/client";
import { outlayOf } from "../actions/index.js";
import { describeIntent } from "../description.js";
import type { BuiltAuthorization, ObservedMessage } from "../observed.js";
import { NO_EFFECTS } from "../simulation/effects.js";
import { warningsFor } from "../warnings.js";
import { readPermitState } from "./permit-state.js";

export interface MessageAssessment extends ObservedMessage {
  readonly warnings: Finding[];
}

export function messageOf({ action }: Intent): Message {
  if (action.type !== "permit" && action.type !== "sign_in") throw new TypeError(`${action.type} is no message`);
  return action;
}

export function buildMessage(intent: Intent): BuiltAuthorization {
  const signed = { chainId: intent.chain.chainId, from: intent.wallet.address, message: messageOf(intent) };
  return { txRequestHash: canonicalHash(signed) };
}

function isOnDomain(uri: string, domain: string): boolean {
  // Read as text, since URL parsers differ on where an odd host ends.
  return /^https?:\/\/([^/?#]*)/i.exec(uri)?.[1]?.toLowerCase() === domain.toLowerCase();
}

/** Anyone on the way can answer for a site there, and so ask for its sign-in. */
function isInTheClear({ scheme, domain, uri }: SignIn): boolean {
  const isPlain = scheme === "http" || /^http:/i.test(uri);
  return isPlain && !isLoopback(domain.replace(/:\d+$/, ""));
}

/** A URI such as `did:key:…`, or a resource such as `urn:recap:…`, hands rights to a key or to another service. */
function reachesElsewhere(signIn: SignIn): string | undefined {
  const { domain, uri, resources = [] } = signIn;
  if (![uri, ...resources].every((each) => isOnDomain(each, domain))) {
    return `The sign-in names a URI or a resource outside ${domain}, so it may hand over more than a session there`;
  }
  if (!isInTheClear(signIn)) return undefined;
  return `The sign-in is for plain HTTP, where anyone on the network can pose as ${domain} and get its signature`;
}

/** One parallel round trip for a permit, and none for a sign-in. Neither can be tried before it is signed. */
export async function assessMessage(chain: Chain, intent: Intent, now: number): Promise<MessageAssessment> {
  const message = messageOf(intent);
  const outlay = outlayOf(message);
  const [asset, state, rounds, head] = await Promise.all([
    tokenFacts(chain, outlay.asset),
    message.type === "permit" ? readPermitState(chain, intent.wallet.address, message, now) : undefined,
    message.type === "permit" ? readRounds(chain, [outlay.asset], "signature") : undefined,
    message.type === "permit" ? readBlockStamp(chain, "latest") : undefined,
  ]);

  const allowanceChanges: AllowanceChange[] = [];
  if (message.type === "permit" && state && "allowance" in state) {
    const { token, spender, amount } = message;
    const { symbol, decimals } = asset;
    allowanceChanges.push({ token, spender, before: String(state.allowance), after: amount, symbol, decimals });
  }
  const how = { method: "eth_call", inferred: false } as const;
  const observed: ObservedMessage = {
    signs: "message",
    built: buildMessage(intent),
    description: describeIntent(intent, [asset]),
    simulation:
      state && "failure" in state ? { ...how, success: false, revertReason: state.failure } : { ...how, success: true },
    ...NO_EFFECTS,
    allowanceChanges,
    reachesElsewhere: message.type === "sign_in" ? reachesElsewhere(message) : undefined,
    blockTime: head && head.timestamp * 1000,
    gasEstimate: 0n,
    expectedFeeWei: 0n,
    worstCaseFeeWei: 0n,
    // Nothing leaves the wallet, so neither its nonce nor its balances are read.
    nonces: { mined: 0 },
    balances: { eth: 0n, asset: 0n },
    asset,
    amount: outlay.amount,
    assetOut: undefined,
    recipientHasCode: false,
    quote: undefined,
    lacksAllowance: false,
    priceImpactBps: undefined,
    recipientSink: undefined,
    rounds,
  };
  return { ...observed, warnings: warningsFor(chain.id, observed, outlay) };
}
