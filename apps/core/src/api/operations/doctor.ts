import type { StoredChain } from "@clavion/types/internal/api/chains";
import { operationsApi } from "@clavion/types/internal/api/operations";
import type { FastifyRequest } from "fastify";
import type { Needs } from "../../services/daemon.js";
import { checkChain } from "../../services/operations/chain-checks.js";
import { leaveDoctorToken, readDoctorToken } from "../../services/operations/doctor-token.js";
import { type Finding, problem, warning } from "../../services/operations/finding.js";
import type { Api } from "../http/api.js";
import { bearing } from "./scrape-token.js";

function unusableStoredChain({ chainId, name, state }: StoredChain): Finding[] {
  if (state === "sealed") {
    return [warning("rpc", `The URL of ${name} is in the sealed vault, so it was not tried.`, "Run `clavion unseal`.")];
  }
  if (state !== "damaged") return [];
  const changed = `The stored URL of ${name} was changed outside Clavion, and is not used.`;
  return [problem("rpc", changed, `Replace it with \`clavion chain add ${chainId}\`.`)];
}

async function checkOwnChains(daemon: Needs<"chains" | "store" | "storedChains" | "vault">): Promise<Finding[]> {
  const { chains, vault, store } = daemon;
  const unusable = daemon.storedChains.list().flatMap(unusableStoredChain);
  if (chains.ids.length === 0 && unusable.length === 0) {
    return [problem("rpc", "The daemon has no RPC URL for any chain.", "Add one with `clavion chain add base`.")];
  }
  // A database that can't be read is another check's finding.
  const wallets = await vault.listWallets(store).catch(() => []);
  return [...unusable, ...(await Promise.all(chains.ids.map((id) => checkChain(chains.get(id), wallets)))).flat()];
}

/** Only the daemon knows its URLs, and whether they can be reached from where it runs. */
export function serveChainChecks(
  daemon: Needs<"chains" | "config" | "log" | "store" | "storedChains" | "vault">,
  api: Api,
): void {
  try {
    leaveDoctorToken(daemon.config);
  } catch (err) {
    daemon.log.warn({ err }, "doctor will need an operator's ISCL_API_TOKEN, since its own could not be saved");
  }

  function alsoAdmit(request: FastifyRequest): boolean {
    const token = readDoctorToken(daemon.config);
    return token !== undefined && bearing(token)(request);
  }

  let running: Promise<Finding[]> | undefined;
  api.serve(
    operationsApi.checkChains,
    async () => {
      running ??= checkOwnChains(daemon).finally(() => {
        running = undefined;
      });
      return { findings: await running };
    },
    { alsoAdmit },
  );
}
