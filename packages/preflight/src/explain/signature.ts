// ox's parser keeps every parameter that it has seen, and these signatures come from agents.
import { ClavionError, type Hex, inertText } from "@clavion/types/internal";
import * as Hash from "ox/Hash";
import * as HexText from "ox/Hex";

/** As in a JSON ABI. */
export interface Parameter {
  readonly type: string;
  readonly name?: string | undefined;
  readonly components?: readonly Parameter[] | undefined;
}

export interface Signature {
  readonly name: string;
  readonly inputs: readonly Parameter[];
}

const MAX_LENGTH = 2000;
const MAX_DEPTH = 8;
const IDENTIFIER = /^[A-Za-z_$][\w$]{0,63}$/;
const NOISE = new Set(["memory", "calldata", "payable"]);
const AFTER_ARGUMENTS = /^(?: (?:external|public|payable|nonpayable|view|pure))*(?: returns \( .*\))?$/;

function isElementary(type: string): boolean {
  const [, base, size] = /^(u?int|bytes)([1-9]\d*)$/.exec(type) ?? [];
  if (base === "bytes") return Number(size) <= 32;
  if (base) return Number(size) <= 256 && Number(size) % 8 === 0;
  return ["address", "bool", "bytes", "string"].includes(type);
}

/** Reads Solidity's way of writing a function, with or without names. */
export function parseSignature(text: string): Signature {
  function refuse(cause: string): never {
    throw new ClavionError(
      "bad_request",
      `The function "${inertText(text, 80)}" ${cause}. Write it like "deposit(uint256 assets, address receiver)".`,
    );
  }
  if (text.length > MAX_LENGTH) refuse(`is longer than ${MAX_LENGTH} characters`);
  const tokens: string[] = text.match(/[\w$]+|\[\d*\]|\S/g) ?? [];
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;

  function readParameter(depth: number): Parameter {
    if (tokens[1] === "(") take("tuple");
    const components = tokens[0] === "(" ? readList(depth + 1) : undefined;
    if (components?.length === 0) refuse("has an empty tuple");
    let type = components ? "tuple" : (tokens.shift() ?? "").replace(/^u?int$/, "$&256");
    if (!components && !isElementary(type)) refuse(`has "${inertText(type, 40)}" where a type should be`);
    if (type === "address") take("payable");
    for (let nesting = depth; tokens[0]?.startsWith("["); nesting++) {
      if (nesting >= MAX_DEPTH) refuse(`is nested more than ${MAX_DEPTH} deep`);
      if (!/^\[([1-9]\d{0,3})?\]$/.test(tokens[0])) refuse("has an array whose length is not from 1 to 9999");
      type += tokens.shift();
    }
    if (NOISE.has(tokens[0] ?? "")) tokens.shift();
    const name = IDENTIFIER.test(tokens[0] ?? "") ? tokens.shift() : undefined;
    return { type, name, components };
  }

  function readList(depth: number): Parameter[] {
    if (depth > MAX_DEPTH) refuse(`is nested more than ${MAX_DEPTH} deep`);
    if (!take("(")) refuse("has no list of arguments");
    const parameters: Parameter[] = [];
    while (!take(")")) {
      if (parameters.length > 0 && !take(",")) refuse("lacks a comma or a closing bracket");
      parameters.push(readParameter(depth));
    }
    return parameters;
  }

  if (tokens[1] !== "(") take("function");
  const name = tokens.shift() ?? "";
  if (!IDENTIFIER.test(name)) refuse("doesn't start with a name");
  const inputs = readList(0);
  if (!AFTER_ARGUMENTS.test(tokens.map((token) => ` ${token}`).join(""))) refuse("has more after its arguments");
  return { name, inputs };
}

export function typeName({ type, components }: Parameter): string {
  return components ? type.replace("tuple", `(${components.map(typeName).join(",")})`) : type;
}

export function canonicalOf({ name, inputs }: Signature): string {
  return `${name}(${inputs.map(typeName).join(",")})`;
}

/** Without names or spaces, as in `deposit(uint256,address)`. Throws `bad_request` for what is no signature. */
export function canonicalSignature(text: string): string {
  return canonicalOf(parseSignature(text));
}

/** The topic of an event, whose first four bytes are also the selector of a function. */
export function hashOf(canonical: string): Hex {
  return Hash.keccak256(HexText.fromString(canonical));
}

export function selectorOf(signature: string | Signature): Hex {
  const canonical = typeof signature === "string" ? canonicalSignature(signature) : canonicalOf(signature);
  return hashOf(canonical).slice(0, 10) as Hex;
}

/** What an array holds, and how many if that is fixed. Undefined for any other type. */
export function itemsOf(parameter: Parameter): { item: Parameter; length: number | undefined } | undefined {
  const [, type, length] = /^(.+)\[(\d*)\]$/.exec(parameter.type) ?? [];
  if (type === undefined) return undefined;
  return { item: { ...parameter, type }, length: length ? Number(length) : undefined };
}
