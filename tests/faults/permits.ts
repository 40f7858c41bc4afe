// The fault run's permits: a wallet of their own, with a budget that runs out about half way.
import { parseAmount } from "@clavion/types";
import { formatUnits, stringify, verifyTypedData } from "viem";
import { expect } from "vitest";
import { usdcPermit } from "../support/messages.js";
import { randomAddress, type World } from "../support/world.js";
import { operate } from "./scene.js";
import type { Random, Tally } from "./weather.js";

const SPENDER = randomAddress();
const LARGEST = 9999;

export async function grantPermits(world: World, client: string, wallet: string, count: number) {
  const limits = [{ amount: formatUnits(BigInt(Math.ceil((count * LARGEST) / 4)), 6), window: "24h" }];
  const terms = { asset: "USDC", actions: ["permit"], spenders: [SPENDER], limits };
  await operate(world, "POST", "/v1/grants", { client, wallet, chainId: 8453, ...terms });
}

/** Its deadline, which grows with `index`, tells it from the others in the ledger. */
export function drawPermit(world: World, owner: string, random: Random, { index, startedAt }) {
  const [value, deadline] = [BigInt(random.between(1, LARGEST)), Math.floor(startedAt / 1000) + 3600 + index];
  const data = usdcPermit(world.usdc.address, { owner, spender: SPENDER, value, deadline });
  return { entrance: "permit", data, params: [owner, stringify(data)] };
}

/** However often each was asked for, it was signed and charged at most once, and no signature went out uncharged. */
export async function checkPermits(world: World, owner: string, permits, { ledger, tally }: { ledger; tally: Tally }) {
  const signed = ledger.filter(({ action, state }) => action === "permit" && state === "signed");
  for (const { data, replies } of permits) {
    const views = signed.filter(({ validUntil }) => validUntil === data.message.deadline * 1000);
    const signatures = replies.map(({ body }) => body.result).filter(Boolean);
    expect(views, stringify({ data, replies })).toHaveLength(Math.min(signatures.length, 1));
    for (const signature of signatures)
      expect(await verifyTypedData({ ...data, address: owner, signature })).toBe(true);
    tally(views.length > 0 ? "permits signed" : "permits denied");
  }
  const { grants } = await operate(world, "GET", "/v1/grants");
  const [{ used, limit }] = grants.find(({ wallet }) => wallet.address === owner).meters;
  const charged = signed.reduce((sum, { summary }) => sum + BigInt(summary.amount), 0n);
  expect(parseAmount(used, 6)).toBe(charged);
  expect(charged).toBeGreaterThan(0n);
  expect(charged).toBeLessThanOrEqual(parseAmount(limit, 6));
}
