import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { unattended, usdcTo } from "../support/granting.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const world = sharedWorld();
const BASICS = "grant add --client agent --wallet Main --chain base --asset USDC".split(" ");

it("adds, lists and revokes a grant by flags", async () => {
  const to = randomAddress();
  const more =
    "--limit 200/24h --limit 1000 --per-transaction 50 --rate 20/1h --max-fee-per-gas 50gwei --valid-until 30d";
  const { json } = await world.cli([...BASICS, ...more.split(" "), "--to", to, "--json"]);
  expect(json).toMatchObject({ status: "active", recipients: [to], perTransaction: "50", maxFeePerGas: "50 gwei" });
  expect((await unattended(world, usdcTo(world, to, 50))).outcome).toBe("confirmed");
  expect((await world.cli(["grant", "list"])).stdout).toContain(
    "50 of 200 USDC in 24h; 50 of 1,000 USDC in all; 1 of 20 transactions in 1h",
  );
  expect((await world.cli(["grant", "revoke", json.id.slice(0, 8), "--json"])).json.status).toBe("revoked");
});

it("adds a grant from a file as Notepad saves it", async () => {
  const file = join(world.folder, "grant.json");
  const text = `\ufeff{ // payroll\r\n"client": "agent", "wallet": "${world.wallet.toLowerCase()}", "chainId": 8453,\r\n"asset": "eth", "limits": [{"amount": ".5"},],\r\n}\r\n`;
  writeFileSync(file, Buffer.from(text, "utf16le"));
  expect((await world.cli(["grant", "add", "--file", file])).stdout).toContain("up to 0.5 ETH in all");
});

it.each([
  [["--limit", "1,500/24h"], '--limit: Amount "1,500" is ambiguous'],
  [[], "Give --file, or also --limit."],
  [["--limit", "1", "--file", "x"], "by --file or by flags, not both"],
  [["--limit", "0.0000001"], "has 7 decimal places, but this asset has only 6"],
])("refuses grant add %j", async (flags, message) => {
  expect(await world.cli([...BASICS, ...flags])).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

it("checks, shows and reloads the policy", async () => {
  const noDaemon = { env: { ISCL_PORT: undefined, ISCL_API_TOKEN: undefined }, stdin: '{"maxRiskScore": 7}' };
  expect((await world.cli(["policy", "check", "-", "--json"], noDaemon)).json).toMatchObject({
    maxRiskScore: 7,
    maxTxPerHour: 10,
  });
  writeFileSync(world.env.ISCL_POLICY_PATH, '{"maxTxPerHour": 5}');
  expect((await world.cli(["policy", "show"])).stdout).toContain("would change:\n  maxTxPerHour: 100000 -> 5");
  expect((await world.cli(["policy", "reload"])).stdout).toBe("Now in force:\n  maxTxPerHour: 100000 -> 5\n");
});

it("freezes and unfreezes", async () => {
  expect((await world.cli(["freeze", "--reason", "odd\u001b[2J"])).stdout).toContain("by operator: odd\\u{1b}[2J");
  expect((await world.cli(["unfreeze", "--json"])).json).toEqual({ frozen: false });
});
