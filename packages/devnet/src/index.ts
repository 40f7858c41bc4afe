import { randomBytes } from "node:crypto";
import { type Address, parseAmount, toAddress } from "@clavion/types/internal";
import { toHex } from "viem";
import { GasPriceOracle } from "#contracts";
import { addressesOn, GAS_PRICE_ORACLE } from "./addresses.js";
import { startAnvil } from "./anvil.js";
import { placeFeed } from "./feeds.js";
import { type Furnished, furnish } from "./furnish.js";
import { connect, type Rpc, writeSlot } from "./node.js";
import { requireParts } from "./parts.js";
import { placeToken, readBalance, type TokenOptions } from "./tokens.js";
import type { OpenPool } from "./uniswap.js";

export { type PaidApi, startPaidApi } from "./paid-api.js";

export interface DevnetOptions {
  /** Default 8453. */
  chainId?: number;
  /** Default: any free one. */
  port?: number;
  /** Whole seconds between blocks. By default each transaction is mined at once. */
  blockTime?: number;
}

/** Whole units as text (`"2.5"`), or base units as a bigint. */
type Amount = string | bigint;

export interface Devnet {
  rpcUrl: string;
  chainId: number;
  /** anvil's process id. */
  pid: number;
  /** Circle's FiatToken 2.2 behind its proxy, and WETH9. */
  tokens: { USDC: Address; WETH: Address };
  /** SwapRouter02. USDC/WETH trades at 2,500 in fee tiers 500 (100 ETH deep) and 3000 (10,000 ETH deep). */
  router: Address;
  rpc: Rpc;
  /** Adds to an address's balances. */
  fund(address: string, amounts: { eth?: Amount; usdc?: Amount; weth?: Amount }): Promise<void>;
  /** In base units. `asset` is "ETH" or a token's address. */
  balanceOf(asset: string, owner: string): Promise<bigint>;
  /** At the `address` of an earlier one, it upgrades that token and keeps its balances. */
  deployToken(options?: TokenOptions & { address?: Address }): Promise<Address>;
  /** Opens a Uniswap v3 pool and fills it. */
  openPool: OpenPool;
  mint(token: string, to: string, baseUnits: bigint): Promise<void>;
  allowanceOf(token: string, owner: string, spender: string): Promise<bigint>;
  setAllowance(token: string, owner: string, spender: string, baseUnits: bigint): Promise<void>;
  /** Makes the OP Stack's GasPriceOracle quote these flat fees, in wei. anvil does not charge them. */
  setL1Fee(l1Fee: bigint, operatorFee?: bigint): Promise<void>;
  /** Puts a stand-in for a Chainlink feed at an address. `time` is in seconds. */
  placeFeed(address: string, round: { answer: bigint; time: number }): Promise<void>;
  stop(): Promise<void>;
}

/** Starts anvil on loopback, with USDC, WETH and Uniswap v3 where they are on the real chain of that id. */
export async function startDevnet({ chainId = 8453, port = 0, blockTime }: DevnetOptions = {}): Promise<Devnet> {
  requireParts();
  const anvil = await startAnvil(chainId, port);
  const rpc = connect(anvil.rpcUrl);
  const addresses = addressesOn(chainId);
  const { USDC, WETH, router } = addresses;
  let furnished: Furnished;
  try {
    furnished = await furnish(rpc, addresses);
    if (blockTime) await rpc("evm_setIntervalMining", [blockTime]);
  } catch (error) {
    await anvil.stop();
    throw error;
  }
  const { ledger, openPool } = furnished;

  async function credit(asset: string, owner: string, amount: Amount | undefined, decimals: number): Promise<void> {
    if (amount === undefined) return;
    await ledger.addBalance(asset, owner, typeof amount === "string" ? parseAmount(amount, decimals) : amount);
  }

  return {
    ...anvil,
    chainId,
    tokens: { USDC, WETH },
    router,
    rpc,
    openPool,
    async fund(address, { eth, usdc, weth }): Promise<void> {
      await Promise.all([
        credit("ETH", address, eth, 18),
        credit(USDC, address, usdc, 6),
        credit(WETH, address, weth, 18),
      ]);
    },
    balanceOf: (asset, owner) => readBalance(rpc, asset, owner),
    async deployToken(options = {}): Promise<Address> {
      const address = options.address ?? toAddress(toHex(randomBytes(20)));
      await placeToken(rpc, address, options);
      return address;
    },
    mint: ledger.addBalance,
    allowanceOf: ledger.allowanceOf,
    setAllowance: ledger.setAllowance,
    placeFeed: (address, round) => placeFeed(rpc, address, round),
    async setL1Fee(l1Fee, operatorFee = 0n): Promise<void> {
      await rpc("anvil_setCode", [GAS_PRICE_ORACLE, GasPriceOracle.runtime]);
      await writeSlot(rpc, GAS_PRICE_ORACLE, "0x0", l1Fee);
      await writeSlot(rpc, GAS_PRICE_ORACLE, "0x1", operatorFee);
    },
  };
}
