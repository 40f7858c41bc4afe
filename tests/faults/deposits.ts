// The fault run's contract calls: deposits in a vault from a wallet of their own, each an allowance and then the call.
import { parseAmount } from "@clavion/types";
import { formatUnits } from "viem";
import { expect } from "vitest";
import { callTo, DEPOSIT } from "../support/calling.js";
import { deployVault } from "../support/protocols/index.js";
import type { World } from "../support/world.js";
import { operate } from "./scene.js";
import type { Random, Tally } from "./weather.js";

const FUNDS = 1_000_000_000n;
const LARGEST = 9999;

export async function furnishSaver(world: World) {
  const { id, address } = await world.addWallet({ eth: "100", usdc: formatUnits(FUNDS, 6) });
  return { id, address, vault: await deployVault(world.devnet) };
}

type Saver = Awaited<ReturnType<typeof furnishSaver>>;

export async function grantDeposits(world: World, client: string, { address, vault }: Saver) {
  const calls = [{ to: vault.address, function: DEPOSIT }];
  const budgets = { limits: [{ amount: "500", window: "24h" }], feeLimit: { amount: "50", window: "24h" } };
  const terms = { asset: "USDC", actions: ["call"], calls, ...budgets };
  await operate(world, "POST", "/v1/grants", { client, wallet: address, chainId: 8453, ...terms });
}

/** Its amount, which grows with `index`, tells it from the others. */
export function drawDeposit(world: World, { address, vault }: Saver, random: Random, index: number) {
  const amount = BigInt(index * (LARGEST + 1) + random.between(1, LARGEST));
  const calls = [
    callTo(world.usdc.address, "approve(address,uint256)", vault.address, amount),
    callTo(vault.address, DEPOSIT, amount, address),
  ];
  return { entrance: "order", amount, order: { type: "call", wallet: address, calls } };
}

/** Each was made at most once, and only if its caller is told so. Just that is charged, and no allowance is left. */
export async function checkDeposits(world: World, saver: Saver, deposits, { ledger, tally }: { ledger; tally: Tally }) {
  const { address, vault } = saver;
  const confirmed = ledger.filter(({ action, state }) => action === "call" && state === "confirmed");
  let deposited = 0n;
  for (const { amount, replies } of deposits) {
    const views = confirmed.filter(({ summary }) => summary.amount === String(amount));
    const told = new Set(replies.map(({ body }) => body.id));
    const story = JSON.stringify({ replies, views });
    expect(views.length, story).toBeLessThanOrEqual(1);
    expect(
      views.filter(({ id }) => !told.has(id)),
      story,
    ).toEqual([]);
    expect(
      replies.filter(({ status }) => status !== 200),
      story,
    ).toEqual([]);
    deposited += amount * BigInt(views.length);
    tally(views.length > 0 ? "deposits confirmed" : "deposits not made");
  }
  expect(deposited).toBeGreaterThan(0n);
  expect(await vault.read("maxWithdraw", address)).toBe(deposited);
  expect(await world.devnet.balanceOf(world.usdc.address, address)).toBe(FUNDS - deposited);
  expect(await world.devnet.allowanceOf(world.usdc.address, address, vault.address)).toBe(0n);
  const { grants } = await operate(world, "GET", "/v1/grants");
  expect(parseAmount(grants.find(({ wallet }) => wallet.address === address).meters[0].used, 6)).toBe(deposited);
}
