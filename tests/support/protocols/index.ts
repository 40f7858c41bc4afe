// Other people's contracts, from their own packages. Deploy them while the chain mines each transaction at once.
export { deployAave } from "./aave.js";
export { ADMIN, contractAt, sendAs } from "./deploying.js";
export { deployCollection, deployItems, deployVault } from "./openzeppelin.js";
export { PERMIT2, placePermit2 } from "./permit2.js";
export { deployUniversalRouter, permitInput, swapInput } from "./universal-router.js";
