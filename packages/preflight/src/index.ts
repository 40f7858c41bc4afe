export { type Assessment, assess } from "./assessment.js";
export { describeIntent } from "./description.js";
export { worsened } from "./drift.js";
export type { Pinned } from "./gas.js";
export { lookAlikeKey, type Risk, scoreRisk } from "./risk.js";
export { assertSupported, type Built, buildTransaction, decodeTransaction } from "./transaction.js";
export { type Quote, quoteSwap, routerOf } from "./uniswap.js";
