import { deleteExpired, issueChallenge, listPrincipals, pendingPairings } from "@clavion/registry";
import { authApi } from "@clavion/types/internal/api/auth";
import { clientsApi, operatorsApi, pairingsApi } from "@clavion/types/internal/api/principals";
import type { Needs } from "../../services/daemon.js";
import { accessOf, addClient, listClients, replaceAccess, viewClient } from "../../services/identity/clients.js";
import { addOperator, consoleLink, DECIDING_ROLES, invite } from "../../services/identity/operators.js";
import { answerPairing, pair } from "../../services/identity/pairing.js";
import { revoke } from "../../services/identity/principals.js";
import { enrol, signIn } from "../../services/identity/sessions.js";
import type { Feature } from "../feature.js";
import type { Api } from "../http/api.js";
import { offerBootstrap } from "./bootstrap.js";

const SWEEP_MS = 60_000;

function serveClients(daemon: Needs<"clock" | "store" | "vault">, api: Api): void {
  api.serve(clientsApi.add, ({ caller, body }) => addClient(daemon, caller, body));
  api.serve(clientsApi.list, async () => ({ clients: await listClients(daemon) }));
  api.serve(clientsApi.get, ({ params }) => viewClient(daemon, params.id));
  api.serve(clientsApi.revoke, ({ caller, params }) => revoke(daemon, caller, ["client"], params.id));
  api.serve(clientsApi.access, ({ params }) => accessOf(daemon, params.id));
  api.serve(clientsApi.replaceAccess, ({ caller, params, body }) => replaceAccess(daemon, caller, params.id, body));
}

function serveOperators(daemon: Needs<"clock" | "store" | "vault">, api: Api): void {
  api.serve(operatorsApi.add, ({ caller, body }) => addOperator(daemon, caller, body));
  api.serve(operatorsApi.invite, ({ caller, body }) => invite(daemon, caller, body));
  api.serve(operatorsApi.consoleLink, ({ caller }) => consoleLink(daemon, caller));
  api.serve(operatorsApi.list, async () => ({
    operators: await listPrincipals(daemon.store, daemon.vault.rowKey, DECIDING_ROLES),
  }));
  api.serve(operatorsApi.revoke, ({ caller, params }) => revoke(daemon, caller, DECIDING_ROLES, params.id));
  api.serve(operatorsApi.signOut, ({ caller }) => revoke(daemon, caller, DECIDING_ROLES, caller.id));
}

export const identity: Feature<"background" | "clock" | "config" | "events" | "store" | "vault"> = (daemon, api) => {
  const { store, vault, clock } = daemon;

  api.serve(authApi.challenge, ({ body }) => issueChallenge(store, body.role, clock()));
  api.serve(authApi.session, ({ body }) => signIn(daemon, body));
  api.serve(authApi.enrol, ({ body }) => enrol(daemon, body));
  api.serve(authApi.pair, ({ body, request, signal }) => pair(daemon, body, { source: request.ip, signal: signal() }));

  api.serve(pairingsApi.pending, async () => ({ pending: await pendingPairings(store, vault.rowKey, clock()) }));
  api.serve(pairingsApi.decide, async ({ caller, params, body: { approved } }) => {
    const client = await answerPairing(daemon, caller, { id: params.id.toLowerCase(), approved });
    return { decided: true as const, approved, client: client && { id: client.id, name: client.name } };
  });

  serveClients(daemon, api);
  serveOperators(daemon, api);
  daemon.background.every("clearing expired sign-ins", SWEEP_MS, () =>
    store.transaction((tx) => deleteExpired(tx, clock())),
  );
  return offerBootstrap(daemon, api);
};
