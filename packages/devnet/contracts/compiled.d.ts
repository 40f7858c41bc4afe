// The shape of dist/contracts.js, which scripts/compile-contracts.mjs writes from the Solidity in this folder.
type Code = { creation: `0x${string}`; runtime: `0x${string}` };

export const Token: Code;
export const Market: Code;
export const GasPriceOracle: Code;
export const PriceFeed: Code;
