import { expect } from "vitest";
import type { World } from "./world.js";

export const asOperator = (world: World, method: string, path: string, body?: unknown) =>
  world.http(method, path, { token: world.tokens.operator, body });

/** Gives the client "agent" 200 USDC a day from the main wallet, unless `fields` say otherwise. */
export async function giveGrant(world: World, fields = {}) {
  const basics = { client: "agent", wallet: world.wallet, chainId: world.chainId, asset: "USDC" };
  const reply = await asOperator(world, "POST", "/v1/grants", {
    ...basics,
    limits: [{ amount: "200", window: "24h" }],
    ...fields,
  });
  expect(reply.status, reply.text).toBe(200);
  return reply.body;
}

export const usdcTo = (world: World, to: string, whole: number) =>
  world.intent({ type: "transfer", asset: world.usdc, to, amount: String(whole * 1e6) });

export const weiTo = (world: World, to: string, wei: bigint | number) =>
  world.intent({ type: "transfer_native", to, amount: String(wei) });

/** Asks for a signature with no person's approval. A payment that goes out is followed until it is final. */
export async function unattended(world: World, intent, token = world.tokens.client) {
  const { status, body } = await world.http("POST", "/v1/tx/sign-and-send", { token, body: { intent } });
  if (status !== 200) return { ...body, outcome: body.violations?.map(({ code }) => code).join() || body.error };
  const view = () => world.as(token).getIntent(intent.id, { wait: 30 });
  await expect.poll(async () => (await view()).final, { interval: 20, timeout: 60_000 }).toBe(true);
  return { ...body, outcome: (await view()).state };
}

export async function auditOf(world: World, event: string) {
  return (await asOperator(world, "GET", `/v1/audit/events?event=${event}`)).body.events;
}
