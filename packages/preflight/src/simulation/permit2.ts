import type { Address, Hex } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { PERMIT2 } from "../known-contracts.js";

const allowance = AbiFunction.from("function allowance(address owner, address token, address spender)");

/** Permit2 logs nothing when an allowance is drawn on, so what is left must be read. It is the answer's first word. */
export function permit2Question(owner: Address, token: Address, spender: Address): { target: Address; data: Hex } {
  return { target: PERMIT2, data: AbiFunction.encodeData(allowance, [owner, token, spender]) };
}
