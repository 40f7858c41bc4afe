import { randomBytes } from "node:crypto";
import { ISCLClient } from "@clavion/types/client";
import { parseAmount } from "@clavion/types/internal";
import { expect } from "vitest";
import { randomAddress, type World } from "../support/world.js";

export async function operate(world: World, method: string, path: string, body?: unknown) {
  const reply = await world.http(method, path, { token: world.tokens.operator, body });
  expect(reply.status, reply.text).toBe(200);
  return reply.body;
}

/** An agent asks to send whole USDC. */
export async function askToPay(
  world: World,
  usdc: string,
  options: { to?: string; note?: string; client?: ISCLClient } = {},
) {
  const { to = randomAddress(), note, client = world.client } = options;
  const amount = String(parseAmount(usdc, 6));
  const intent = world.intent({ type: "transfer", asset: world.usdc, to, amount }, { note });
  const { ref, state } = await client.submitIntent(intent);
  return {
    ...{ to, ref, state },
    outcome: () => client.getIntent(intent.id, { wait: 60 }),
    now: () => client.getIntent(intent.id),
    received: () => world.devnet.balanceOf(world.usdc.address, to),
  };
}

/** An unknown program asks to pair. `result` is the wallets that it then sees, or its error. */
export function askToPair(world: World, profile: { name: string; version?: string; description?: string }) {
  let onPairing: (fingerprint: string) => void = () => {};
  const fingerprint = new Promise<string>((resolve) => (onPairing = resolve));
  const client = new ISCLClient({
    baseUrl: world.url,
    identity: { privateKey: randomBytes(32), ...profile, onPairing },
  });
  return { client, fingerprint, result: client.wallets().catch((error) => error) };
}
