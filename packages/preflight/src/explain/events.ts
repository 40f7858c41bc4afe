import { type Address, type Hex, toAddress } from "@clavion/types/internal";
import { decodeValues, type Value } from "./decode.js";
import { hashOf, type Parameter, parseSignature } from "./signature.js";
import type { EventLog } from "./types.js";

/** Each event that changes what a wallet holds or allows: its signature, and how many arguments are topics. */
const SHAPES = {
  transfer: ["Transfer(address,address,uint256)", 2],
  nftTransfer: ["Transfer(address,address,uint256)", 3],
  transferSingle: ["TransferSingle(address,address,address,uint256,uint256)", 3],
  transferBatch: ["TransferBatch(address,address,address,uint256[],uint256[])", 3],
  deposit: ["Deposit(address,uint256)", 1],
  withdrawal: ["Withdrawal(address,uint256)", 1],
  approval: ["Approval(address,address,uint256)", 2],
  nftApproval: ["Approval(address,address,uint256)", 3],
  approvalForAll: ["ApprovalForAll(address,address,bool)", 2],
  permit2Approval: ["Approval(address,address,address,uint160,uint48)", 3],
  permit2Permit: ["Permit(address,address,address,uint160,uint48,uint48)", 3],
  permit2Lockdown: ["Lockdown(address,address,address)", 1],
  delegation: ["BorrowAllowanceDelegated(address,address,address,uint256)", 3],
} as const;

/** Those of ERC-4626, Aave and Uniswap, which are only named. */
const NAMED = [
  "Deposit(address,address,uint256,uint256)",
  "Withdraw(address,address,address,uint256,uint256)",
  "Supply(address,address,address,uint256,uint16)",
  "Withdraw(address,address,address,uint256)",
  "Borrow(address,address,address,uint256,uint8,uint256,uint16)",
  "Repay(address,address,address,uint256,bool)",
  "Mint(address,address,uint256,uint256,uint256)",
  "Burn(address,address,uint256,uint256,uint256)",
  "BalanceTransfer(address,address,uint256,uint256)",
  "ReserveUsedAsCollateralEnabled(address,address)",
  "ReserveUsedAsCollateralDisabled(address,address)",
  "Swap(address,address,int256,int256,uint160,uint128,int24)",
  "Swap(address,uint256,uint256,uint256,uint256,address)",
  "OwnershipTransferred(address,address)",
  "DelegateChanged(address,address,address)",
];

type Transfer = readonly [from: Address, to: Address, amountOrId: bigint];
type Permit2Allowance = readonly [owner: Address, token: Address, spender: Address, amount: bigint, expiration: bigint];

interface Values {
  transfer: Transfer;
  nftTransfer: Transfer;
  transferSingle: readonly [operator: Address, from: Address, to: Address, id: bigint, amount: bigint];
  transferBatch: readonly [operator: Address, from: Address, to: Address, ids: bigint[], amounts: bigint[]];
  deposit: readonly [owner: Address, amount: bigint];
  withdrawal: readonly [owner: Address, amount: bigint];
  approval: readonly [owner: Address, spender: Address, amount: bigint];
  nftApproval: readonly [owner: Address, spender: Address, id: bigint];
  approvalForAll: readonly [owner: Address, operator: Address, approved: boolean];
  permit2Approval: Permit2Allowance;
  permit2Permit: Permit2Allowance;
  permit2Lockdown: readonly [owner: Address, token: Address, spender: Address];
  delegation: readonly [owner: Address, delegatee: Address, asset: Address, amount: bigint];
}

export type KnownEvent = {
  [Shape in keyof Values]: { shape: Shape; contract: Address; values: Values[Shape] };
}[keyof Values];

interface Tables {
  readonly shapes: Map<string, { shape: string; inputs: readonly Parameter[] }>;
  readonly names: Map<string, string>;
}

let tables: Tables | undefined;

function buildTables(): Tables {
  const shapes = Object.entries(SHAPES).map(
    ([shape, [signature, indexed]]) =>
      [`${hashOf(signature)}/${indexed}`, { shape, inputs: parseSignature(signature).inputs }] as const,
  );
  const signatures = [...NAMED, ...Object.values(SHAPES).map(([signature]) => signature)];
  return {
    shapes: new Map(shapes),
    names: new Map(signatures.map((signature) => [hashOf(signature), parseSignature(signature).name])),
  };
}

export function eventName(topic: Hex | undefined): string | undefined {
  tables ??= buildTables();
  return topic && tables.names.get(topic);
}

/** Undefined unless the log has one of the known shapes, to the byte. */
export function readEvent({ address, topics, data }: EventLog): KnownEvent | undefined {
  tables ??= buildTables();
  const [topic, ...indexed] = topics;
  const known = tables.shapes.get(`${topic?.toLowerCase()}/${indexed.length}`);
  if (!known) return undefined;
  const inTopics = decodeValues(
    known.inputs.slice(0, indexed.length),
    `0x${indexed.map((word) => word.slice(2)).join("")}`,
  );
  const inData = decodeValues(known.inputs.slice(indexed.length), data);
  if (inTopics?.trailing !== 0 || inData?.trailing !== 0) return undefined;
  const values: readonly Value[] = [...inTopics.values, ...inData.values];
  return { shape: known.shape, contract: toAddress(address), values } as KnownEvent;
}
