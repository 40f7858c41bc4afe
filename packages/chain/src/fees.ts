import { demandedFeeCap, demandedTip } from "./admission.js";
import type { Chain } from "./chain.js";
import { createMemo } from "./memo.js";
import { RpcNodeError } from "./rpc/errors.js";
import { blockBeside, malformed, quantity, toQuantity } from "./rpc/values.js";
import { readSurcharges, type Surcharges, surchargeWei, type Views, viewSurcharges } from "./surcharges.js";

export type Speed = "slow" | "normal" | "fast";

/** The percentile of recent tips, and the room for the base fee to rise. Unused room is not paid. */
const SPEEDS = {
  slow: { column: 0, baseFeePercent: 125n },
  normal: { column: 1, baseFeePercent: 200n },
  fast: { column: 2, baseFeePercent: 300n },
};
const PERCENTILES = [10, 40, 75];
const HISTORY_BLOCKS = 5;

export interface GasPrices {
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
}

export interface Fees extends GasPrices, Surcharges {
  /** Of the next block. */
  readonly baseFeePerGas: bigint;
  /** The head when they were read, where the provider says. */
  readonly block?: number | undefined;
}

interface Market extends Pick<Fees, "baseFeePerGas" | "block"> {
  /** One for each of `PERCENTILES`. */
  readonly tips: readonly bigint[];
}

const markets = createMemo<Market>({ keepMs: 0, maxEntries: 1 });

function median(values: bigint[]): bigint {
  return values.sort((a, b) => Number(a - b))[(values.length - 1) >> 1] ?? 0n;
}

async function marketFromHistory(chain: Chain): Promise<Market> {
  type History = { baseFeePerGas?: unknown; oldestBlock?: unknown; reward?: unknown } | null;
  const history = await chain.request<History>("eth_feeHistory", [toQuantity(HISTORY_BLOCKS), "latest", PERCENTILES]);
  if (!Array.isArray(history?.baseFeePerGas)) throw malformed("fee history");
  if (history.baseFeePerGas.length === 0) return marketFromHead(chain);
  const blocks = (Array.isArray(history.reward) ? history.reward : []).filter((tips) => tips?.length > 0);
  return {
    baseFeePerGas: quantity(history.baseFeePerGas.at(-1), "base fee"),
    block: blockBeside(history.oldestBlock, HISTORY_BLOCKS - 1),
    tips: PERCENTILES.map((_, column) => median(blocks.map((tips) => quantity(tips[column], "tip")))),
  };
}

async function marketFromHead(chain: Chain): Promise<Market> {
  const [head, price] = await Promise.all([
    chain.request<{ baseFeePerGas?: unknown; number?: unknown } | null>("eth_getBlockByNumber", ["latest", false]),
    chain.request("eth_gasPrice"),
  ]);
  const baseFeePerGas = quantity(head?.baseFeePerGas, "base fee (Clavion needs an EIP-1559 chain)");
  const tip = quantity(price, "gas price") - baseFeePerGas;
  return { baseFeePerGas, block: blockBeside(head?.number, 0), tips: PERCENTILES.map(() => tip) };
}

async function readMarket(chain: Chain): Promise<Market> {
  try {
    return await marketFromHistory(chain);
  } catch (error) {
    if (error instanceof RpcNodeError) return marketFromHead(chain);
    throw error;
  }
}

interface FeeOptions {
  readonly dataBytes: number;
  readonly speed?: Speed | undefined;
  /** Takes the questions to the fee oracle along in a call that is made anyway. */
  readonly views?: Views;
}

/** Every price of a transaction with `dataBytes` of calldata, in one round trip that needs no gas estimate. */
export async function readFees(chain: Chain, { dataBytes, speed = "normal", views }: FeeOptions): Promise<Fees> {
  const [{ baseFeePerGas, block, tips }, surcharges] = await Promise.all([
    markets(chain, "", () => readMarket(chain)),
    views ? viewSurcharges(chain, dataBytes, views) : readSurcharges(chain, dataBytes),
  ]);
  const { column, baseFeePercent } = SPEEDS[speed];
  const floors = [tips[column] ?? 0n, chain.minTipWei, demandedTip(chain)];
  const maxPriorityFeePerGas = floors.reduce((highest, tip) => (tip > highest ? tip : highest));
  const roomy = (baseFeePerGas * baseFeePercent) / 100n + maxPriorityFeePerGas;
  const maxFeePerGas = roomy > demandedFeeCap(chain) ? roomy : demandedFeeCap(chain);
  return { baseFeePerGas, block, maxFeePerGas, maxPriorityFeePerGas, ...surcharges };
}

/** The most that a transaction with this gas limit can cost at these prices. */
export function worstCaseFeeWei(fees: GasPrices & Surcharges, gas: bigint): bigint {
  return gas * fees.maxFeePerGas + surchargeWei(fees, gas);
}
