import { join } from "node:path";
import type { WalletView } from "@clavion/types/internal/api/wallets";
import { shellWord } from "../shell-word.js";
import { adapterFolder } from "./installed.js";
import { lastingNodePath } from "./node-path.js";

/** What a host needs in order to reach the daemon as a client. */
export interface Access {
  readonly url: string;
  readonly token: string;
  readonly wallets: readonly WalletView[];
}

/** The same setup for a program and for a person. */
export interface Setup {
  readonly json: object;
  readonly text: string;
}

/** Finds the adapter at once, so that no credential is made for one that is missing. */
export type Host = () => (access: Access) => Setup;

const TELEGRAM_FILE = "clavion-telegram.env";
const OPENCLAW_FILE = "clavion-openclaw.json";
const RUN_FOR_OPENCLAW = "Run these, and restart the gateway:";

function envLines(env: Record<string, string>): string {
  return Object.entries(env)
    .map(([name, value]) => `${name}=${value}`)
    .join("\n");
}

/** The chat hosts pay from one wallet: the first. */
function clientSettings({ url, token, wallets }: Access): Record<string, string> {
  return { ISCL_API_URL: url, ISCL_API_TOKEN: token, ...(wallets[0] && { ISCL_WALLET_ADDRESS: wallets[0].address }) };
}

export interface McpServer {
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

export function mcpServer(folder: string, { url, token }: Access): McpServer {
  return {
    // A desktop host has neither the shell's PATH nor its working folder.
    command: lastingNodePath(),
    args: [join(folder, "bin", "clavion-mcp.js")],
    env: { ISCL_API_URL: url, ISCL_API_TOKEN: token, CLAVION_TOOLS: "plain" },
  };
}

export const mcp: Host = () => {
  const folder = adapterFolder("adapter-mcp", "dist/main.js");
  return (access) => {
    const config = { mcpServers: { clavion: mcpServer(folder, access) } };
    const bundle = join(folder, "dist", "clavion.mcpb");
    const text = `Add this to your MCP host's configuration, and restart the host:

${JSON.stringify(config, null, 2)}

VS Code wants "servers" in place of "mcpServers": \`clavion connect vscode\` prints its form.
In Claude Desktop you can instead open this bundle, and give it the same address and token:

${bundle}`;
    return { json: { config, bundle }, text };
  };
};

export const vscode: Host = () => {
  const folder = adapterFolder("adapter-mcp", "dist/main.js");
  return (access) => {
    const config = { servers: { clavion: { type: "stdio", ...mcpServer(folder, access) } } };
    const text = `In VS Code, run "MCP: Open User Configuration" and add this.
It holds a token, so keep it out of a .vscode/mcp.json that is committed.

${JSON.stringify(config, null, 2)}`;
    return { json: { config }, text };
  };
};

export const openclaw: Host = () => {
  const packed = join("dist", "clavion-openclaw.tgz");
  const plugin = join(adapterFolder("adapter-openclaw", packed), packed);
  return ({ url, token }) => {
    const config = { plugins: { entries: { clavion: { enabled: true, config: { url, token, tools: "plain" } } } } };
    const patch = JSON.stringify(config, null, 2);
    const install = `openclaw plugins install ${shellWord(`npm-pack:${plugin}`)} --force --accept-capabilities`;
    if (process.platform === "win32") {
      // Its shells have no here-documents.
      const commands = [install, `openclaw config patch --file ${OPENCLAW_FILE}`, `del ${OPENCLAW_FILE}`];
      const text = `Save this as ${OPENCLAW_FILE}:\n\n${patch}\n\n${RUN_FOR_OPENCLAW}\n\n${commands.join("\n")}`;
      return { json: { config, plugin, commands }, text };
    }
    const commands = [install, `openclaw config patch --stdin <<'END'\n${patch}\nEND`];
    return { json: { config, plugin, commands }, text: `${RUN_FOR_OPENCLAW}\n\n${commands.join("\n")}` };
  };
};

export const eliza: Host = () => {
  const packed = join("dist", "clavion-eliza.tgz");
  const folder = adapterFolder("plugin-eliza", packed);
  return (access) => {
    const env = clientSettings(access);
    const tarball = join(folder, packed);
    const commands = [`bun add ${shellWord(tarball)}`];
    const text = `In your ElizaOS project, run:

${commands.join("\n")}

Add clavionPlugin, which @clavion/plugin-eliza exports, to the agent's plugins, and this to the project's .env:

${envLines(env)}

Anyone who can write to the agent can ask it to pay. In a shared room, also set ISCL_ALLOWED_SENDERS.`;
    return { json: { env, plugin: folder, tarball, commands }, text };
  };
};

export function telegram(): (given: {
  url: string;
  approverToken: string;
  users: readonly string[];
  client?: Access;
}) => Setup {
  const bin = join(adapterFolder("adapter-telegram", "dist"), "bin", "clavion-telegram.js");
  return ({ url, approverToken, users, client }) => {
    const env = {
      TELEGRAM_BOT_TOKEN: "",
      // A private chat has its user's id.
      ISCL_TELEGRAM_ALLOWED_CHATS: users.join(","),
      ISCL_TELEGRAM_ALLOWED_USERS: users.join(","),
      ISCL_TELEGRAM_APPROVER_TOKEN: approverToken,
      ...(client ? clientSettings(client) : { ISCL_API_URL: url }),
    };
    // PowerShell takes a line that starts with a quoted path for a string, and cmd.exe rejects its cure, a leading &.
    const node = process.platform === "win32" ? "node" : shellWord(lastingNodePath());
    const commands = [`${node} --env-file=${TELEGRAM_FILE} ${shellWord(bin)}`];
    const next =
      users.length > 0
        ? ""
        : "\n\nSend the bot /start: it tells you your id. Put that in both lists, and start it again.";
    const text = `Save this as ${TELEGRAM_FILE}, with your bot's token from @BotFather on the first line.
Whoever reads the file can approve payments, so keep it under an OS user that no agent runs as.

${envLines(env)}

Start the bot:

${commands.join("\n")}${next}`;
    return { json: { env, commands }, text };
  };
}
