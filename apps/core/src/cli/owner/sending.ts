// An operator's own transaction in a terminal: clear its way, show its card, confirm it, and wait for its block.
import { setTimeout as sleep } from "node:timers/promises";
import { type ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError, inertText, withNames } from "@clavion/types/internal";
import { type IntentView, intentsApi } from "@clavion/types/internal/api/intents";
import { type Held, ownerApi, type SendInput, type SendStanding } from "@clavion/types/internal/api/owner";
import { call } from "@clavion/types/internal/client";
import { approvalCard } from "../approvals/card.js";
import type { Outcome } from "../command.js";
import { operatorClient } from "../identity/sign-in.js";
import { askLine, hasTerminal } from "../prompt.js";

const WAIT_SECONDS = 50;
const CLEARING_MS = 120_000;
const LOOK_AGAIN_MS = 500;
/** What was typed before a question appeared doesn't answer it. */
const SETTLE_MS = 300;
const CONFIRM_TRIES = 3;
const UNDER_WAY: readonly IntentView["state"][] = ["approved", "signed", "broadcast"];

export interface Consent {
  readonly yes?: boolean;
}

async function agrees(question: string, { yes }: Consent): Promise<boolean> {
  if (yes) return true;
  if (!hasTerminal()) {
    console.error("There is no terminal to ask on. To agree without being asked, add --yes.");
    return false;
  }
  return /^y(es)?$/i.test((await askLine(`${question} [y/N] `, { settleMs: SETTLE_MS }))?.trim() ?? "");
}

function heldLines(held: readonly Held[]): string {
  const line = ({ nonce, description, client, problem }: Held): string =>
    `nonce ${nonce}: ${description}${client ? `, asked by ${client}` : ""}${problem ? `. ${problem}` : ""}`;
  return held.map((each) => `  ${inertText(line(each), 1000)}`).join("\n");
}

/** Gives the card, once nothing that the freeze holds stands before it. */
async function prepare(client: ISCLClient, body: SendInput, consent: Consent): Promise<SendStanding> {
  let giveUpAt: number | undefined;
  for (;;) {
    const reply = await call(client, ownerApi.prepare, { body });
    if (!("held" in reply)) return reply;
    const { held } = reply;
    if (giveUpAt === undefined) {
      console.error(
        `The freeze holds these signed transactions, and yours can't be mined before them:\n${heldLines(held)}`,
      );
      if (!(await agrees("Cancel them, for a network fee each?", consent))) {
        throw new ClavionError("conflict", "Nothing was cancelled, and nothing was sent.");
      }
      await call(client, ownerApi.cancelHeld, { body: { ids: held.map(({ id }) => id) } });
      console.error("Waiting for the cancellations to be mined.");
      giveUpAt = Date.now() + CLEARING_MS;
    } else if (Date.now() > giveUpAt) {
      const message = `Nothing was sent, since these still stand before it. Run the command again later.\n${heldLines(held)}`;
      throw new ClavionError("conflict", message);
    }
    await sleep(LOOK_AGAIN_MS);
  }
}

/** A second confirmation only reports on the first, so one whose reply was lost is made again. */
async function confirm(client: ISCLClient, requestId: string, { ref }: IntentView): Promise<SendStanding> {
  for (let tries = 1; ; tries++) {
    try {
      const standing = await call(client, ownerApi.confirm, { params: { requestId } });
      return tries === 1 ? standing : { ...standing, repeat: false };
    } catch (error) {
      if (!(error instanceof ISCLError)) throw error;
      const wasRefused = error.status >= 400 && error.status < 500;
      if (wasRefused && tries === 1) throw error;
      if (tries === CONFIRM_TRIES) {
        const message = `It may have been signed and sent, so don't send it again before you have looked: clavion outbox show ${ref}. ${error.message}`;
        throw new ISCLError(0, { error: "outcome_unknown", message, intentRef: ref });
      }
    }
    await sleep(LOOK_AGAIN_MS);
  }
}

/** It is asked again only for a reason that the first card lacked, which `--yes` then covers too. */
async function answer(client: ISCLClient, asked: SendStanding, consent: Consent): Promise<SendStanding> {
  const { intent, requestId } = asked;
  if (!requestId || !intent.summary) return asked;
  console.error(`${approvalCard(intent.summary, ((intent.expiresAt ?? 0) - Date.now()) / 1000)}\n`);
  if (!(await agrees("Sign and send it?", consent))) {
    return { ...asked, intent: await call(client, intentsApi.cancel, { params: { id: intent.ref } }) };
  }
  const confirmed = await confirm(client, requestId, intent);
  return confirmed.requestId === requestId ? confirmed : answer(client, confirmed, consent);
}

function headingOf({ state }: IntentView): string {
  if (state === "confirmed") return "Confirmed";
  if (UNDER_WAY.includes(state)) return "Not mined yet, and Clavion goes on with it, so don't send it again";
  if (state === "reverted") return "It reverted, and only the fee was spent";
  return state === "denied" ? "Denied, and nothing was sent" : "Nothing was sent";
}

function report({ intent, repeat, advice }: SendStanding, { idempotencyKey }: SendInput): Outcome {
  const { state, summary, receipt, description, reasons, txHash } = intent;
  const remedy =
    idempotencyKey === undefined
      ? `For a second one, add: --in-addition-to ${intent.id}`
      : "A second one needs its own key.";
  const lines = [
    ...(repeat ? [`This repeats an earlier command, so nothing new was signed. ${remedy}`] : []),
    `${headingOf(intent)}: ${withNames(receipt?.description ?? description, summary?.names)}`,
    ...(state === "confirmed" ? [] : reasons.map((reason) => `  ${reason}`)),
    ...advice,
    ...(txHash ? [`Transaction ${txHash}`] : []),
    ...(UNDER_WAY.includes(state) && txHash ? [`Follow it with: clavion outbox show ${intent.ref}`] : []),
  ];
  return {
    json: { ...intent, repeat, advice },
    text: lines.map((line) => inertText(line, 1000)).join("\n"),
    failed: state !== "confirmed" && !UNDER_WAY.includes(state),
  };
}

export async function sendOwn(body: SendInput, consent: Consent): Promise<Outcome> {
  const client = await operatorClient();
  const standing = await answer(client, await prepare(client, body, consent), consent);
  if (!UNDER_WAY.includes(standing.intent.state)) return report(standing, body);
  console.error("Waiting for its block.");
  const waiting = { params: { id: standing.intent.ref }, query: { wait: WAIT_SECONDS } };
  // It is out of this command's hands, so a lost connection is no failure of the payment.
  const intent = await call(client, intentsApi.get, waiting).catch(() => standing.intent);
  return report({ ...standing, intent }, body);
}
