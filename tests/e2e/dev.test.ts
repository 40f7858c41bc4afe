import { exec } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { buildIntent, executeSecurePipeline, ISCLClient } from "@clavion/types/client";
import { createPublicClient, erc20Abi, http } from "viem";
import { expect, onTestFinished, test } from "vitest";
import { runClavion, spawnClavion } from "../support/processes.js";
import { randomAddress } from "../support/world.js";

const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const SAMPLE_PAYEE = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const API_PAYEE = "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC";
const PATIENCE = { timeout: 60_000, interval: 100 };

function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "clavion-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function startDev(args = [], env = {}) {
  const temporary = scratchFolder();
  const dev = spawnClavion(["dev", ...args], { ISCL_PORT: "0", TMPDIR: temporary, ...env });
  onTestFinished(async () => {
    dev.child.kill("SIGKILL");
    await dev.exited;
  });
  async function printed(pattern: RegExp) {
    await expect.poll(() => dev.child.exitCode !== null || pattern.test(dev.output.stdout), PATIENCE).toBe(true);
    expect(dev.output.stdout, dev.output.stderr).toMatch(pattern);
    return pattern.exec(dev.output.stdout)?.at(-1);
  }
  return { ...dev, temporary, printed, ready: async () => JSON.parse(await printed(/^\{.*\n/)) };
}

const usdcOf = (rpcUrl, owner) =>
  createPublicClient({ transport: http(rpcUrl) }).readContract({
    address: USDC,
    abi: erc20Abi,
    functionName: "balanceOf",
    args: [owner],
  });
const answers = (url) =>
  fetch(url).then(
    () => true,
    () => false,
  );
const inShell = (line) => promisify(exec)(line, { env: { PATH: `${dirname(process.execPath)}:${process.env.PATH}` } });

test("without a terminal, every line that it prints works, and Ctrl-C leaves nothing", async () => {
  const dev = startDev();
  const rpcUrl = await dev.printed(/Chain +(\S+)/);
  const approveLine = await dev.printed(/^ISCL_API_URL=.* approvals approve .*$/m);
  expect(dev.output.stdout).toContain("100,000 USDC -> 99,975 USDC");
  expect(dev.output.stdout).toMatch(/Worth +≈\$25\.00/);
  expect(await usdcOf(rpcUrl, SAMPLE_PAYEE)).toBe(0n);

  await inShell(approveLine);
  await dev.printed(/Confirmed: Send 25 USDC.*Receipt.*hash chain verified.*approval_granted.*signature_created/s);
  expect(await usdcOf(rpcUrl, SAMPLE_PAYEE)).toBe(25_000_000n);

  const curl = await dev.printed(/^curl .*$/m);
  const [first, second] = [JSON.parse((await inShell(curl)).stdout), JSON.parse((await inShell(curl)).stdout)];
  expect([first.state, second.state]).toEqual(["awaiting_approval", "awaiting_approval"]);
  expect(first.id).not.toBe(second.id);

  const purchase = await dev.printed(/^ISCL_API_URL=.*\.fetch\(.*$/m);
  expect((await inShell(purchase)).stdout).toMatch(/^\{"roll":[1-6]\}\n$/);
  await dev.printed(/Confirmed: .*0\.01 USDC.*\n +Transaction +0x\w{64}/);
  expect(await usdcOf(rpcUrl, API_PAYEE)).toBe(10_000n);
  expect(purchase).toContain(`${await dev.printed(/CLAVION_FETCH_ALLOW=(\S+)/)}/dice`);

  await Promise.all([2, 3, 4, 5].map(() => inShell(purchase)));
  const sixth = inShell(purchase);
  await inShell(
    await dev.printed(/^Still serving.*Approval needed.*\/dice.*^(ISCL_API_URL=[^\n]* approvals approve \S+)$/ms),
  );
  expect((await sixth).stdout).toContain("roll");
  expect(await usdcOf(rpcUrl, API_PAYEE)).toBe(60_000n);

  dev.child.kill("SIGINT");
  expect(await dev.exited).toBe(0);
  expect([await answers(rpcUrl), readdirSync(dev.temporary), dev.output.stderr]).toEqual([false, [], ""]);
});

test("--json prints one line, asks for nothing by itself, and anvil ends with it even on kill -9", async () => {
  const dev = startDev(["--json"]);
  const { url, rpcUrl, consoleUrl, paidApiUrl, wallet, clientToken, operatorToken, tokens } = await dev.ready();
  const operator = new ISCLClient({ baseUrl: url, token: operatorToken });
  expect(consoleUrl).toMatch(new RegExp(`^${url}/.*#enrol=.`));
  expect((await operator.pendingApprovals()).pending).toEqual([]);
  expect((await fetch(paidApiUrl)).status).toBe(402);

  const agent = new ISCLClient({ baseUrl: url, token: clientToken });
  const action = { type: "transfer", asset: { kind: "erc20", address: tokens.USDC }, to: randomAddress(), amount: "7" };
  const intent = buildIntent({ walletAddress: wallet, action });
  await agent.submitIntent(intent);
  await operator.submitDecision((await operator.pendingApprovals()).pending[0].requestId, true);
  expect((await agent.getIntent(intent.id, { wait: 60 })).state).toBe("confirmed");
  expect(await usdcOf(rpcUrl, action.to)).toBe(7n);
  expect(dev.output.stdout.trimEnd().split("\n")).toHaveLength(1);

  dev.child.kill("SIGKILL");
  await expect.poll(() => answers(rpcUrl), PATIENCE).toBe(false);
});

test("auto approval answers for the person, under the named policy, and touches no real installation", async () => {
  const real = scratchFolder();
  const policy = join(scratchFolder(), "policy.json");
  writeFileSync(policy, JSON.stringify({ maxValueWei: "10" }));
  const dev = startDev(["--json"], {
    ISCL_APPROVAL_MODE: "auto",
    ISCL_POLICY_PATH: policy,
    CLAVION_HOME: real,
    CLAVION_DATABASE_URL: "not a database",
    CLAVION_PASSPHRASE_FILE: join(real, "absent"),
    ISCL_RPC_URL_1: "not a URL",
  });
  const { url, rpcUrl, wallet, clientToken } = await dev.ready();
  const to = randomAddress();
  const pay = (amount) =>
    executeSecurePipeline(
      buildIntent({
        walletAddress: wallet,
        action: { type: "transfer", asset: { kind: "erc20", address: USDC }, to, amount },
      }),
      new ISCLClient({ baseUrl: url, token: clientToken }),
    );
  expect([(await pay("11")).status, (await pay("10")).status]).toEqual(["denied", "sent"]);
  await expect.poll(() => usdcOf(rpcUrl, to), PATIENCE).toBe(10n);
  expect(readdirSync(real)).toEqual([]);
});

test("auto approval is refused outside dev", async () => {
  const { status, stderr } = await runClavion(["start"], {
    ISCL_APPROVAL_MODE: "auto",
    ISCL_PORT: "0",
    CLAVION_HOME: scratchFolder(),
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining("works only in `clavion dev`")]);
});

test("a port that was asked for and is taken ends it, with nothing left", async () => {
  const squatter = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void squatter.close());
  await once(squatter, "listening");
  const dev = startDev([], { ISCL_PORT: `${squatter.address().port}` });
  expect(await dev.exited).toBe(1);
  expect(dev.output.stderr).toContain("Change ISCL_PORT");
  expect(readdirSync(dev.temporary)).toEqual([]);
});

test("without the devnet package, it says what to add", async () => {
  const folder = scratchFolder();
  const hooks =
    'export const resolve = (name, context, next) => next(name.replace("@clavion/devnet", "@clavion/absent"), context)';
  writeFileSync(join(folder, "hooks.mjs"), hooks);
  writeFileSync(join(folder, "hide.mjs"), '(await import("node:module")).register("./hooks.mjs", import.meta.url)');
  const { status, stderr } = await runClavion(["dev"], { NODE_OPTIONS: `--import ${join(folder, "hide.mjs")}` });
  expect([status, stderr]).toEqual([1, expect.stringContaining("install @clavion/devnet")]);
});
