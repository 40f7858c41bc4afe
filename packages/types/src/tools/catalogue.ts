import { ClavionError } from "../errors.js";
import { inertText } from "../text.js";
import { callTool } from "./call.js";
import { fetchTool } from "./fetch/tool.js";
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
  callTool,
  fetchTool,
  previewTool,
  statusTool,
  cancelTool,
  skillsTool,
  runSkillTool,
];

/**
 * Every agent tool: Clavion's own, then ISCL's under the names that they have in that host. `tools` is the value of
 * CLAVION_TOOLS: "plain" leaves out ISCL's, whose amounts are in base units.
 */
export function catalogue(dialect: Dialect = "mcp", options: { tools?: string | undefined } = {}): Tool[] {
  const choice = options.tools?.trim().toLowerCase() || "all";
  if (choice === "plain") return [...OWN_TOOLS];
  if (choice === "all") return [...OWN_TOOLS, ...isclTools(dialect)];
  throw new ClavionError("bad_request", `CLAVION_TOOLS must be plain or all, not "${inertText(choice, 16)}".`);
}
