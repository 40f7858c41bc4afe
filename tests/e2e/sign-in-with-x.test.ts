import { catalogue } from "@clavion/types/tools";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { giveGrant } from "../support/granting.js";
import { startFacilitator } from "../support/sellers/facilitator.js";
import { listen } from "../support/sellers/loopback.js";
import { official } from "../support/sellers.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const world = sharedWorld({ policy: { messages: true } });
const fetchTool = catalogue().find(({ name }) => name === "clavion_fetch");
let facilitator: Awaited<ReturnType<typeof startFacilitator>>;
beforeAll(async () => {
  facilitator = await startFacilitator(world.devnet);
});
afterAll(() => facilitator.close());

/** `@x402/express` with its extension, unmodified. /paid is bought once, and /members only asks who is there. */
async function startSite(claimedOrigin?: string) {
  const { paymentMiddleware, x402ResourceServer } = official("@x402/express");
  const siwx = official("@x402/extensions/sign-in-with-x");
  const app = official("express")();
  const { origin, close } = await listen(app);
  onTestFinished(close);
  const [network, payTo, admitted] = ["eip155:8453", randomAddress(), []];
  const resources = new x402ResourceServer(new (official("@x402/core/server").HTTPFacilitatorClient)(facilitator));
  resources.register(network, new (official("@x402/evm/exact/server").ExactEvmScheme)());
  resources.registerExtension(
    siwx.createSIWxResourceServerExtension({
      origin: claimedOrigin ?? origin,
      storage: new siwx.InMemorySIWxStorage(),
      onEvent: ({ type, address }) => type === "access_granted" && admitted.push(address),
    }),
  );
  await resources.initialize();
  const price = { asset: world.usdc.address, amount: "10000", extra: { name: "USD Coin", version: "2" } };
  const routes = {
    "/paid": { accepts: { scheme: "exact", network, payTo, price }, extensions: siwx.declareSIWxExtension() },
    "/members": { accepts: [], extensions: siwx.declareSIWxExtension({ network, statement: "Members only" }) },
  };
  app.use(paymentMiddleware(routes, resources, undefined, undefined, false));
  app.use((_request, response) => response.send("Come in"));
  const earned = () => world.devnet.balanceOf(world.usdc.address, payTo);
  return { origin, host: new URL(origin).host, admitted, earned };
}

async function buyer() {
  const { name, token, client } = await world.addClient();
  await giveGrant(world, { client: name, actions: ["x402"] });
  const maySignIn = (domain) =>
    giveGrant(world, { client: name, actions: ["sign_in"], domains: [domain], asset: undefined, limits: undefined });
  return { token, client, maySignIn };
}

test("under a grant that names the seller, what was bought once is fetched again for a signature", async () => {
  const [site, { client, maySignIn }] = [await startSite(), await buyer()];
  await maySignIn(site.host);
  const url = `${site.origin}/paid`;
  expect((await client.fetch(url)).purchase).toMatchObject({ action: "x402" });
  const again = await client.fetch(url);
  expect([await again.text(), again.purchase]).toEqual(["Come in", undefined]);
  const { outcome, text } = await fetchTool.run(client, { url }, { fetchAllow: site.origin });
  expect([outcome, text]).toEqual([
    "done",
    expect.stringContaining(`Signed in to ${site.host} with the wallet. Nothing`),
  ]);
  expect(site.admitted).toEqual([world.wallet, world.wallet]);
  expect(await site.earned()).toBe(10_000n);
});

test("without one it pays as before, and a person is asked only where nothing is for sale", async () => {
  const [site, { client }] = [await startSite(), await buyer()];
  for (const earned of [10_000n, 20_000n]) {
    await client.fetch(`${site.origin}/paid`);
    expect(await site.earned()).toBe(earned);
  }
  const visit = () => client.fetch(`${site.origin}/members`).catch((error) => error);
  const [refused] = await Promise.all([visit(), world.answer(false)]);
  expect(refused).toMatchObject({ code: "approval_denied" });
  const [reply, { summary }] = await Promise.all([visit(), world.answer(true)]);
  expect(summary.message).toMatchObject({ domain: site.host, statement: "Members only" });
  expect(await reply.text()).toBe("Come in");
  expect(site.admitted).toEqual([world.wallet]);
});

test("a challenge for another origin is never signed, though a grant names that one", async () => {
  const [site, { token, client, maySignIn }] = [await startSite("https://bank.example"), await buyer()];
  await Promise.all([maySignIn("bank.example"), maySignIn(site.host)]);
  await expect(client.fetch(`${site.origin}/members`)).rejects.toThrow('a sign-in to "bank.example"');
  await client.fetch(`${site.origin}/paid`);
  expect(await site.earned()).toBe(10_000n);
  const { intents } = (await world.http("GET", "/v1/intents", { token })).body;
  expect(intents.map(({ action }) => action)).toEqual(["x402"]);
});
