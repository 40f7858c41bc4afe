import { resolveChainId } from "@clavion/chain";
import type { ISCLClient } from "@clavion/types/client";
import { ClavionError, chainName, inertText, type RouteReply } from "@clavion/types/internal";
import { type ChainView, chainsApi, type StoredChain } from "@clavion/types/internal/api/chains";
import { call } from "@clavion/types/internal/client";
import { readTextFile } from "@clavion/types/internal/files";
import { addChain, removeChain } from "../../services/chains/changes.js";
import { readRpcUrls } from "../../services/chains/urls.js";
import { viewChains } from "../../services/chains/views.js";
import type { Daemon } from "../../services/daemon.js";
import type { Outcome } from "../command.js";
import { askSecret } from "../prompt.js";
import { table } from "../table.js";
import { changeStopped } from "../vault/change-stopped.js";
import { LOCAL_ACTOR, runningOrStopped, unsealed } from "../vault/running-or-stopped.js";
import { envelopeFor, PATIENT } from "../vault/send-secret.js";

type Added = RouteReply<typeof chainsApi.add>;

const NOT_IN_USE: Readonly<Record<string, string>> = {
  sealed: "in the vault until `clavion unseal`",
  damaged: "changed outside Clavion: add it again",
};

export function chainNamed(name: string): number {
  // The usual error would repeat it, with its API key.
  if (name.includes("/")) {
    throw new ClavionError("bad_request", "Name the chain, such as base. Its URL is asked for, and is no argument.");
  }
  return resolveChainId(name);
}

export function askForUrls(chainId: number): Promise<string> {
  return askSecret(`RPC URL for ${chainName(chainId)} (not shown as you paste it): `, "Pipe the URL in.");
}

export function readUrlFile(path: string): Promise<string> {
  return readTextFile(path, { what: "RPC URL file", maxBytes: 20_000 });
}

export async function sendUrls(client: ISCLClient, chainId: number, text: string): Promise<Added> {
  const envelope = await envelopeFor(client, chainsApi.add, { urls: readRpcUrls(text).join() });
  return call(client, chainsApi.add, { params: { chain: String(chainId) }, body: { envelope } }, PATIENT);
}

function withWarnings(headline: string, warnings: readonly string[]): string {
  return [headline, ...warnings.map((warning) => `Warning: ${inertText(warning, 1000)}`)].join("\n");
}

function changeChains<T>(daemon: Daemon, change: () => Promise<T>): Promise<T> {
  return changeStopped(daemon, async () => {
    // For the warning that the policy leaves a chain out. A vault that never served has no policy yet.
    await daemon.policy.state();
    return change();
  });
}

export async function add(name: string): Promise<Outcome> {
  const chainId = chainNamed(name);
  const text = process.stdin.isTTY ? await askForUrls(chainId) : await readUrlFile("-");
  // A slip is told before the passphrase is asked for.
  readRpcUrls(text);
  const json = await runningOrStopped({
    running: (client) => sendUrls(client, chainId, text),
    stopped: (daemon) => changeChains(daemon, () => addChain(daemon, LOCAL_ACTOR, { chainId, text })),
  });
  const stored = json.urls === 1 ? "The URL answers" : `The ${json.urls} URLs answer`;
  const headline = `${stored} as ${json.name} (${chainId}). Stored${json.replaced ? ", in place of the earlier" : ""}.`;
  return { json, text: withWarnings(headline, json.warnings) };
}

function providerRows({ chainId, name, providers = [] }: ChainView, stored: readonly StoredChain[]): string[][] {
  const own = stored.find((candidate) => candidate.chainId === chainId);
  const source = own?.state === "in_use" ? "stored" : `variable${own ? ", over the stored" : ""}`;
  return providers.map(({ position, headBlock, latencyMs, problem }) => [
    name,
    String(chainId),
    String(position),
    source,
    headBlock === undefined ? (problem ?? "does not answer") : `at block ${headBlock}, in ${latencyMs ?? "?"} ms`,
  ]);
}

export async function list(): Promise<Outcome> {
  const json = await runningOrStopped<RouteReply<typeof chainsApi.list>>({
    running: (client) => call(client, chainsApi.list, { query: { probe: "true" } }, PATIENT),
    stopped: async (daemon) => viewChains(await unsealed(daemon), { forOperator: true, probe: true }),
  });
  const { chains, stored = [] } = json;
  const idle = stored.flatMap(({ name, chainId, state }) => {
    const why = NOT_IN_USE[state];
    return why ? [[name, String(chainId), "", "stored", why]] : [];
  });
  const rows = [...chains.flatMap((chain) => providerRows(chain, stored)), ...idle];
  const empty = "No chain has an RPC URL. Add one with `clavion chain add base`.";
  return { json, text: table(["CHAIN", "ID", "URL", "FROM", "STATE"], rows, empty) };
}

export async function remove(name: string, force: boolean): Promise<Outcome> {
  const chainId = chainNamed(name);
  const request = { params: { chain: String(chainId) }, query: { force: force ? "true" : "false" } } as const;
  const json = await runningOrStopped({
    running: (client) => call(client, chainsApi.remove, request),
    stopped: (daemon) => changeChains(daemon, () => removeChain(daemon, LOCAL_ACTOR, { chainId, force })),
  });
  return { json, text: withWarnings(`Removed the stored RPC URLs of ${json.name}.`, json.warnings) };
}
