import { createChains } from "@clavion/chain";
import type { Wallet } from "@clavion/signer";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { chainName } from "@clavion/types/internal";
import { operationsApi } from "@clavion/types/internal/api/operations";
import { call } from "@clavion/types/internal/client";
import { type Config, setting } from "../../services/config.js";
import { checkChain } from "../../services/operations/chain-checks.js";
import { readDoctorToken } from "../../services/operations/doctor-token.js";
import { type Finding, problem, warning } from "../../services/operations/finding.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";
import type { DataFindings } from "./data.js";

const RPC_TIMEOUT_MS = 4000;
/** The daemon's calls may have to wait in line at a provider that throttles. */
const DAEMON_TIMEOUT_MS = 60_000;

/** Undefined where it takes no token that is at hand, or is of a version that can't be asked. */
async function askDaemon(config: Config): Promise<Finding[] | undefined> {
  const baseUrl = await daemonEndpoint(config);
  for (const token of [readDoctorToken(config), setting(config.env, "ISCL_API_TOKEN")]) {
    if (!token) continue;
    try {
      const client = new ISCLClient({ baseUrl, token, timeoutMs: DAEMON_TIMEOUT_MS });
      return (await call(client, operationsApi.checkChains, {})).findings as Finding[];
    } catch (error) {
      if (!(error instanceof ISCLError)) throw error;
    }
  }
  return undefined;
}

async function checkShellsChains({ rpcUrls, env }: Config, wallets: readonly Wallet[]): Promise<Finding[]> {
  const chains = createChains({ urls: rpcUrls, timeoutMs: RPC_TIMEOUT_MS, env });
  const findings = Promise.all(chains.ids.map((id) => checkChain(chains.get(id), wallets)));
  return (await findings.finally(() => chains.close())).flat();
}

/** The chains of the running daemon, or else those that this shell would start one with. */
export async function checkChains(
  config: Config,
  { wallets, storedChainIds }: Pick<DataFindings, "wallets" | "storedChainIds">,
  running: boolean,
): Promise<Finding[]> {
  if (running) {
    const daemons = await askDaemon(config);
    if (daemons) return daemons;
    const unasked = warning(
      "rpc",
      "The running daemon could not be asked about its chains, so only this shell's URLs, if any, were checked.",
      "Run this as the daemon's OS user with its CLAVION_HOME, or put an operator's token in ISCL_API_TOKEN.",
    );
    return [unasked, ...(await checkShellsChains(config, wallets))];
  }
  const untried = storedChainIds
    .filter((chainId) => !config.rpcUrls.has(chainId))
    .map((chainId) => {
      const sealed = `The URL of ${chainName(chainId)} is in the vault, so it was not tried.`;
      return warning("rpc", sealed, "Run `clavion chain list`, or this again with the daemon running and unsealed.");
    });
  if (config.rpcUrls.size > 0 || untried.length > 0) return [...untried, ...(await checkShellsChains(config, wallets))];
  const remedy = "Run `clavion chain add base`, or set ISCL_RPC_URL_<chainId> where the daemon is started.";
  return [problem("rpc", "No chain has an RPC URL, stored or in this shell.", remedy)];
}
