import { once } from "node:events";
import { ISCLClient } from "@clavion/types/client";
import { inertText } from "@clavion/types/internal";
import type { DaemonEvent } from "@clavion/types/internal/api/events";
import { operatorsApi } from "@clavion/types/internal/api/principals";
import { call } from "@clavion/types/internal/client";
import { localDesk } from "../approvals/desk.js";
import { promptForApprovals } from "../approvals/terminal.js";
import { viewOf } from "../intents/record.js";
import { getIntent } from "../intents/storage.js";
import { announceRequest, approveEverything, promptsInTerminal } from "./approver.js";
import { nextSteps, welcome } from "./guide.js";
import { auditTrailOf, outcomeOf } from "./outcome.js";
import { openPlayground, type Playground } from "./playground.js";
import { requestSamplePayment } from "./sample.js";

/** Makes the sample payment, and from then on tells what becomes of every intent. */
function narrate(playground: Playground, operator: ISCLClient): void {
  const { daemon } = playground;
  const prompting = promptsInTerminal(daemon);
  const announcing = !prompting && daemon.config.approvalMode !== "auto";
  const sample = requestSamplePayment(playground);
  const unsaid: string[] = [];
  let guided = false;

  function guide(): void {
    if (!guided) unsaid.push(nextSteps(playground));
    guided = true;
  }

  async function hear(event: DaemonEvent): Promise<void> {
    if (event.type === "approval_requested" && announcing) {
      await announceRequest(playground, event.intentRef);
      guide();
    }
    if (event.type !== "intent" || !event.final) return;
    const intent = viewOf(await getIntent(daemon.store, event.intentRef));
    unsaid.push(outcomeOf(intent));
    if (intent.ref !== (await sample.catch(() => undefined))?.ref) return;
    unsaid.push(await auditTrailOf(operator, intent));
    guide();
  }

  let held = false;
  let told = Promise.resolve();
  function tell(step: () => Promise<unknown>): void {
    told = told.then(async () => {
      await step().catch((error: Error) => {
        if (daemon.background.stopping.aborted) return;
        unsaid.push(`\n${inertText(error.message, 1000)}`);
        guide();
      });
      // Nothing may come between a request's card and its question.
      const asking =
        prompting &&
        (
          await localDesk(daemon)
            .pending()
            .catch(() => [])
        ).length > 0;
      if (!asking && held) console.log("\nMeanwhile, of an earlier request:");
      if (!asking) for (const text of unsaid.splice(0)) console.log(text);
      held = unsaid.length > 0;
    });
  }

  tell(() => sample);
  daemon.events.on((notice) => notice && tell(() => hear(notice.event)));
}

function readyLine(
  { url, devnet, wallet, clientToken, operatorToken, passphrase }: Playground,
  consoleUrl: string,
): string {
  const { rpcUrl, tokens, chainId, router } = devnet;
  return JSON.stringify({
    url,
    rpcUrl,
    consoleUrl,
    wallet,
    clientToken,
    operatorToken,
    tokens,
    chainId,
    router,
    passphrase,
  });
}

export async function runDev({ json, stopping }: { json: boolean; stopping: AbortSignal }): Promise<void> {
  const playground = await openPlayground(process.env);
  try {
    const { daemon, url, operatorToken } = playground;
    const operator = new ISCLClient({ baseUrl: url, token: operatorToken });
    const consoleUrl = url + (await call(operator, operatorsApi.consoleLink)).path;
    if (stopping.aborted) return;
    if (daemon.config.approvalMode === "auto") approveEverything(daemon);
    console.log(json ? readyLine(playground, consoleUrl) : welcome(playground, consoleUrl));
    if (!json) narrate(playground, operator);
    if (promptsInTerminal(daemon)) await promptForApprovals(localDesk(daemon), stopping);
    if (!stopping.aborted) await once(stopping, "abort");
  } finally {
    await playground.stop();
  }
}
