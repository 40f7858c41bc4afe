import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { executeSecurePipeline } from "@clavion/types/client";
import { expect, it, onTestFinished } from "vitest";
import { randomAddress, sharedWorld } from "../support/world.js";

type Fault = "lose request" | "lose reply" | "cut reply" | "gateway error" | undefined;

const THRESHOLD = 1000n;
const world = sharedWorld({ policy: { requireApprovalAbove: { valueWei: String(THRESHOLD) } } });

/** A client behind a proxy that spoils the calls that `faultFor` picks, by their path's last part. */
async function behindProxy(faultFor: (call: string) => Fault | Promise<Fault>) {
  const server = createServer(async (incoming, outgoing) => {
    const { url = "", method, headers } = incoming;
    const fault = await faultFor(url.split("/").at(-1) ?? "");
    if (fault === "lose request") return outgoing.destroy();
    const onward = request(world.url + url, { method, headers, agent: false }, (reply) => {
      if (!fault) return reply.pipe(outgoing.writeHead(reply.statusCode ?? 0, reply.headers));
      reply.resume();
      if (fault === "gateway error") return outgoing.writeHead(504).end("<h1>Gateway Timeout</h1>");
      if (fault === "lose reply") return outgoing.destroy();
      return outgoing.writeHead(200, { "content-length": 500 }).write("{", () => outgoing.destroy());
    });
    incoming.pipe(onward.on("error", () => outgoing.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return world.as(world.tokens.client, `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
}

const payment = (amount: bigint) => world.intent({ type: "transfer_native", to: randomAddress(), amount: `${amount}` });
const nonce = async () => BigInt(await world.devnet.rpc("eth_getTransactionCount", [world.wallet, "pending"]));

async function expectPaidOnce(intent, result, nonceBefore: bigint) {
  const { state, txHash } = await world.client.getIntent(intent.id, { wait: 60 });
  expect(state).toBe("confirmed");
  expect(result).toMatchObject({ status: "sent", intentId: intent.id, txHash });
  expect(await world.devnet.balanceOf("ETH", intent.action.to)).toBe(BigInt(intent.action.amount));
  expect(await nonce()).toBe(nonceBefore + 1n);
}

const FAULTS: Fault[] = ["lose request", "lose reply", "cut reply", "gateway error"];

it.each(FAULTS)("pays once, unattended, with a fault in each call: %s", async (fault) => {
  const left = { "approve-request": [fault], "sign-and-send": [fault, fault] };
  const client = await behindProxy((call) => left[call]?.shift());
  const [intent, before] = [payment(THRESHOLD), await nonce()];
  await expectPaidOnce(intent, await executeSecurePipeline(intent, client), before);
  expect(Object.values(left).flat()).toEqual([]);
});

it.each(FAULTS)("pays once and asks a person once, with a fault in each call: %s", async (fault) => {
  const left = { "approve-request": [fault], "sign-and-send": [fault, undefined, fault] };
  const client = await behindProxy((call) => left[call]?.shift());
  const [intent, before] = [payment(THRESHOLD + 1n), await nonce()];
  // A second prompt would go unanswered, and the run would never end.
  const [result] = await Promise.all([executeSecurePipeline(intent, client), world.answer(true, intent.id)]);
  await expectPaidOnce(intent, result, before);
});

it("says that the outcome is unknown, and the same intent then gives the first payment", async () => {
  let cutOff = false;
  const client = await behindProxy((call) => {
    cutOff ||= call === "sign-and-send";
    return cutOff ? "lose reply" : undefined;
  });
  const [intent, before] = [payment(THRESHOLD), await nonce()];
  await expect(executeSecurePipeline(intent, client, { retries: 2 })).rejects.toMatchObject({
    code: "outcome_unknown",
    body: { intentId: intent.id },
    message: expect.stringContaining(`It is not known whether intent ${intent.id} was paid.`),
  });
  await expectPaidOnce(intent, await executeSecurePipeline(intent, world.client), before);
});

it("keeps waiting for a person across a restart of the daemon", async () => {
  const [intent, before] = [payment(THRESHOLD + 1n), await nonce()];
  const run = executeSecurePipeline(intent, world.client);
  const { requestId } = await world.pending(intent.id);
  await world.restart();
  expect(await world.answer(true, intent.id)).toMatchObject({ requestId });
  await expectPaidOnce(intent, await run, before);
});

it("reports the payment when its reply is lost and the daemon comes back sealed", async () => {
  onTestFinished(() => world.restart());
  let signings = 0;
  const client = await behindProxy(async (call) => {
    if (call !== "sign-and-send") return undefined;
    if (++signings === 2) await world.restart({ CLAVION_PASSPHRASE_FILE: undefined });
    return signings === 1 ? "lose reply" : undefined;
  });
  const [intent, before] = [payment(THRESHOLD + 1n), await nonce()];
  const [result] = await Promise.all([executeSecurePipeline(intent, client), world.answer(true, intent.id)]);
  await expectPaidOnce(intent, result, before);
});
