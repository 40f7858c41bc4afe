import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { callerIn, callTo, DEPOSIT, usdc } from "../support/calling.js";
import { asOperator } from "../support/granting.js";
import { runClavion } from "../support/processes.js";
import { ADMIN, deployAave, deployCollection, deployVault, PERMIT2, placePermit2 } from "../support/protocols/index.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const POLICY = { contractCalls: true, maxTxPerHour: 100 };
const world = sharedWorld({ policy: POLICY });
const run = (line: string) => world.cli(line.split(" "));
const usdcOf = (address) => world.devnet.balanceOf(world.usdc.address, address);

async function freeze() {
  await asOperator(world, "POST", "/v1/freeze", {});
  onTestFinished(async () => void (await asOperator(world, "POST", "/v1/unfreeze")));
}

async function reload(policy) {
  writeFileSync(world.env.ISCL_POLICY_PATH, JSON.stringify(policy));
  expect((await asOperator(world, "POST", "/v1/policy/reload", {})).status).toBe(200);
}

/** Passes every request on, and hangs up in place of the replies to the first `losses` confirmations. */
async function losingReplies(losses: number) {
  let lost = 0;
  const proxy = createServer((incoming, outgoing) => {
    const headers = { ...incoming.headers, host: new URL(world.url).host };
    const upstream = request(world.url + incoming.url, { method: incoming.method, headers }, (reply) => {
      if (incoming.url.endsWith("/confirm") && lost++ < losses) {
        reply.resume();
        outgoing.destroy();
      } else reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    });
    incoming.pipe(upstream);
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  onTestFinished(() => void proxy.close().closeAllConnections());
  const ISCL_API_URL = `http://127.0.0.1:${proxy.address().port}`;
  return (line: string) =>
    runClavion(line.split(" "), { ...world.env, ISCL_API_URL, ISCL_API_TOKEN: world.tokens.operator });
}

test("a confirmation whose reply is lost is reported as the payment that it was, or as one that may have been", async () => {
  const [first, second] = [randomAddress(), randomAddress()];
  const mended = await (await losingReplies(1))(`send 1 USDC ${first} --wallet main --yes`);
  expect(mended).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Confirmed/) });
  const unknown = await (await losingReplies(Infinity))(`send 1 USDC ${second} --wallet main --yes`);
  expect(unknown).toMatchObject({ status: 1, stderr: expect.stringContaining("may have been signed and sent") });
  const [look] = /outbox show [\w-]+/.exec(unknown.stderr);
  expect((await run(look)).status).toBe(0);
  expect([await usdcOf(first), await usdcOf(second)]).toEqual([usdc(1), usdc(1)]);
});

test("a key whose first try was denied says that it repeats that answer", async () => {
  await freeze();
  const body = { type: "pay", amount: "1", asset: "USDC", to: randomAddress(), wallet: "main", idempotencyKey: "rent" };
  const advice = async (more) => (await asOperator(world, "POST", "/v1/sends", { ...body, ...more })).body.advice;
  const spent = expect.stringContaining("needs a new one");
  expect(await advice({})).toEqual([expect.stringContaining("add --while-frozen"), spent]);
  expect(await advice({ whileFrozen: true })).toEqual([expect.stringContaining("Nothing was tried now"), spent]);
});

test("max leaves what a plan's later step needs, and in a freeze takes that too", async () => {
  const [vault, agent, safe] = [await deployVault(world.devnet), await callerIn(world), randomAddress()];
  await agent.mayCall(vault.address, DEPOSIT);
  world.proxy.fault = ({ method }) =>
    method === "eth_sendRawTransaction" ? { error: { code: -32000, message: "not now" } } : undefined;
  onTestFinished(() => {
    world.proxy.fault = undefined;
  });
  expect((await agent.order(agent.deposit(vault.address, 5))).state).toBe("signed");
  const body = { type: "pay", amount: "max", asset: "USDC", to: safe, wallet: agent.wallet };
  expect((await asOperator(world, "POST", "/v1/sends", body)).body.intent).toMatchObject({
    state: "awaiting_approval",
    summary: { amount: String(usdc(995)) },
  });
  await freeze();
  world.proxy.fault = undefined;
  expect((await run(`send max USDC ${safe} --wallet ${agent.wallet} --while-frozen --yes`)).status).toBe(0);
  expect(await usdcOf(safe)).toBe(usdc(1000));
});

test("all that calls gave is listed, and is revoked in a freeze with calls refused to agents", async () => {
  const [art, aave] = [await deployCollection(world.devnet), await deployAave(world.devnet)];
  await placePermit2(world.devnet);
  const [agent, spender] = [await callerIn(world), randomAddress()];
  const { wallet } = agent;
  const { debtToken } = aave.USDC;
  await art.send(ADMIN, "mint", wallet, 7n);
  const { id } = await agent.order([
    callTo(art.address, "approve(address,uint256)", spender, 7n),
    callTo(art.address, "setApprovalForAll(address,bool)", spender, true),
    callTo(debtToken.address, "approveDelegation(address,uint256)", spender, usdc(70)),
    agent.approve(PERMIT2, 30),
    callTo(PERMIT2, "approve(address,address,uint160,uint48)", world.usdc.address, spender, usdc(9), 2 ** 40),
  ]);
  await world.answer(true, id);
  await agent.until(id, { state: "confirmed" });

  const { status, stdout } = await run(`allowances --wallet ${wallet}`);
  expect(stdout).not.toContain("could not be read");
  expect(status).toBe(0);
  for (const right of ["Take NFT #7", "Take every NFT", "a debt of 70 ", "9 USDC, through Permit2", "30 USDC"]) {
    expect(stdout).toContain(right);
  }

  onTestFinished(() => reload(POLICY));
  await reload({ maxTxPerHour: 1, contractAllowlist: [randomAddress()], tokenAllowlist: [world.weth.address] });
  await freeze();
  const commands = [...new Set(stdout.match(/allowances revoke .*/g))];
  expect(commands).toHaveLength(4);
  expect((await run(`${commands.at(-1)} --yes`)).stdout).toContain("add --while-frozen");
  for (const command of commands) {
    const revoked = await run(`${command} --while-frozen --yes`);
    expect(revoked.stdout, revoked.stderr).toMatch(/^Confirmed/);
  }
  expect(await art.read("isApprovedForAll", wallet, spender)).toBe(false);
  expect(BigInt(await art.read("getApproved", 7n))).toBe(0n);
  expect(await debtToken.read("borrowAllowance", wallet, spender)).toBe(0n);
  expect((await run(`allowances --wallet ${wallet}`)).stdout).toContain("No allowance that Clavion gave is open");

  await asOperator(world, "POST", "/v1/unfreeze");
  const same = await agent.order([callTo(art.address, "setApprovalForAll(address,bool)", spender, false)]);
  expect(same.violations.map(({ code }) => code)).toContain("calls_not_allowed");
});
