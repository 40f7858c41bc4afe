import { readFileSync } from "node:fs";
import type { Devnet } from "@clavion/devnet";
import { toAddress } from "@clavion/types/internal";
import { type Contract, contractAt, require } from "./deploying.js";

export const PERMIT2 = toAddress("0x000000000022D473030F116dDEE9F6B43aC78BA3");

/** Permit2's deployed code, where it is on every chain. It needs no block to be mined. */
export async function placePermit2(devnet: Devnet): Promise<Contract> {
  const script = require.resolve("@uniswap/v4-periphery/lib/permit2/test/utils/DeployPermit2.sol");
  const code = /hex"(\w+)"/.exec(readFileSync(script, "utf8"))?.[1];
  await devnet.rpc("anvil_setCode", [PERMIT2, `0x${code}`]);
  const { abi } = require("@uniswap/v4-periphery/foundry-out/IAllowanceTransfer.sol/IAllowanceTransfer.default.json");
  return contractAt(devnet, PERMIT2, abi);
}
