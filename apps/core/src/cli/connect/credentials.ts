import { type ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError, inertText } from "@clavion/types/internal";
import { clientsApi, operatorsApi } from "@clavion/types/internal/api/principals";
import { walletsNamed } from "@clavion/types/internal/api/wallet-names";
import type { WalletView } from "@clavion/types/internal/api/wallets";
import { call, formatConnectionString, parseEndpoint } from "@clavion/types/internal/client";
import { type Config, readConfig } from "../../services/config.js";
import { daemonEndpoint } from "../../services/tls/local-endpoint.js";

export interface Credential {
  readonly id: string;
  readonly name: string;
  readonly token: string;
}

/** Where this command reaches the daemon, less any bootstrap token, which would make an agent an operator. */
export async function addressForHosts(config: Config = readConfig()): Promise<string> {
  const { url, authorities } = parseEndpoint(await daemonEndpoint(config));
  if (authorities.length === 0) return url;
  const { hostname, port } = new URL(url);
  return formatConnectionString({ host: hostname, port: Number(port || 443), authorities });
}

/** Those named, or else the vault's only one. Several are never shared unasked. */
export async function chooseWallets(operator: ISCLClient, names: readonly string[] | undefined): Promise<WalletView[]> {
  const { wallets } = await operator.wallets();
  if (wallets.length === 0) {
    throw new ClavionError("not_found", "The vault has no wallet yet. Create one with `clavion key generate`.");
  }
  const chosen = (names ?? [undefined]).map((name) => {
    const [wallet, another] = walletsNamed(wallets, name);
    if (wallet && !another) return wallet;
    const problem =
      name === undefined
        ? "The vault has several wallets."
        : `${wallet ? "Several wallets are" : "No wallet is"} called "${inertText(name, 64)}".`;
    throw new ClavionError("bad_request", `${problem} Give --wallet with an address from \`clavion key list\`.`);
  });
  return [...new Set(chosen)];
}

function explainTakenName(error: unknown): never {
  if (!(error instanceof ISCLError) || error.code !== "conflict") throw error;
  throw new ClavionError("conflict", `${error.message} To connect under another name, add --name NAME.`);
}

export function addClient(operator: ISCLClient, name: string, wallets: readonly WalletView[]): Promise<Credential> {
  const body = { name, walletIds: wallets.map(({ id }) => id) };
  return call(operator, clientsApi.add, { body }).catch(explainTakenName);
}

export async function addApprover(operator: ISCLClient, name: string): Promise<Credential> {
  const added = await call(operator, operatorsApi.add, { body: { role: "approver", name } }).catch(explainTakenName);
  return { id: added.id, name: added.name, token: String(added.token) };
}
