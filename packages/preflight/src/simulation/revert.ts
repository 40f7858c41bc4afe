import { type Hex, inertText } from "@clavion/types/internal";
import * as AbiError from "ox/AbiError";
import * as AbiParameters from "ox/AbiParameters";

const MAX_REASON_LENGTH = 200;

// From the Solidity manual, "Panic via assert and Error via require".
const PANICS: Readonly<Record<string, string>> = {
  1: "a failed assertion",
  17: "an arithmetic overflow or underflow",
  18: "a division by zero",
  50: "an array index out of bounds",
};

// Uniswap's reasons, which are too short to act on.
const GLOSSES = new Map([
  ["STF", "the router could not take the tokens from the wallet"],
  ["TF", "the pool could not pay out the tokens"],
  ["IIA", "the pool received less than was sent, as with a token that takes a fee"],
  ["Too little received", "the pool now gives less than minAmountOut"],
  ["Too much requested", "the pool now asks more than maxAmountIn"],
  ["Transaction too old", "the deadline has passed"],
]);

// Solidity's own two, ERC-6093's, and OpenZeppelin's pause.
const KNOWN_ERRORS: readonly AbiError.AbiError[] = [
  AbiError.from("error Error(string reason)"),
  AbiError.from("error Panic(uint256 code)"),
  AbiError.from("error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)"),
  AbiError.from("error ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)"),
  AbiError.from("error ERC20InvalidSender(address sender)"),
  AbiError.from("error ERC20InvalidReceiver(address receiver)"),
  AbiError.from("error ERC20InvalidApprover(address approver)"),
  AbiError.from("error ERC20InvalidSpender(address spender)"),
  AbiError.from("error EnforcedPause()"),
];

function spellOut({ name, inputs }: AbiError.AbiError, encoded: Hex): string {
  const values = (inputs.length > 0 ? AbiParameters.decode(inputs, encoded) : []) as readonly unknown[];
  const first = String(values[0]);
  if (name === "Panic") return `with a panic: ${PANICS[first] ?? `code ${first}`}`;
  if (name !== "Error") return `with ${name}(${inputs.map((input, at) => `${input.name}: ${values[at]}`).join(", ")})`;
  const gloss = GLOSSES.get(first);
  return `with "${inertText(first, MAX_REASON_LENGTH)}"${gloss ? `: ${gloss}` : ""}`;
}

/** A sentence for revert data, which a hostile contract may have chosen. */
export function describeRevert(output: Hex): string {
  const selector = /^0x[0-9a-f]{8}/i.exec(output)?.[0].toLowerCase();
  if (!selector) return "The call reverted without a reason.";
  const known = KNOWN_ERRORS.find((error) => AbiError.getSelector(error) === selector);
  try {
    return `The call reverted ${known ? spellOut(known, `0x${output.slice(10)}`) : `with custom error ${selector}`}.`;
  } catch {
    return `The call reverted with malformed error ${selector}.`;
  }
}
