import { listedTokens } from "@clavion/chain";
import {
  type Address,
  addressSchema,
  ClavionError,
  type Hex,
  inertText,
  isContactName,
  parseAmount,
  type TokenFacts,
} from "@clavion/types/internal";
import { encodeValues, type Value } from "./decode.js";
import { itemsOf, type Parameter, parseSignature, selectorOf, typeName } from "./signature.js";

/** What lets an argument be "wallet", "USDC" or "2.5 USDC". */
export interface Names {
  readonly chainId: number;
  readonly wallet: Address;
  contact?(name: string): Address | undefined;
}

/** What is wrong with one value. It ends a sentence that starts by naming the argument. */
class Misfit extends Error {}

function builtIn(symbol: string, { chainId }: Names): TokenFacts | undefined {
  return listedTokens(chainId).find((token) => token.symbol.toLowerCase() === symbol.toLowerCase());
}

function addressFrom(given: unknown, names: Names): Address {
  if (given === "wallet") return names.wallet;
  if (typeof given === "string" && given.startsWith("0x")) {
    const { data, error } = addressSchema.safeParse(given);
    if (data) return data;
    throw new Misfit(error?.issues[0]?.message);
  }
  const asset = typeof given === "string" ? builtIn(given, names)?.asset : undefined;
  if (asset && asset !== "ETH") return asset;
  const contact = typeof given === "string" && isContactName(given) ? names.contact?.(given) : undefined;
  if (contact) return contact;
  throw new Misfit('must be an address, a built-in token\'s symbol, or "wallet" for the paying wallet');
}

function integerFrom(given: unknown, names: Names): bigint {
  if (typeof given === "number" && Number.isSafeInteger(given)) return BigInt(given);
  if (typeof given === "number" && Number.isInteger(given)) {
    throw new Misfit("is too large for a JSON number to hold exactly; write it as a string");
  }
  const text = typeof given === "string" ? given : "";
  if (/^(-?\d{1,78}|0x[\da-fA-F]{1,64})$/.test(text)) return BigInt(text);
  const [, amount, symbol] = /^([\d.]{1,80}) (\S{1,20})$/.exec(text) ?? [];
  if (!amount || !symbol) throw new Misfit('must be a whole number of base units, or an amount like "2.5 USDC"');
  const token = builtIn(symbol, names);
  if (!token) throw new Misfit("is in a token that is not built in on this chain; give it in base units");
  try {
    return parseAmount(amount, token.decimals);
  } catch {
    throw new Misfit(`must be a plain number with at most the ${token.decimals} decimals of ${token.symbol}`);
  }
}

function elementFrom(type: string, given: unknown, names: Names): Value {
  if (type === "address") return addressFrom(given, names);
  if (type === "bool") {
    if (given === true || given === "true") return true;
    if (given === false || given === "false") return false;
    throw new Misfit("must be true or false");
  }
  if (type === "string") {
    if (typeof given === "string" && !/\p{Cs}/u.test(given)) return given;
    throw new Misfit("must be text");
  }
  const size = Number(/\d+/.exec(type)?.[0]);
  if (type.startsWith("bytes")) {
    const isHex = typeof given === "string" && /^0x[\da-fA-F]*$/.test(given) && given.length % 2 === 0;
    if (isHex && (!size || given.length === 2 + 2 * size)) return given;
    throw new Misfit(`must be 0x and ${size ? 2 * size : "an even number of"} hex digits`);
  }
  const integer = integerFrom(given, names);
  const fitted = type.startsWith("int") ? BigInt.asIntN(size, integer) : BigInt.asUintN(size, integer);
  if (fitted !== integer) throw new Misfit("is out of that type's range");
  return integer;
}

/** A tuple is a list, or an object with exactly its members' names. */
function membersFrom(components: readonly Parameter[], given: unknown): readonly unknown[] {
  if (Array.isArray(given) && given.length === components.length) return given;
  const fields = new Map(typeof given === "object" && given !== null ? Object.entries(given) : []);
  const names = new Set(components.map(({ name }) => name ?? ""));
  const isNamed = names.size === components.length && !names.has("");
  if (isNamed && fields.size === names.size && [...names].every((name) => fields.has(name))) {
    return [...names].map((name) => fields.get(name));
  }
  const orObject = isNamed ? `, or an object with ${[...names].join(", ")}` : "";
  throw new Misfit(`must be a list of ${components.length}${orObject}`);
}

/** A tool's arguments are all text, so a list may come as JSON. */
function unquoted(given: unknown): unknown {
  try {
    return typeof given === "string" ? JSON.parse(given) : given;
  } catch {
    return given;
  }
}

function valueFrom(parameter: Parameter, given: unknown, path: string, names: Names): Value {
  const { components } = parameter;
  const array = itemsOf(parameter);
  try {
    if (array) {
      const items = unquoted(given);
      if (!Array.isArray(items)) throw new Misfit("must be a list");
      if (array.length && array.length !== items.length) throw new Misfit(`must be a list of ${array.length}`);
      return items.map((item, index) => valueFrom(array.item, item, `${path}[${index}]`, names));
    }
    if (!components) return elementFrom(parameter.type, given, names);
    const members = membersFrom(components, unquoted(given));
    return components.map((member, index) =>
      valueFrom(member, members[index], `${path}.${member.name ?? index + 1}`, names),
    );
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const shown = typeof given === "object" && given !== null ? "" : ` Got: ${inertText(String(given), 80)}`;
    throw new ClavionError("bad_request", `Argument ${path} (${typeName(parameter)}) ${error.message}.${shown}`);
  }
}

/** Calldata from a signature and arguments as JSON has them. Throws `bad_request`, naming the argument that is wrong. */
export function encodeCall(signature: string, args: readonly unknown[], names: Names): Hex {
  const parsed = parseSignature(signature);
  const { name, inputs } = parsed;
  if (args.length !== inputs.length) {
    const takes = `${inputs.length} argument${inputs.length === 1 ? "" : "s"}`;
    throw new ClavionError("bad_request", `${name} takes ${takes}, and args has ${args.length}.`);
  }
  const values = inputs.map((input, index) => valueFrom(input, args[index], input.name ?? `${index + 1}`, names));
  return `${selectorOf(parsed)}${encodeValues(inputs, values).slice(2).toLowerCase()}`;
}
