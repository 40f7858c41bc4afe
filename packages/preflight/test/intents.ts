import { randomBytes, randomUUID } from "node:crypto";
import { toAddress, txIntentSchema } from "@clavion/types/internal";

export const USDC = toAddress("0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913");
export const WETH = toAddress("0x4200000000000000000000000000000000000006");
export const ROUTER = toAddress("0x2626664c2603336E57B271c5C0b26F421741e481");
export const WALLET = toAddress("0xaaaa00000000000000000000000000000000bbbb");
export const PAYEE = toAddress("0x1234567890123456789012345678901234567890");
export const DEADLINE = 4_000_000_000;

export const freshAddress = () => toAddress(`0x${randomBytes(20).toString("hex")}`);
const erc20 = (address) => ({ kind: "erc20", address });

export const sendEth = (amount, to = PAYEE) => ({ type: "transfer_native", to, amount: `${amount}` });
export const send = (token, amount, to = PAYEE) => ({ type: "transfer", asset: erc20(token), to, amount: `${amount}` });
export const approve = (token, amount, spender = PAYEE) => ({
  type: "approve",
  asset: erc20(token),
  spender,
  amount: `${amount}`,
});
const pair = (tokenIn, tokenOut) => ({ router: ROUTER, assetIn: erc20(tokenIn), assetOut: erc20(tokenOut) });
export const sell = (amountIn, minAmountOut, tokenIn = USDC, tokenOut = WETH) => ({
  type: "swap_exact_in",
  ...pair(tokenIn, tokenOut),
  amountIn: `${amountIn}`,
  minAmountOut: `${minAmountOut}`,
});
export const buy = (amountOut, maxAmountIn) => ({
  type: "swap_exact_out",
  ...pair(USDC, WETH),
  amountOut: `${amountOut}`,
  maxAmountIn: `${maxAmountIn}`,
});

export function intentOf(
  action,
  { wallet = WALLET, chainId = 8453, deadline = DEADLINE, slippage = 100, ...rest } = {},
) {
  return txIntentSchema.parse({
    version: "1",
    id: randomUUID(),
    timestamp: 0,
    chain: { type: "evm", chainId },
    wallet: { address: wallet },
    action,
    constraints: { maxGasWei: "1000000000000000", deadline, maxSlippageBps: slippage },
    ...rest,
  });
}
