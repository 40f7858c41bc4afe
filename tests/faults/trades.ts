// The fault run's swaps, wraps and allowances. Its amount, which grows with its index, tells each from the others.
import { encodeFunctionData, erc20Abi, formatUnits, parseEventLogs, toHex } from "viem";
import { expect } from "vitest";
import { approveData } from "../support/rpc-caller.js";
import type { World } from "../support/world.js";
import { sum } from "./books.js";
import { secondsToDeadline } from "./payments.js";
import type { Cast } from "./shifts.js";
import type { Random } from "./weather.js";

/** At the pools' price of 2,500, which trades this small hardly move. */
const WEI_PER_USDC_UNIT = 400_000_000n;
const WETH_WITHDRAW = [{ type: "function", name: "withdraw", inputs: [{ type: "uint256" }] }];
const BY_INTENT = ["/v1/intents", "ISCL routes"];
const BY_ORDER = ["order", "order with a key", "order with a key", "skill"];

const names = ({ input }, amount: bigint) => input.includes(toHex(amount, { size: 32 }).slice(2));

export function tradeDrawer(world: World, { trader, planner, spender }: Cast, random: Random) {
  const { usdc, weth } = world;
  const { router } = world.devnet;
  const goesTo = (mined, address: string) => mined.to === address.toLowerCase();

  function iscl(action) {
    const deadline = Math.floor(Date.now() / 1000) + secondsToDeadline(random);
    const intent = world.intent(action, { walletAddress: trader.address, deadline });
    intent.constraints.maxSlippageBps = 300;
    return { intent, action: action.type, entrance: random.pick(BY_INTENT), wallet: trader.address, symbol: "USDC" };
  }
  const isclSwap = (type: string, amounts: object) => iscl({ type, router, assetIn: usdc, assetOut: weth, ...amounts });

  function swapOrder(action: string, amount: bigint, symbol: string, buy: string) {
    const wallet = planner.address;
    const whole = formatUnits(amount, symbol === "USDC" ? 6 : 18);
    const order = { type: "swap", wallet, amount: whole, asset: symbol, buy };
    return { action, amount, symbol, wallet, order, entrance: random.pick(BY_ORDER) };
  }

  const kinds = {
    allowance: (amount) => ({
      ...iscl({ type: "approve", asset: usdc, spender, amount: String(amount) }),
      amount,
      entrance: random.pick([...BY_INTENT, "order with a key", "eth_sendTransaction"]),
      order: { type: "allow", wallet: trader.address, spender, asset: "USDC", amount: formatUnits(amount, 6) },
      transaction: { from: trader.address, to: usdc.address, data: approveData(spender, amount) },
      isOwn: (mined) => goesTo(mined, usdc.address) && names(mined, amount),
    }),
    "swap of an exact amount": (amount) => ({
      ...isclSwap("swap_exact_in", {
        amountIn: String(amount),
        minAmountOut: String((amount * WEI_PER_USDC_UNIT * 985n) / 1000n),
      }),
      amount,
      isOwn: (mined) => goesTo(mined, router) && names(mined, amount),
    }),
    "swap for an exact amount": (units) => {
      const bought = units * 10n ** 8n;
      const most = (bought * 1015n) / 1000n / WEI_PER_USDC_UNIT;
      return {
        ...isclSwap("swap_exact_out", { amountOut: String(bought), maxAmountIn: String(most) }),
        isOwn: (mined) => goesTo(mined, router) && names(mined, bought),
        amountIn: (mined) => sum(transfersFrom(mined, usdc.address)),
      };
    },
    "swap that gives its allowance": (amount) => ({
      ...swapOrder("swap_exact_in", amount, "USDC", "WETH"),
      isOwn: (mined) => goesTo(mined, router) && mined.value === "0x0" && names(mined, amount),
    }),
    "swap of the coin": (units) => ({
      ...swapOrder("swap_exact_in", units * 10n ** 9n, "ETH", "USDC"),
      isOwn: (mined) => goesTo(mined, router) && mined.value === toHex(units * 10n ** 9n),
    }),
    wrap: (units) => ({
      ...swapOrder("wrap", units * 10n ** 9n, "ETH", "WETH"),
      isOwn: (mined) => goesTo(mined, weth.address) && mined.value === toHex(units * 10n ** 9n),
    }),
    unwrap: (units) => {
      const input = encodeFunctionData({ abi: WETH_WITHDRAW, args: [units * 10n ** 9n] });
      return {
        ...swapOrder("unwrap", units * 10n ** 9n, "WETH", "ETH"),
        isOwn: (mined) => goesTo(mined, weth.address) && mined.input === input,
      };
    },
  };

  return ({ agent: { token, grantOf } }, index: number) => {
    const [kind, draw] = Object.entries(kinds)[index % Object.keys(kinds).length];
    const trade = draw(BigInt(100_000 + index * 100 + random.between(0, 99)));
    const grant = grantOf(trade.wallet, trade.symbol, trade.action === "approve" ? "approve" : "swap");
    return { ...trade, kind, token, grant };
  };
}

/** What the token's own events say left the sender. */
function transfersFrom({ from, logs }, token: string) {
  return parseEventLogs({ abi: erc20Abi, eventName: "Transfer", logs })
    .filter(({ address, args }) => address === token.toLowerCase() && args.from.toLowerCase() === from)
    .map(({ args }) => args.value);
}

/** Only the swaps that were made took USDC, the last allowance stands, and no plan left one behind. */
export async function checkTrades(world: World, { trader, planner, spender }: Cast, made, { chain, check }) {
  const { allowanceOf, router } = world.devnet;
  const usdc = world.usdc.address;
  for (const { address } of [trader, planner]) {
    const sales = made.filter(
      ({ wallet, symbol, action }) => wallet === address && symbol === "USDC" && action !== "approve",
    );
    await check(`The USDC that ${address} sold`, () => {
      const left = chain.sentBy(address).flatMap((mined) => transfersFrom(mined, usdc));
      expect(sum(left)).toBe(sum(sales.map(({ amount }) => amount)));
    });
  }
  await check("The allowances that stand", async () => {
    const given = made.filter(({ action }) => action === "approve").sort((a, b) => a.mined.nonce - b.mined.nonce);
    expect(await allowanceOf(usdc, trader.address, spender)).toBe(given.at(-1)?.amount ?? 0n);
    expect(await allowanceOf(usdc, planner.address, router)).toBe(0n);
  });
}
