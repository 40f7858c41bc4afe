import { ISCLError } from "@clavion/types/client";
import { type ToolResult, walletsTool } from "@clavion/types/tools";
import type { IAgentRuntime, Memory, Provider, ProviderResult } from "@elizaos/core";
import { serviceOf } from "./service.js";
import { admits, setting } from "./settings.js";

/** Every reply of the agent waits for this. */
const PATIENCE_MS = 8000;

/** ElizaOS composes its state several times for one message. */
const provided = new WeakMap<Memory, Promise<ProviderResult>>();

export async function readWallets(runtime: IAgentRuntime, signal?: AbortSignal): Promise<ToolResult> {
  const client = (await serviceOf(runtime)).client();
  return walletsTool.run(client, { wallet: setting(runtime, "ISCL_WALLET_ADDRESS") }, { signal });
}

/** After an order, the balances are read again. */
export function forgetWallets(message: Memory): void {
  provided.delete(message);
}

async function provide(runtime: IAgentRuntime): Promise<ProviderResult> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    const { outcome, text, data } = await readWallets(runtime, signal);
    const heading = outcome === "done" ? "Your wallet, in whole units" : "Your wallet can't be read now";
    return { text: `# ${heading}\n${text}`, data: data ?? {} };
  } catch (error) {
    if (!(error instanceof ISCLError) && !signal.aborted) throw error;
    const why = error instanceof ISCLError ? error.message : "Clavion or its chain is slow to answer.";
    return { text: `# Your wallet can't be read now\n${why}`, data: {} };
  }
}

export const walletProvider: Provider = {
  name: "clavionWallet",
  description: "The agent's wallets in Clavion, with their balances and what is left of their budgets",
  async get(runtime, message) {
    if (!admits(runtime, message)) return { text: "" };
    const result = provided.get(message) ?? provide(runtime);
    provided.set(message, result);
    return result;
  },
};
