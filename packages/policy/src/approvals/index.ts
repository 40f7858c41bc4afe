export {
  APPROVAL_LIFETIME_MS,
  type Approval,
  approvalToken,
  closeApproval,
  findApproval,
  grantApproval,
  isApprovalToken,
  pendingApprovals,
  requestApproval,
} from "./approvals.js";
export { migrations } from "./tables.js";
