// The fault run's contract calls: deposits in a vault from a wallet of their own, each an allowance and then the call.
import { parseAmount } from "@clavion/types";
import { expect } from "vitest";
import { callTo, DEPOSIT } from "../support/calling.js";
import type { World } from "../support/world.js";
import { sum } from "./books.js";
import { type Cast, FUNDS } from "./shifts.js";
import type { Random } from "./weather.js";

const LARGEST = 9999;

/** Its amount, which grows with `index`, tells it from the others. */
export function depositDrawer(world: World, { saver: { address: wallet }, vault }: Cast, random: Random) {
  return ({ agent: { token, grantOf } }, index: number) => {
    const amount = BigInt(index * (LARGEST + 1) + random.between(1, LARGEST));
    const deposit = callTo(vault.address, DEPOSIT, amount, wallet);
    const calls = [callTo(world.usdc.address, "approve(address,uint256)", vault.address, amount), deposit];
    return {
      ...{ token, wallet, amount },
      entrance: index % 2 === 0 ? "order" : "wallet_sendCalls",
      action: "call",
      kind: "deposit of two calls",
      grant: grantOf(wallet, "USDC", "call"),
      order: { type: "call", wallet, calls },
      isOwn: ({ input }) => input === deposit.data.toLowerCase(),
    };
  };
}

/** The vault has just those that were made, and no allowance is left. */
export async function checkDeposits(world: World, { saver: { address }, vault }: Cast, made) {
  const deposited = sum(made.filter(({ wallet }) => wallet === address).map(({ amount }) => amount));
  expect(deposited).toBeGreaterThan(0n);
  expect(await vault.read("maxWithdraw", address)).toBe(deposited);
  expect(await world.devnet.balanceOf(world.usdc.address, address)).toBe(parseAmount(FUNDS.usdc, 6) - deposited);
  expect(await world.devnet.allowanceOf(world.usdc.address, address, vault.address)).toBe(0n);
}
