// The fault run's transfers of ETH and USDC. No two have the same recipient and amount, so a second payment can't hide.
import { parseAmount } from "@clavion/types";
import { formatUnits, toHex } from "viem";
import { expect } from "vitest";
import { transferData } from "../support/rpc-caller.js";
import type { World } from "../support/world.js";
import { sum } from "./books.js";
import { type Cast, FUNDS } from "./shifts.js";
import type { Random } from "./weather.js";

const DECIMALS = { ETH: 18, USDC: 6 };
/** Of each fifty payments. */
const SHARES = {
  "/v1/intents": 11,
  "ISCL routes": 10,
  eth_sendTransaction: 8,
  order: 7,
  "order with a key": 4,
  wallet_sendCalls: 3,
  "a person's approval": 2,
  "operator's send": 2,
  eth_signTransaction: 1,
  "/v1/evm/sign": 1,
  skill: 1,
};
const DECK = Object.entries(SHARES).flatMap(([entrance, share]) => Array(share).fill(entrance));
/** It has no factor in common with the deck's size, so each card has its turn. */
const STRIDE = 13;

export const secondsToDeadline = (random: Random) => (random.chance(0.3) ? random.between(2, 8) : 600);

export function paymentDrawer(world: World, cast: Cast, random: Random) {
  const taken = new Set();
  function drawUnused() {
    const [to, millionths] = [random.pick(cast.recipients), random.between(2, 9999)];
    if (taken.has(`${to} ${millionths}`)) return drawUnused();
    taken.add(`${to} ${millionths}`);
    return { to, millionths };
  }

  function callerOf(entrance: string, { agent, asker }) {
    if (entrance === "operator's send") return { token: world.tokens.operator, grantOf: () => undefined };
    return entrance === "a person's approval" ? asker : agent;
  }

  return (shift, index: number) => {
    const entrance = DECK[(index * STRIDE) % DECK.length];
    const holdsBytes = ["eth_signTransaction", "/v1/evm/sign"].includes(entrance);
    const wallet = (holdsBytes ? cast.bytes : random.pick(cast.payers)).address;
    const symbol = random.pick(["ETH", "USDC"]);
    const { to, millionths } = drawUnused();
    const amount = BigInt(millionths) * 10n ** BigInt(DECIMALS[symbol] - 6);
    const action = symbol === "ETH" ? { type: "transfer_native" } : { type: "transfer", asset: world.usdc };
    const deadline = Math.floor(Date.now() / 1000) + secondsToDeadline(random);
    const call =
      symbol === "ETH" ? { to, value: toHex(amount) } : { to: world.usdc.address, data: transferData(to, amount) };
    const [target, value, input] = [call.to.toLowerCase(), call.value ?? "0x0", call.data?.toLowerCase() ?? "0x"];
    const { token, grantOf } = callerOf(entrance, shift);
    return {
      ...{ entrance, token, wallet, symbol, to, amount },
      action: entrance === "wallet_sendCalls" ? "call" : action.type,
      grant: grantOf(wallet, symbol, "transfer"),
      toBeDeclined: entrance === "a person's approval" && random.chance(0.2),
      intent: world.intent({ ...action, to, amount: String(amount) }, { walletAddress: wallet, deadline }),
      order: { type: "pay", wallet, to, asset: symbol, amount: formatUnits(amount, DECIMALS[symbol]) },
      transaction: { from: wallet, ...call },
      isOwn: (mined) => mined.to === target && mined.value === value && mined.input === input,
    };
  };
}

/** Each recipient holds what it was paid, and each wallet lacks just that and its fees. `paid` has the purchases too. */
export async function checkBalances(world: World, cast: Cast, paid, { chain, check }) {
  const { balanceOf } = world.devnet;
  for (const [symbol, decimals] of Object.entries(DECIMALS)) {
    const asset = symbol === "ETH" ? "ETH" : world.usdc.address;
    const total = (isOwn) => sum(paid.filter((one) => one.symbol === symbol && isOwn(one)).map(({ amount }) => amount));
    for (const recipient of cast.recipients) {
      await check(`The ${symbol} of recipient ${recipient}`, async () => {
        expect(await balanceOf(asset, recipient)).toBe(total(({ to }) => to === recipient));
      });
    }
    for (const { address } of [...cast.payers, cast.bytes]) {
      const fees = symbol === "ETH" ? sum(chain.sentBy(address).map(({ fee }) => fee)) : 0n;
      const spent = total(({ wallet }) => wallet === address) + fees;
      await check(`The ${symbol} of wallet ${address}`, async () => {
        expect(await balanceOf(asset, address)).toBe(parseAmount(FUNDS[symbol.toLowerCase()], decimals) - spent);
      });
    }
  }
}
