// What OP Stack chains charge beside gas, by their fee oracle. None of it is kept: the L1 fee can change with any block.
import { createHash } from "node:crypto";
import { type Address, type Hex, toAddress } from "@clavion/types/internal";
import type { Chain } from "./chain.js";
import { createMemo } from "./memo.js";
import { abiWord, callView, malformed, wordAt } from "./rpc/values.js";

const GAS_PRICE_ORACLE = toAddress("0x420000000000000000000000000000000000000F");
const GET_L1_FEE_UPPER_BOUND = "0xf1c7a58b";
const GET_L1_FEE = "0x49948e0e";
const GET_OPERATOR_FEE = "0x275aedd2";
/** The most that an unsigned EIP-1559 transaction with no access list adds to its calldata, in practice. */
const ENVELOPE_BYTES = 80;
const MILLION = 1_000_000n;

export interface Surcharges {
  readonly l1FeeWei: bigint;
  readonly operatorFee: { readonly fixedWei: bigint; readonly perMillionGasWei: bigint };
}

/** A way to ask contracts on the state that a transaction is priced for. */
export interface Views {
  hasCode(account: Address): Promise<boolean>;
  /** The first word that a view function returns, or the one at the place `word`, if there is one. */
  call(target: Address, data: Hex, word?: number): Promise<bigint | undefined>;
}

const NONE: Surcharges = { l1FeeWei: 0n, operatorFee: { fixedWei: 0n, perMillionGasWei: 0n } };

const reads = createMemo<Surcharges>({ keepMs: 0, maxEntries: 32 });

const upperBoundCall = (dataBytes: number): Hex => `${GET_L1_FEE_UPPER_BOUND}${abiWord(dataBytes + ENVELOPE_BYTES)}`;

async function readL1Fee(chain: Chain, dataBytes: number): Promise<bigint> {
  const bound = await callView(chain, GAS_PRICE_ORACLE, upperBoundCall(dataBytes));
  if (bound) return wordAt(bound) ?? 0n;
  // An oracle from before Fjord prices only given bytes; these don't compress.
  const padded = Math.ceil((dataBytes + ENVELOPE_BYTES) / 32) * 32;
  const bytes = createHash("shake256", { outputLength: padded }).digest("hex");
  const fee = wordAt(await callView(chain, GAS_PRICE_ORACLE, `${GET_L1_FEE}${abiWord(32)}${abiWord(padded)}${bytes}`));
  if (fee === undefined) throw malformed("L1 data fee");
  return fee;
}

/** The fee is linear in gas, so two points give it before the gas is known. An oracle from before Isthmus reverts. */
async function readOperatorFee(call: Views["call"]): Promise<Surcharges["operatorFee"]> {
  const at = async (gas: bigint): Promise<bigint> =>
    (await call(GAS_PRICE_ORACLE, `${GET_OPERATOR_FEE}${abiWord(gas)}`)) ?? 0n;
  const [fixedWei, atMillion] = await Promise.all([at(0n), at(MILLION)]);
  return { fixedWei, perMillionGasWei: atMillion > fixedWei ? atMillion - fixedWei : 0n };
}

/** For a transaction with `dataBytes` of calldata, in three calls of their own. */
export async function readSurcharges(chain: Chain, dataBytes: number): Promise<Surcharges> {
  if (chain.opStack === false) return NONE;
  return reads(chain, String(dataBytes), async () => {
    const [l1FeeWei, operatorFee] = await Promise.all([
      readL1Fee(chain, dataBytes),
      readOperatorFee(async (target, data) => wordAt(await callView(chain, target, data))),
    ]);
    return { l1FeeWei, operatorFee };
  });
}

/** The same through `views`, which gets all its questions at once. An oracle that gives it no L1 fee is asked directly. */
export async function viewSurcharges(chain: Chain, dataBytes: number, views: Views): Promise<Surcharges> {
  if (chain.opStack === false) return NONE;
  const [hasOracle, l1FeeWei, operatorFee] = await Promise.all([
    views.hasCode(GAS_PRICE_ORACLE),
    views.call(GAS_PRICE_ORACLE, upperBoundCall(dataBytes)),
    readOperatorFee(views.call),
  ]);
  if (l1FeeWei !== undefined) return { l1FeeWei, operatorFee };
  return hasOracle ? readSurcharges(chain, dataBytes) : NONE;
}

/** The L1 data fee and the operator fee of a transaction with this gas limit. */
export function surchargeWei({ l1FeeWei, operatorFee }: Surcharges, gas: bigint): bigint {
  return l1FeeWei + operatorFee.fixedWei + (operatorFee.perMillionGasWei * gas + MILLION - 1n) / MILLION;
}
