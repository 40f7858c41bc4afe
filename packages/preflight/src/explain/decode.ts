import { type Address, type Hex, toAddress } from "@clavion/types/internal";
import * as AbiParameters from "ox/AbiParameters";
import { canonicalOf, itemsOf, type Parameter, parseSignature, type Signature, selectorOf } from "./signature.js";
import type { Arguments } from "./types.js";

/** Integers of any size are bigints, and tuples are arrays. */
export type Value = bigint | boolean | string | readonly Value[];

export interface Decoded {
  readonly values: readonly Value[];
  /** How many bytes follow the arguments. */
  readonly trailing: number;
}

export interface Leaf {
  /** As in `orders[0].maker`. */
  readonly path: string;
  readonly type: string;
  readonly value: Value;
}

function isDynamic(parameter: Parameter): boolean {
  if (/^(bytes|string)(\[|$)|\[\]/.test(parameter.type)) return true;
  return parameter.components?.some(isDynamic) ?? false;
}

/**
 * Reads each part where an encoder would have put it, and follows no offset. A general decoder does follow them, so that
 * a few kilobytes that all point at each other cost it gigabytes.
 */
function readInOrder(parameters: readonly Parameter[], digits: string): Value[] {
  let at = 0;

  function take(bytes: number): string {
    const start = at;
    at += 64 * Math.ceil(bytes / 32);
    if (at > digits.length) throw new RangeError("The data ends too soon");
    return digits.slice(start, start + 2 * bytes);
  }
  const word = (): bigint => BigInt(`0x${take(32)}`);

  function readTuple(members: readonly Parameter[]): Value[] {
    const heads = members.map((member) => (isDynamic(member) ? void word() : read(member)));
    return members.map((member, index) => heads[index] ?? read(member));
  }

  function read(parameter: Parameter): Value {
    const { type, components } = parameter;
    const array = itemsOf(parameter);
    if (array) {
      const length = array.length ?? Number(word());
      if (at + 64 * length > digits.length) throw new RangeError("The data ends too soon");
      return readTuple(Array.from({ length }, () => array.item));
    }
    if (components) return readTuple(components);
    if (type === "address") return toAddress(`0x${take(32).slice(24)}`);
    if (type === "bool") return word() !== 0n;
    if (type === "string") return Buffer.from(take(Number(word())), "hex").toString();
    if (type.startsWith("bytes")) return `0x${take(Number(type.slice(5) || word()))}`;
    return type.startsWith("int") ? BigInt.asIntN(256, word()) : word();
  }
  return readTuple(parameters);
}

export function encodeValues(parameters: readonly Parameter[], values: readonly Value[]): Hex {
  return AbiParameters.encode(parameters as AbiParameters.AbiParameters, values);
}

/** Undefined unless encoding the values again gives the same bytes, so that a contract can't read them otherwise. */
export function decodeValues(parameters: readonly Parameter[], data: string): Decoded | undefined {
  const lowered = data.toLowerCase();
  try {
    const values = readInOrder(parameters, lowered.slice(2));
    const again = encodeValues(parameters, values).toLowerCase();
    return lowered.startsWith(again) ? { values, trailing: (lowered.length - again.length) / 2 } : undefined;
  } catch {
    return undefined;
  }
}

export function decodeCall(signature: Signature, data: Hex): Decoded | undefined {
  if (data.slice(0, 10).toLowerCase() !== selectorOf(signature)) return undefined;
  return decodeValues(signature.inputs, `0x${data.slice(10)}`);
}

/** Every single value among the arguments, in order. */
export function leavesOf(parameters: readonly Parameter[], values: readonly Value[]): Leaf[] {
  function within(parameter: Parameter, value: Value, path: string): Leaf[] {
    if (typeof value !== "object") return [{ path, type: parameter.type, value }];
    const array = itemsOf(parameter);
    return value.flatMap((inner, index) => {
      if (array) return within(array.item, inner, `${path}[${index}]`);
      const member = parameter.components?.[index] as Parameter;
      return within(member, inner, `${path}.${member.name || index + 1}`);
    });
  }
  return parameters.flatMap((parameter, index) =>
    within(parameter, values[index] as Value, parameter.name || `argument ${index + 1}`),
  );
}

export function addressesAmong(leaves: readonly Leaf[]): Address[] {
  return [...new Set(leaves.filter(({ type }) => type === "address").map(({ value }) => value as Address))];
}

/** Bridges take their recipient as `bytes32` or as text, so those count as much as `bytes`. */
function isOpaque({ type, value }: Leaf): boolean {
  if (type === "string") return value !== "";
  if (type === "bytes") return value !== "0x";
  return type.startsWith("bytes") && BigInt(value as string) !== 0n;
}

/** A lower address starts with eight zero bytes, which takes about 2^64 tries to find. */
const LEAST_ADDRESS = 2n ** 96n;

/** Some routers take an address as a number, with flags beside it. The greatest of a type only means "all" or "never". */
function isLongNumber(value: Value): value is bigint {
  if (typeof value !== "bigint") return false;
  const size = value < 0n ? -value : value;
  const isAllOnes = (size & (size + 1n)) === 0n;
  return size >= LEAST_ADDRESS && !isAllOnes;
}

/** Undefined unless `data` is that function's calldata to the byte. Throws `bad_request` for what is no signature. */
export function argumentsOf(signature: string, data: Hex): Arguments | undefined {
  const parsed = parseSignature(signature);
  const decoded = decodeCall(parsed, data);
  if (!decoded || decoded.trailing > 0) return undefined;
  const leaves = leavesOf(parsed.inputs, decoded.values);
  return {
    signature: canonicalOf(parsed),
    addresses: addressesAmong(leaves),
    longNumbers: leaves.map(({ value }) => value).filter(isLongNumber),
    mayHideCalls: leaves.some(isOpaque),
  };
}
