import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type Devnet, startDevnet } from "@clavion/devnet";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { newMachine } from "../support/new-machine.js";
import { runClavion, spawnClavion } from "../support/processes.js";
import { type RpcProxy, startRpcProxy } from "../support/rpc-proxy.js";
import { openTerminal } from "../support/terminal.js";
import { RPC_KEY, randomAddress } from "../support/world.js";

// These run the real key derivation, as a new user does.
const PASSPHRASE = "five words that nobody guesses";
const PATIENT = { timeout: 600_000 };
const CTRL_C = "\x03";

let devnet: Devnet;
let provider: RpcProxy;
beforeAll(async () => {
  devnet = await startDevnet();
  provider = await startRpcProxy(devnet.rpcUrl);
});
afterAll(() => Promise.all([provider?.close(), devnet?.stop()]));
const rpcUrl = () => `${provider.url}/v2/${RPC_KEY}`;

function startSetup(env) {
  const terminal = openTerminal(["setup"], env, { cols: 100, rows: 120 });
  /** Each answer is typed once the screen ends in its question. */
  async function converse(...turns: [question: string, keys: string][]) {
    for (const [question, keys] of turns) {
      await expect.poll(() => terminal.screen().split("\n").at(-1), { timeout: 120_000 }).toContain(question);
      const lines = terminal.screen().split("\n").length;
      terminal.type(keys === CTRL_C ? keys : `${keys}\r`);
      await expect.poll(() => terminal.screen().split("\n").length).toBeGreaterThan(lines);
    }
  }
  return { ...terminal, converse };
}

/** As the host would: from its configuration file alone. */
async function startHost(configuration: string) {
  const client = new Client({ name: "a test host", version: "1" });
  onTestFinished(() => client.close());
  await client.connect(new StdioClientTransport(JSON.parse(configuration).mcpServers.clavion));
  return async (name: string, args: object) => (await client.callTool({ name, arguments: args })).structuredContent;
}

test("in a terminal, from nothing to an MCP payment, with a slip or a Ctrl-C on the way", PATIENT, async () => {
  const machine = await newMachine();
  const desktop = [".config", "Claude", "claude_desktop_config.json"];
  const own = '\ufeff{\r\n  "mcpServers": {\r\n    "files": { "command": "npx" }\r\n  }\r\n}\r\n';
  mkdirSync(machine.path(".config", "Claude"), { recursive: true });
  writeFileSync(machine.path(...desktop), own);
  machine.installSystemctl();

  const first = startSetup(machine.env);
  await first.converse(
    ["New passphrase:", "short"],
    ["New passphrase:", PASSPHRASE],
    ["Once more:", PASSPHRASE],
    ["Chain: base", ""],
    ["RPC URL", "my provider"],
    ["RPC URL", rpcUrl()],
    ["Folder for the backup", "~/backups"],
    ["Where does your agent run?", CTRL_C],
  );
  expect(await first.exited).not.toBe(0);
  expect(first.screen()).toMatch(/8 to 1024[\s\S]*is not an http[\s\S]*It answers as Base[\s\S]*goes on from here/);
  const wallet = /Created (0x\w{40})/.exec(first.screen())[1];

  const second = startSetup(machine.env);
  await second.converse(
    ["Passphrase:", PASSPHRASE],
    ["Where does your agent run?", ""],
    ["Add Clavion there", ""],
    ["Budget for a day", "20"],
    ["Budget for a day", "20 USDC"],
    ["Write its unit", "y"],
  );
  expect(await second.exited).toBe(0);
  expect(second.screen()).toMatch(new RegExp(`waits 12 hours[^]*Fund this address on Base.*\\n  ${wallet}\\n`));
  expect((await fetch(/http:\S+#\S+$/.exec(second.screen().replace(/\n(?=\w+$)/, ""))[0])).status).toBe(200);
  expect(readdirSync(machine.path("backups"))).toHaveLength(1);
  expect(machine.read("systemctl.log")).toBe(
    "--user daemon-reload\n--user enable clavion.service\n--user restart clavion.service\n",
  );
  expect(readFileSync(`${machine.path(...desktop)}.before-clavion`, "utf8")).toBe(own);
  expect(Object.keys(JSON.parse(machine.read(...desktop)).mcpServers)).toEqual(["files", "clavion"]);

  await devnet.fund(wallet, { eth: "1", usdc: "100" });
  const callTool = await startHost(machine.read(...desktop));
  const to = randomAddress();
  expect(await callTool("clavion_pay", { to, amount: "5", asset: "USDC" })).toMatchObject({ status: "confirmed" });
  expect(await devnet.balanceOf(devnet.tokens.USDC, to)).toBe(5_000_000n);

  const merged = machine.read(...desktop);
  await machine.stopService();
  const third = startSetup(machine.env);
  await third.converse(["Start it?", ""], ["Passphrase:", PASSPHRASE], ["Where does your agent run?", ""]);
  expect(await third.exited).toBe(0);
  expect(third.screen()).toMatch(/Made earlier[\s\S]*connected already[\s\S]*stays as it is[\s\S]*It is installed/);
  expect(machine.read(...desktop)).toBe(merged);
  expect(await callTool("clavion_pay", { to, amount: "6", asset: "USDC" })).toMatchObject({ status: "confirmed" });

  const written = [
    ...readdirSync(machine.path(".clavion")).map((name) => `.clavion/${name}`),
    ".config/systemd/user/clavion.service",
  ];
  const everything = [
    ...written.map((name) => machine.read(name)),
    ...[first, second, third].flatMap((run) => run.received),
  ].join("");
  for (const secret of [PASSPHRASE, RPC_KEY]) expect(everything.includes(secret), secret).toBe(false);
});

test(
  "a script's flags, a broken host file, no service manager, and the leavings of a stopped run",
  PATIENT,
  async () => {
    const machine = await newMachine();
    const env = { ...machine.env, CLAVION_PASSPHRASE_COMMAND: `echo ${PASSPHRASE}`, ISCL_API_TOKEN: "an agent's" };
    const run = (flags: string[], stdin?: string) => runClavion(["setup", "--json", ...flags], env, stdin);
    expect((await run(["--host", "emacs"])).json.message).toContain("--host must be one of");
    expect(existsSync(machine.path(".clavion"))).toBe(false);

    // Killed between writing the operator's key and creating the vault.
    const killed = spawnClavion(["setup"], env);
    await expect.poll(() => existsSync(machine.path(".clavion", "operator-key.json")), { interval: 10 }).toBe(true);
    killed.child.kill("SIGKILL");
    await killed.exited;
    mkdirSync(machine.path(".cursor"));
    writeFileSync(machine.path(".cursor", "mcp.json"), '{"mcpServers": {');
    const flags = ["--host", "cursor", "--budget", "0.5 ETH/7d", "--approval-window", "5m", "--no-backup", "--service"];
    const { json, status, stderr } = await run([...flags, "--rpc-url-file", "-"], rpcUrl());
    expect([status, json.service, json.running]).toEqual([1, "failed", false]);
    expect(stderr).toMatch(/a closing } is missing\. It is left as it is[\s\S]*neither systemd nor launchd/);
    expect(readdirSync(machine.path(".cursor"))).toEqual(["mcp.json"]);
    expect(machine.read(".cursor", "mcp.json")).toBe('{"mcpServers": {');
    expect(json.connection.config.mcpServers.clavion.env.ISCL_API_URL).toBe(machine.url);

    // A run that ended between making the client and writing its token down.
    writeFileSync(machine.path(".clavion", "setup.json"), '{"undelivered": "cursor", "approvalWindowSet": true}');
    rmSync(machine.path(".cursor", "mcp.json"));
    machine.installSystemctl();
    const terminal = startSetup(env);
    await terminal.converse(
      ["Folder for the backup", ""],
      ["Where does your agent run?", ""],
      ["Add Clavion there", ""],
      ["Budget for a day", ""],
      ["Write its unit", "n"],
    );
    await terminal.shows("Clavion now runs in this terminal");
    expect(terminal.screen()).toMatch(/No budget[\s\S]*waits 5 minutes/);
    expect(existsSync(machine.path(".config"))).toBe(false);
    const { clients } = (await runClavion(["client", "list", "--json"], { ...env, ISCL_API_TOKEN: undefined })).json;
    expect(clients.map(({ name, status }) => `${name} ${status}`)).toEqual(["cursor revoked", "cursor active"]);

    await devnet.fund(json.wallet, { eth: "1" });
    const to = randomAddress();
    const paying = (await startHost(machine.read(".cursor", "mcp.json")))("clavion_pay", {
      to,
      amount: "0.1",
      asset: "ETH",
    });
    await terminal.shows(/Approve\?.*$/);
    terminal.type("y\r");
    await paying;
    await expect.poll(() => devnet.balanceOf("ETH", to)).toBe(10n ** 17n);

    await runClavion(["key", "generate", "--label", "second"], { ...env, ISCL_API_TOKEN: undefined });
    const other = await run(["--wallet", "second", "--host", "cursor", "--no-backup"]);
    expect(other.stderr).toContain(`cursor can't use this wallet. To share it: \`clavion client access cursor --add`);
    terminal.type(CTRL_C);
    expect(await terminal.exited).toBe(0);
  },
);
