import { inertText } from "@clavion/types/internal";
import { operatorsApi, pairingsApi } from "@clavion/types/internal/api/principals";
import { call, parseEndpoint } from "@clavion/types/internal/client";
import { readConfig } from "../../services/config.js";
import { consolePath, readBootstrapFile } from "../../services/identity/bootstrap-file.js";
import { formatTime } from "../../services/time.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import { type Commands, type Outcome, printing } from "../command.js";
import { clientCommands } from "./client-commands.js";
import { hasKeyFile } from "./key-file.js";
import { operatorCommands } from "./operator-commands.js";
import { pairingCard } from "./pairing-card.js";
import { operatorClient } from "./sign-in.js";

async function listPairings(): Promise<Outcome> {
  const json = await call(await operatorClient(), pairingsApi.pending);
  const cards = json.pending.map((pairing) => `Request ${pairing.id}\n${pairingCard(pairing)}`);
  const none = "No program is waiting. One can ask only while the console or `clavion approvals watch` is open.";
  return { json, text: cards.join("\n\n") || none };
}

async function answerPairing(id: string, approved: boolean): Promise<Outcome> {
  const json = await call(await operatorClient(), pairingsApi.decide, { params: { id }, body: { approved } });
  const text = json.client
    ? `Admitted ${inertText(json.client.name)}. Share a wallet with \`clavion client access NAME --add ADDRESS\`.`
    : "Refused.";
  return { json, text };
}

async function approverLink(name: string, origin: string): Promise<Outcome> {
  const body = { role: "approver" as const, name };
  const { token, expiresAt } = await call(await operatorClient(), operatorsApi.invite, { body });
  const url = origin + consolePath(token);
  const text = `This link makes the browser that opens it the approver ${inertText(name)}, who can only answer requests and freeze. It works once, until ${formatTime(expiresAt)}:\n${url}`;
  return { json: { url, expiresAt }, text };
}

async function consoleLink({ approver }: { approver?: string }): Promise<Outcome> {
  const config = readConfig();
  const endpoint = parseEndpoint(await daemonEndpoint(config));
  if (approver !== undefined) return approverLink(approver, endpoint.url);
  const bootstrapToken = endpoint.bootstrapToken ?? (await readBootstrapFile(config.home));
  if (bootstrapToken && !hasKeyFile(config.home)) {
    const url = endpoint.url + consolePath(bootstrapToken);
    return { json: { url }, text: `Open this to become the first operator and set the passphrase:\n${url}` };
  }
  const { path, expiresAt } = await call(await operatorClient(config), operatorsApi.consoleLink);
  const url = endpoint.url + path;
  const text = `This link makes the browser that opens it an operator. It works once, until ${formatTime(expiresAt)}:\n${url}`;
  return { json: { url, expiresAt }, text };
}

export const identityCommands: Commands = (program) => {
  clientCommands(program);
  operatorCommands(program);

  const pairing = program.command("pairing").description("answer the programs that ask to become clients");
  printing(pairing.command("list").description("show the waiting requests"), listPairings);
  printing(pairing.command("approve <id>").description("admit a program"), (id: string) => answerPairing(id, true));
  printing(pairing.command("deny <id>").description("refuse a program"), (id: string) => answerPairing(id, false));

  printing(
    program
      .command("console")
      .description("print a one-time link that signs a browser in")
      .option("--approver <name>", "for someone who may only answer requests and freeze"),
    consoleLink,
  );
};
