export { type Nonces, readBalance, readBlockNumber, readNonces } from "./account.js";
export { type ChainFacts, chainFacts, resolveChainId } from "./chain-facts.js";
export { type Chain, type Chains, createChains, type Rpc } from "./chains.js";
export { type Fees, type GasPrices, readFees, type Speed, surchargeWei, worstCaseFeeWei } from "./fees.js";
export { type Receipt, readReceipt } from "./receipt.js";
export { isRefusal, RpcNodeError, RpcTransportError } from "./rpc/errors.js";
export { quantity, toQuantity } from "./rpc/values.js";
export { tokenFacts } from "./token-facts.js";
export { listedTokens, resolveAsset } from "./token-list.js";
