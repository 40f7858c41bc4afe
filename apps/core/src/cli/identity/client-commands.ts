import type { ISCLClient } from "@clavion/types/client";
import { ClavionError, inertText } from "@clavion/types/internal";
import { clientsApi } from "@clavion/types/internal/api/principals";
import { type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { call } from "@clavion/types/internal/client";
import { Option } from "commander";
import { formatTime } from "../../services/time.js";
import { type Commands, type Outcome, printing } from "../command.js";
import { table } from "../table.js";
import { operatorClient } from "./sign-in.js";

function walletOption(flag: string, description: string): Option {
  return new Option(`${flag} <wallet>`, `${description}: its address, label or id (repeatable)`).argParser(
    (value, earlier: string[] | undefined) => [...(earlier ?? []), value],
  );
}

function walletIdsFor(wallets: readonly WalletView[], given: readonly string[] = []): string[] {
  return given.map((text) => {
    const is = (value: string | null | undefined): boolean => value?.toLowerCase() === text.trim().toLowerCase();
    const exact = wallets.filter((wallet) => is(wallet.address) || is(wallet.id));
    const [found, second] = exact.length > 0 ? exact : wallets.filter((wallet) => is(wallet.label));
    if (found && !second) return found.id;
    const problem = found ? "Several wallets are labelled" : "The vault has no wallet";
    throw new ClavionError(
      "not_found",
      `${problem} "${inertText(text, 64)}". Give an address from \`clavion key list\`.`,
    );
  });
}

async function listWallets(operator: ISCLClient): Promise<WalletView[]> {
  return (await call(operator, walletsApi.list)).wallets;
}

function walletLines(wallets: readonly WalletView[]): string[] {
  return wallets.map(({ address, label }) => `  ${address}  ${inertText(label ?? "")}`.trimEnd());
}

const NO_WALLET = "It can use no wallet. Share one with `clavion client access NAME --add ADDRESS`.";

function accessText(wallets: readonly WalletView[]): string {
  return wallets.length === 0 ? NO_WALLET : ["It can use:", ...walletLines(wallets)].join("\n");
}

async function add(name: string, options: { wallet?: string[]; description?: string }): Promise<Outcome> {
  const operator = await operatorClient();
  const wallets = await listWallets(operator);
  const walletIds = walletIdsFor(wallets, options.wallet);
  const added = await call(operator, clientsApi.add, { body: { name, description: options.description, walletIds } });
  const lines = [
    `Added the client ${inertText(added.name)} (${added.id}).`,
    accessText(wallets.filter((wallet) => walletIds.includes(wallet.id))),
    "Give its program this token, which is not shown again:",
    `  ISCL_API_TOKEN=${added.token}`,
  ];
  return { json: added, text: lines.join("\n") };
}

async function list(): Promise<Outcome> {
  const json = await call(await operatorClient(), clientsApi.list);
  const rows = json.clients.map((client) => [
    client.name,
    client.version ?? "-",
    client.status,
    client.credential,
    String(client.walletCount),
    formatTime(client.registeredAt),
    client.id,
  ]);
  const header = ["NAME", "VERSION", "STATUS", "CREDENTIAL", "WALLETS", "REGISTERED", "ID"];
  return { json, text: table(header, rows, "No clients yet. Add one with `clavion client add NAME`.") };
}

async function show(id: string): Promise<Outcome> {
  const operator = await operatorClient();
  const client = await call(operator, clientsApi.get, { params: { id } });
  const { walletIds } = await call(operator, clientsApi.access, { params: { id: client.id } });
  const wallets = (await listWallets(operator)).filter((wallet) => walletIds.includes(wallet.id));
  const facts = {
    Name: client.name,
    Id: client.id,
    Status: client.revokedAt ? `${client.status}, ${formatTime(client.revokedAt)}` : client.status,
    Version: client.version,
    Description: client.description,
    Credential: client.fingerprint ? `key ${client.fingerprint}` : "bearer token",
    "Public key": client.publicKey,
    Registered: formatTime(client.registeredAt),
  };
  const lines = Object.entries(facts).flatMap(([label, value]) =>
    value ? [`${`${label}:`.padEnd(13)}${inertText(value)}`] : [],
  );
  if (client.status === "active") lines.push(accessText(wallets));
  return { json: { ...client, wallets }, text: lines.join("\n") };
}

async function access(
  id: string,
  options: { wallet?: string[]; add?: string[]; remove?: string[]; none?: boolean },
): Promise<Outcome> {
  const operator = await operatorClient();
  const all = await listWallets(operator);
  const params = { id: (await call(operator, clientsApi.get, { params: { id } })).id };
  let current = await call(operator, clientsApi.access, { params });
  if (options.wallet || options.add || options.remove || options.none) {
    const base = options.wallet || options.none ? walletIdsFor(all, options.wallet) : current.walletIds;
    const removed = walletIdsFor(all, options.remove);
    const walletIds = [...base, ...walletIdsFor(all, options.add)].filter((wallet) => !removed.includes(wallet));
    current = await call(operator, clientsApi.replaceAccess, { params, body: { walletIds, version: current.version } });
  }
  const wallets = all.filter((wallet) => current.walletIds.includes(wallet.id));
  return { json: { ...current, wallets }, text: accessText(wallets) };
}

async function revoke(id: string): Promise<Outcome> {
  const json = await call(await operatorClient(), clientsApi.revoke, { params: { id } });
  return { json, text: `Revoked the client ${inertText(json.name)}. Its unsigned payments are cancelled.` };
}

export const clientCommands: Commands = (program) => {
  const client = program.command("client").description("manage the programs that may ask for payments");
  printing(
    client
      .command("add <name>")
      .description("add a client and print its token")
      .addOption(walletOption("--wallet", "a wallet to share with it"))
      .option("--description <text>", "what it is for"),
    add,
  );
  printing(client.command("list").description("list the clients"), list);
  printing(client.command("show <client>").description("show one client, by name or id"), show);
  printing(
    client
      .command("access <client>")
      .description("show or change the wallets that a client can use")
      .addOption(walletOption("--add", "share this wallet too"))
      .addOption(walletOption("--remove", "stop sharing this wallet"))
      .addOption(walletOption("--wallet", "share this wallet and no other").conflicts(["add", "remove"]))
      .addOption(new Option("--none", "share no wallet").conflicts(["add", "remove", "wallet"])),
    access,
  );
  printing(client.command("revoke <client>").description("shut a client out, at once and for good"), revoke);
};
