import { once } from "node:events";
import { inertText } from "@clavion/types/internal";
import { statusApi } from "@clavion/types/internal/api/status";
import { call } from "@clavion/types/internal/client";
import type { Running } from "../main.js";
import { readConfig } from "../services/config.js";
import { promptForApprovals } from "./approvals/terminal.js";
import { type Commands, printing, stopSignal } from "./command.js";
import { operatorClient } from "./identity/sign-in.js";
import { hasTerminal } from "./prompt.js";

/** Lets the daemon run, asking for approvals in this terminal if it `prompts`, and then stops it. */
export async function serveUntil({ daemon, stop }: Running, stopping: AbortSignal, prompts: boolean): Promise<void> {
  if (prompts) {
    const { localDesk } = await import("./approvals/desk.js");
    await promptForApprovals(localDesk(daemon), stopping);
  }
  if (!stopping.aborted) await once(stopping, "abort");
  await stop();
  daemon.log.info("stopped");
}

async function start(): Promise<void> {
  const stopping = stopSignal();
  const prompts = readConfig().approvalMode === "cli" && hasTerminal();
  // A line for each request would run through the prompt.
  const config = readConfig(prompts ? { CLAVION_LOG_LEVEL: "warn", ...process.env } : process.env);
  const { startDaemon } = await import("../main.js");
  const { unknownVariables } = await import("../services/variables.js");
  const running = await startDaemon(config);
  const { daemon, url } = running;
  daemon.log.info({ url, vault: daemon.vault.state(), chains: daemon.chains.ids }, "listening");
  console.log(`Clavion is listening on ${url}`);
  if (url.startsWith("https:")) console.log("Clients connect with the string from `clavion tls url`.");
  if (daemon.vault.state() === "sealed") console.log("The vault is sealed: nothing is signed until `clavion unseal`.");
  if (daemon.chains.ids.length + daemon.storedChains.list().length === 0) {
    console.log("No chain is set up: run `clavion chain add base`.");
  }
  for (const { message, remedy } of unknownVariables(config.env)) console.log(`Warning: ${message} ${remedy}`);
  await serveUntil(running, stopping, prompts);
}

export const lifecycleCommands: Commands = (program) => {
  program.command("start").description("run the daemon").action(start);

  printing(program.command("status").description("show whether the daemon can sign"), async () => {
    const status = await call(await operatorClient(), statusApi.get);
    const lines = [
      `Clavion ${status.version}${status.dev ? " (dev)" : ""}`,
      `Vault:     ${status.vault}`,
      `Payments:  ${status.frozen ? `frozen${status.freezeUnsaved ? " on this node, not yet saved" : ""}: ${inertText(status.frozenReason ?? "")}` : "not frozen"}`,
      `Signed in: ${inertText(status.caller.name)} (${status.caller.role})`,
    ];
    return { json: status, text: lines.join("\n") };
  });
};
