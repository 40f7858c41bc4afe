// What each call of an order really is, as far as its bytes say: a payment, an allowance, or any other call.
import { type Address, type ContractCall, type Hex, type Part, toAddress } from "@clavion/types/internal";
import { selectorOf } from "../explain/signature.js";

const WORD_DIGITS = 64;
const SELECTOR_LENGTH = 10;

/** Which of a function's words hold what. Without `token`, the contract that is called is the token. */
interface Shape {
  readonly signature: string;
  readonly kind: "transfer" | "approve";
  readonly party: number;
  readonly amount: number;
  readonly token?: number;
  /** Clavion's own payments and allowances are made with it. */
  readonly isPlain?: true;
}

const SHAPES: readonly Shape[] = [
  { signature: "transfer(address,uint256)", kind: "transfer", party: 0, amount: 1, isPlain: true },
  { signature: "transferFrom(address,address,uint256)", kind: "transfer", party: 1, amount: 2 },
  // ERC-1363, ERC-677 and ERC-777.
  { signature: "transferAndCall(address,uint256)", kind: "transfer", party: 0, amount: 1 },
  { signature: "transferAndCall(address,uint256,bytes)", kind: "transfer", party: 0, amount: 1 },
  { signature: "transferFromAndCall(address,address,uint256)", kind: "transfer", party: 1, amount: 2 },
  { signature: "transferFromAndCall(address,address,uint256,bytes)", kind: "transfer", party: 1, amount: 2 },
  { signature: "send(address,uint256,bytes)", kind: "transfer", party: 0, amount: 1 },
  { signature: "approve(address,uint256)", kind: "approve", party: 0, amount: 1, isPlain: true },
  { signature: "increaseAllowance(address,uint256)", kind: "approve", party: 0, amount: 1 },
  { signature: "increaseApproval(address,uint256)", kind: "approve", party: 0, amount: 1 },
  { signature: "approveAndCall(address,uint256)", kind: "approve", party: 0, amount: 1 },
  { signature: "approveAndCall(address,uint256,bytes)", kind: "approve", party: 0, amount: 1 },
  // Permit2.
  { signature: "transferFrom(address,address,uint160,address)", kind: "transfer", party: 1, amount: 2, token: 3 },
  { signature: "approve(address,address,uint160,uint48)", kind: "approve", party: 1, amount: 2, token: 0 },
];

/** What these give away or run up is no amount that leaves, so no limit could count it. */
const BEYOND_LIMITS = [
  "setApprovalForAll(address,bool)",
  "approveDelegation(address,uint256)",
  "borrow(address,uint256,uint256,uint16,address)",
];

const SHAPE_OF = new Map<string, Shape>(SHAPES.map((shape) => [selectorOf(shape.signature), shape]));

/** As the most lenient contract reads it: what is missing is zero. */
function wordAt(data: Hex, index: number): string {
  const start = SELECTOR_LENGTH + index * WORD_DIGITS;
  return data.slice(start, start + WORD_DIGITS).padEnd(WORD_DIGITS, "0");
}

/** Old contracts ignore what an address is padded with. */
function addressAt(data: Hex, index: number): Address {
  return toAddress(`0x${wordAt(data, index).slice(-40)}`);
}

function isExact({ isPlain }: Shape, data: Hex): boolean {
  const isCleanlyPadded = wordAt(data, 0).startsWith("0".repeat(24));
  return isPlain === true && isCleanlyPadded && data.length === SELECTOR_LENGTH + 2 * WORD_DIGITS;
}

function partOf({ to, data, value }: ContractCall, step: number): Part {
  const coin = { step, asset: "ETH", amount: BigInt(value), counterparty: to } as const;
  if (data.length < SELECTOR_LENGTH) return { ...coin, kind: "transfer", recipient: to, isUnusual: data !== "0x" };
  const shape = SHAPE_OF.get(data.slice(0, SELECTOR_LENGTH));
  if (!shape) return { ...coin, kind: "call" };
  const party = addressAt(data, shape.party);
  const part = {
    step,
    kind: shape.kind,
    asset: shape.token === undefined ? to : addressAt(data, shape.token),
    amount: BigInt(`0x${wordAt(data, shape.amount)}`),
    counterparty: party,
    isUnusual: !isExact(shape, data),
  };
  return shape.kind === "transfer" ? { ...part, recipient: party } : { ...part, spender: party, setsAllowance: true };
}

/** An allowance for a contract that is called after it, or its reset to 0. */
function servesCall({ step, spender, amount, isUnusual }: Part, parts: readonly Part[]): boolean {
  if (isUnusual) return false;
  const calls = parts.filter(({ kind, counterparty }) => kind === "call" && counterparty === spender);
  return calls.some((call) => amount === 0n || call.step > step);
}

/** One for each call, in order. Takes lower-case calldata. */
export function partsOf(calls: readonly ContractCall[]): Part[] {
  const parts = calls.map(partOf);
  return parts.map((part) => (servesCall(part, parts) ? { ...part, servesCall: true } : part));
}

/** Why no grant of calls may name the function, as the end of a sentence. Takes a canonical signature. */
export function whyNotGrantable(signature: string): string | undefined {
  const shape = SHAPE_OF.get(selectorOf(signature));
  if (shape?.kind === "transfer") return 'is a payment, which only the action "transfer" covers';
  if (shape) return "sets an allowance. One for a contract that the same order calls is covered without being named";
  if (BEYOND_LIMITS.includes(signature)) return "puts at stake what no limit can count, so it always needs a person";
  return undefined;
}
