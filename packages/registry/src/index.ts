import type { Migration } from "@clavion/store";
import { identityMigrations } from "./schema.js";

export {
  accessRead,
  canUseWallet,
  countWalletsByClient,
  readWalletAccess,
  setWalletAccess,
  walletIdsOf,
} from "./access.js";
export {
  adoptFirstOperator,
  enrolByInvitation,
  enrolFirstOperator,
  issueBootstrapToken,
  issueInvitation,
  withdrawBootstrapToken,
} from "./enrolments.js";
export { deleteExpired } from "./expiry.js";
export {
  countPairingAttempt,
  decidePairing,
  openPairing,
  pairingState,
  pendingPairings,
} from "./pairings.js";
export {
  addWithKey,
  addWithToken,
  describePrincipal,
  findActivePrincipal,
  findKeyHolder,
  listPrincipals,
  revokePrincipal,
} from "./principals.js";
export {
  type CheckedProof,
  checkProof,
  isChallengeSpent,
  issueChallenge,
  readServerId,
  spendChallenge,
} from "./proofs.js";
export { authenticate, issueSession } from "./sessions.js";

export const migrations: Migration[] = [...identityMigrations];
