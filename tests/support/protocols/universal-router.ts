import type { Devnet } from "@clavion/devnet";
import { ZERO_ADDRESS } from "@clavion/types/internal";
import { encodeAbiParameters, encodePacked, type Hex, parseAbi, parseAbiParameters, zeroHash } from "viem";
import { type Contract, contractAt, deploy, require } from "./deploying.js";
import { PERMIT2 } from "./permit2.js";

/** The hash of Uniswap v3's pool code, from which a router works out each pool's address. */
const POOL_CODE_HASH = "0xe34f199b19b2b4f47f68442619d555527d244f78a3297ea89325f843f87b8b54";

/** Over the devnet's Uniswap v3 pools. It takes tokens through Permit2, so place that too. */
export async function deployUniversalRouter(devnet: Devnet): Promise<Contract> {
  const swapRouter = contractAt(devnet, devnet.router, parseAbi(["function factory() view returns (address)"]));
  const artifact = require("@uniswap/universal-router/artifacts/contracts/UniversalRouter.sol/UniversalRouter.json");
  return deploy(devnet, artifact, {
    permit2: PERMIT2,
    weth9: devnet.tokens.WETH,
    v2Factory: ZERO_ADDRESS,
    v3Factory: await swapRouter.read("factory"),
    pairInitCodeHash: zeroHash,
    poolInitCodeHash: POOL_CODE_HASH,
    v4PoolManager: ZERO_ADDRESS,
    v3NFTPositionManager: ZERO_ADDRESS,
    v4PositionManager: ZERO_ADDRESS,
    spokePool: ZERO_ADDRESS,
  });
}

/** The input of command 0x00, which sells `amount` of the sender's tokens in the 0.05% pool. */
export function swapInput(swap: { sell: Hex; buy: Hex; amount: bigint; least: bigint; recipient: Hex }): Hex {
  const path = encodePacked(["address", "uint24", "address"], [swap.sell, 500, swap.buy]);
  const types = parseAbiParameters("address, uint256, uint256, bytes, bool");
  return encodeAbiParameters(types, [swap.recipient, swap.amount, swap.least, path, true]);
}

/** The input of command 0x0a, from the message of a `PermitSingle` and its signature. */
export function permitInput(permit, signature: Hex): Hex {
  const types = parseAbiParameters(
    "((address token, uint160 amount, uint48 expiration, uint48 nonce) details, address spender, uint256 sigDeadline), bytes",
  );
  return encodeAbiParameters(types, [permit, signature]);
}
