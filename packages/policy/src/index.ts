export type { Policy } from "@clavion/types/internal/api/policy";
export { correctDates, datesRead } from "./budgets/dates.js";
export { windowMs } from "./budgets/meters.js";
export { sweepWallet } from "./budgets/recount.js";
export { resetWallet } from "./budgets/reset.js";
export {
  charge,
  chargedGrant,
  chargeFee,
  feeRoom,
  markMined,
  raiseFee,
  settle,
  spendRead,
  spendState,
} from "./budgets/spends.js";
export { capsOn } from "./chain-caps.js";
export { type Decision, decide, decideOffline } from "./decision/decide.js";
export { decideCalls, type Share, standsAlone } from "./decision/decide-calls.js";
export { hourlyViolations } from "./decision/dry-run.js";
export type { ChainFindings } from "./decision/facts.js";
export { fileViolations } from "./decision/policy-rules.js";
export { readStanding, type Standing, standingReads } from "./decision/standing.js";
export { type AcceptedPolicy, acceptPolicy, readAcceptedPolicy } from "./file/accepted.js";
export { policyChanges } from "./file/changes.js";
export { policyKeys, readPolicyEdit } from "./file/keys.js";
export { DEFAULT_POLICY, readGrantFile, readPolicyFile, readPolicyProposal } from "./file/read.js";
export { initialise } from "./first-use.js";
export { freeze, freezeRead, holdFreeze, readFreeze, unfreeze, wasFrozenSince } from "./freeze.js";
export { describeGrant, policyConflicts } from "./grants/describe.js";
export { resolveDollarTerms, termsByAsset } from "./grants/dollar-terms.js";
export { type Grant, grantStatus, hasLapsed, scopesOf } from "./grants/grant.js";
export {
  createGrant,
  findGrant,
  type GrantChoice,
  listGrants,
  revokeGrant,
  spendingOverTime,
} from "./grants/grants.js";
export { type Coverage, type GrantTerms, resolveTerms } from "./grants/terms.js";
export { migrations } from "./tables.js";
export { damaged } from "./tags.js";
