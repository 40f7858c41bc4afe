import { listedTokens } from "@clavion/chain";
import { type Address, type AssetKey, type Hex, remembering } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { erc20 } from "../abi.js";
import { permit2Question } from "./permit2.js";

/** A balance, or with `spender` an allowance, that a simulation reads before and after the call. */
export interface Watch {
  readonly asset: AssetKey;
  readonly owner: Address;
  readonly spender?: Address | undefined;
  /** The allowance is the one that Permit2 keeps, and not the token's own. */
  readonly inPermit2?: true;
}

export interface Change extends Watch {
  readonly before: bigint;
  readonly after: bigint;
}

export function isSame(a: Watch, b: Watch): boolean {
  return a.asset === b.asset && a.owner === b.owner && a.spender === b.spender && a.inPermit2 === b.inPermit2;
}

export function findChange(changes: readonly Change[], watch: Watch): Change | undefined {
  return changes.find((change) => isSame(change, watch));
}

/** What the intent names, and every listed asset of the wallet, which a hostile contract would be after. */
export function watchesFor(chainId: number, wallet: Address, asset: AssetKey, named: readonly Watch[]): Watch[] {
  const watches: Watch[] = [
    { asset, owner: wallet },
    ...named,
    ...listedTokens(chainId).map((token) => ({ asset: token.asset, owner: wallet })),
  ];
  return watches.filter((watch, index) => watches.findIndex((other) => isSame(watch, other)) === index);
}

/** In place of a call's data, these ask for the target's ETH balance and the size of its code. */
export const BALANCE = "0x";
export const CODE_SIZE = "0x00";

/** As in Probe.sol: a view call that returns one word. */
export interface Question {
  readonly target: Address;
  readonly data: Hex;
}

const balanceOf = remembering((owner): Hex => AbiFunction.encodeData(erc20.balanceOf, [owner as Address]));

export function questionFor({ asset, owner, spender, inPermit2 }: Watch): Question {
  if (asset === "ETH") return { target: owner, data: BALANCE };
  if (spender && inPermit2) return permit2Question(owner, asset, spender);
  const data = spender ? AbiFunction.encodeData(erc20.allowance, [owner, spender]) : balanceOf(owner);
  return { target: asset, data };
}

/** As in Probe.sol: one byte after a call's arguments says which word of its result is wanted. */
export function withWord(data: Hex, word: number): Hex {
  return word === 0 ? data : `${data}${word.toString(16).padStart(2, "0")}`;
}

export function withoutWord(data: Hex): { data: Hex; word: number } {
  const bytes = (data.length - 2) / 2;
  if (bytes % 32 !== 5) return { data, word: 0 };
  return { data: data.slice(0, -2) as Hex, word: Number.parseInt(data.slice(-2), 16) };
}
