export { readBalance, readBlockNumber, readNonce, readNonces } from "./account.js";
export { readGasCeiling, whyInadmissible } from "./admission.js";
export {
  type AuthorizationEvent,
  type BlockStamp,
  readAuthorizationEvents,
  readBlockStamp,
} from "./authorization-events.js";
export type { Chain, Rpc } from "./chain.js";
export { chainFacts, resolveChainId } from "./chain-facts.js";
export { type Chains, type ChangeableChains, createChains } from "./chains.js";
export { type Fees, readFees, type Speed, worstCaseFeeWei } from "./fees.js";
export { createMemo } from "./memo.js";
export type { OutboxHooks, SigningRequest } from "./outbox/context.js";
export { wasIgnored } from "./outbox/effects.js";
export {
  type Entry,
  findEntry,
  getEntry,
  isAbandoned,
  isFinal,
  isNewerThanSent,
  isSettled,
  latestAttempt,
} from "./outbox/entry.js";
export { lanesWithWork } from "./outbox/lane-view.js";
export { createOutbox, type Outbox, type Payment } from "./outbox/outbox.js";
export {
  entriesAt,
  entryOfHash,
  findSigned,
  highestRow,
  laneReads,
  openEntries,
  promised,
  unminedEntries,
} from "./outbox/queries.js";
export { migrations } from "./outbox/tables.js";
export { builtInFeeds, type Feed, type Feeds, feedOf } from "./prices/feeds.js";
export { pricingOf } from "./prices/pricing.js";
export { type Rounds, readRounds, viewRounds } from "./prices/rounds.js";
export { parseReceipt, type Receipt, readReceipt } from "./receipt.js";
export { onBehalfOf } from "./rpc/errand.js";
export { isRefusal, isThrottle, RpcNodeError, RpcTransportError } from "./rpc/errors.js";
export { blockBeside, callView, malformed, quantity, toQuantity, wordAt } from "./rpc/values.js";
export { surchargeWei, type Views } from "./surcharges.js";
export { tokenDomainClaims, tokenFacts } from "./token-facts.js";
export { isListedAnywhere, listedTokens, resolveAsset, resolveAssetKey } from "./token-list.js";
export { wrappedCoinOf } from "./wrapped-coin.js";
