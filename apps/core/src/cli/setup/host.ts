import { homedir } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { ISCLClient, ISCLError } from "@clavion/types/client";
import { ClavionError, hasCode } from "@clavion/types/internal";
import { type ClientView, clientsApi } from "@clavion/types/internal/api/principals";
import { statusApi } from "@clavion/types/internal/api/status";
import type { WalletView } from "@clavion/types/internal/api/wallets";
import { call } from "@clavion/types/internal/client";
import * as z from "zod";
import type { Env } from "../../services/config.js";
import { addClient, addressForHosts } from "../connect/credentials.js";
import { type McpServer, mcpServer } from "../connect/hosts.js";
import { adapterFolder } from "../connect/installed.js";
import { type McpHost, mcpHosts, readHostConfig } from "./host-config.js";
import type { Progress } from "./progress.js";
import type { Session } from "./session.js";

const OTHER = { id: "other", name: "Another MCP host" };
const NONE = { id: "none", name: "None for now" };
type Choice = Pick<McpHost, "id" | "name"> & Partial<McpHost>;

const entrySchema = z.looseObject({ env: z.looseObject({ ISCL_API_TOKEN: z.string().optional() }).optional() });

export interface Connection {
  readonly host: string;
  readonly client: { readonly id: string; readonly name: string };
  /** The host's file, if it holds the entry. */
  readonly file?: string;
  /** For pasting, if it does not. It holds the token. */
  readonly config?: object;
}

function choices(env: Env): Choice[] {
  const hosts = mcpHosts({ platform: process.platform, home: homedir(), env });
  return [...hosts.toSorted((a, b) => Number(b.isInstalled) - Number(a.isInstalled)), OTHER, NONE];
}

export function hostNamed(name: string, env: Env): Choice {
  const all = choices(env);
  const found = all.find(({ id }) => id === name.trim().toLowerCase().replace(/[ _]/, "-"));
  if (found) return found;
  throw new ClavionError("bad_request", `--host must be one of ${all.map(({ id }) => id).join(", ")}.`);
}

async function chooseHost({ config, flags, dialogue, progress }: Session): Promise<Choice> {
  if (flags.host !== undefined) return hostNamed(flags.host, config.env);
  if (!dialogue.interactive) return NONE;
  const isLast = ({ id }: Choice): number => Number(id === progress.notes().host);
  const offered = choices(config.env).toSorted((a, b) => isLast(b) - isLast(a));
  return dialogue.choose("Where does your agent run?", offered, ({ name, isInstalled }) =>
    isInstalled ? `${name} (found)` : name,
  );
}

/** The client of this daemon's whose token that is, if it is one. */
async function holderOf(token: string | undefined, baseUrl: string): Promise<Connection["client"] | undefined> {
  if (!token || !/^[\w-]+$/.test(token)) return undefined;
  try {
    const { caller } = await call(new ISCLClient({ baseUrl, token }), statusApi.get);
    return caller.role === "client" ? { id: caller.id, name: caller.name } : undefined;
  } catch (error) {
    if (error instanceof ISCLError && error.status === 401) return undefined;
    throw error;
  }
}

async function liveClients({ operator }: Session): Promise<ClientView[]> {
  return (await call(operator, clientsApi.list, {})).clients.filter(({ status }) => status !== "revoked");
}

/** A token is shown once, so a client whose token a stopped run may have lost is replaced. No other ever is. */
async function newClient(session: Session, wanted: string, wallet: WalletView): ReturnType<typeof addClient> {
  const { operator, progress, dialogue } = session;
  const clients = await liveClients(session);
  const { undelivered } = progress.notes();
  const orphan = clients.find(({ name }) => name === undelivered && name.startsWith(wanted));
  if (orphan) await call(operator, clientsApi.revoke, { params: { id: orphan.id } });
  const taken = clients.filter((client) => client !== orphan).map(({ name }) => name.toLowerCase());
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}-${number}`;
  if (name !== wanted) {
    dialogue.say(
      `The client ${wanted} stays, with its grants. If nothing uses it: \`clavion client revoke ${wanted}\`.`,
    );
  }
  progress.note({ undelivered: name });
  return addClient(operator, name, [wallet]);
}

/** Undefined, once the person has been told why, if the file must be left alone. */
function unlessRefused<T>({ dialogue }: Session, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!hasCode(error, "bad_request")) throw error;
    dialogue.warn([`${error.message.replace(/\.$/, "")}. It is left as it is.`]);
    return undefined;
  }
}

/** Whether the file now holds the entry. What the user added to an earlier entry is kept. */
function merge(session: Session, { name, file }: Choice & { file: string }, server: McpServer): boolean {
  // Read afresh: a running host may have written to it while the question was open.
  const written = unlessRefused(session, () => {
    const config = readHostConfig(file);
    return config.write(mergedEntry(config.entry, server));
  });
  if (!written) return false;
  session.dialogue.say(`Added Clavion to ${file}`);
  if (written.copy) session.dialogue.say(`The file as it was: ${written.copy}`);
  if (written.reencoded) session.dialogue.say(`It is now plain UTF-8, which ${name} is sure to read.`);
  return true;
}

function mergedEntry(held: unknown, server: McpServer): object {
  const earlier = entrySchema.safeParse(held).data;
  // One that named a remote server has nothing worth keeping.
  if (!earlier?.command) return server;
  const { ISCL_API_URL, ISCL_API_TOKEN } = server.env;
  return { ...earlier, ...server, env: { ...server.env, ...earlier.env, ISCL_API_URL, ISCL_API_TOKEN } };
}

/** Call it once the entry is out, which under `--json` is only at the end. */
export function notePrinted(progress: Progress, clientId: string): void {
  const { host = OTHER.id, printed } = progress.notes();
  progress.note({ undelivered: undefined, printed: { ...printed, [host]: clientId } });
}

async function connectHost(session: Session, wallet: WalletView): Promise<Connection | undefined> {
  const { config, flags, dialogue, progress } = session;
  const host = await chooseHost(session);
  if (host === NONE) {
    dialogue.say("None is connected now. `clavion connect` also knows VS Code, OpenClaw, ElizaOS and Telegram.");
    return undefined;
  }
  progress.note({ host: host.id });
  const folder = adapterFolder("adapter-mcp", "dist/main.js");
  const url = await addressForHosts(config);
  const serverFor = (token: string): McpServer => mcpServer(folder, { url, token, wallets: [wallet] });
  const consents = async (question: string): Promise<boolean> => flags.host !== undefined || dialogue.confirm(question);
  const { file } = host;
  const held = file === undefined ? undefined : unlessRefused(session, () => readHostConfig(file));

  const token = entrySchema.safeParse(held?.entry).data?.env?.ISCL_API_TOKEN;
  const holder = await holderOf(token, url);
  if (file && token && holder) {
    dialogue.say(`${host.name} is connected already, as the client ${holder.name}.`);
    if (progress.notes().undelivered === holder.name) progress.note({ undelivered: undefined });
    const isCurrent = isDeepStrictEqual(held?.entry, mergedEntry(held?.entry, serverFor(token)));
    if (!isCurrent && (await consents("Its entry has other paths, or another address. Update it, keeping a copy?"))) {
      merge(session, { ...host, file }, serverFor(token));
    }
    return { host: host.name, client: holder, file };
  }

  if (held) dialogue.say(`${host.name} keeps its servers in ${file}`);
  const verb = held?.entry === undefined ? "Add Clavion there" : "Replace the clavion entry there";
  const merges = held !== undefined && (await consents(`${verb}, keeping a copy of the file?`));
  const printedFor = (await liveClients(session)).find(({ id }) => id === progress.notes().printed?.[host.id]);
  if (!merges && printedFor) {
    dialogue.say(
      `The entry for ${printedFor.name} was printed earlier. For another: \`clavion connect mcp --name NAME\`.`,
    );
    return { host: host.name, client: { id: printedFor.id, name: printedFor.name } };
  }

  const { token: fresh, ...client } = await newClient(session, file ? host.id : "mcp", wallet);
  if (file && merges && merge(session, { ...host, file }, serverFor(fresh))) {
    progress.note({ undelivered: undefined });
    return { host: host.name, client, file };
  }
  const entry = { mcpServers: { clavion: serverFor(fresh) } };
  if (!flags.json) {
    dialogue.say("Add this to the host's MCP configuration yourself. Its token is not shown again.");
    console.log(`\n${JSON.stringify(entry, null, 2)}`);
    notePrinted(progress, client.id);
  }
  return { host: host.name, client, config: entry };
}

export async function setUpHost(session: Session, wallet: WalletView): Promise<Connection | undefined> {
  const connection = await connectHost(session, wallet);
  if (!connection) return undefined;
  const { client } = connection;
  const { walletIds } = await call(session.operator, clientsApi.access, { params: { id: client.id } });
  // One of an earlier run keeps the wallets that it has.
  if (!walletIds.includes(wallet.id)) {
    const remedy = `To share it: \`clavion client access ${client.name} --add ${wallet.address}\`.`;
    session.dialogue.warn([`${client.name} can't use this wallet. ${remedy}`]);
  }
  return connection;
}
