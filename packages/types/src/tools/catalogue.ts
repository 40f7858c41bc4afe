import { type Dialect, isclTools } from "./iscl.js";
import { allowTool, cancelTool, payTool, previewTool, statusTool, tradeTool } from "./orders.js";
import { runSkillTool, skillsTool } from "./skills.js";
import type { Tool } from "./tool.js";
import { walletsTool } from "./wallets.js";

const OWN_TOOLS: readonly Tool[] = [
  walletsTool,
  payTool,
  tradeTool,
  allowTool,
  previewTool,
  statusTool,
  cancelTool,
  skillsTool,
  runSkillTool,
];

/** Every agent tool: Clavion's own, then ISCL's under the names that they have in that host. */
export function catalogue(dialect: Dialect = "mcp"): Tool[] {
  return [...OWN_TOOLS, ...isclTools(dialect)];
}
