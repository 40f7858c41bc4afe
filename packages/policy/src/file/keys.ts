import { ClavionError, findChainId, inertText } from "@clavion/types/internal";
import { type Policy, policySchema } from "@clavion/types/internal/api/policy";
import type { PolicyEdit, PolicyKey } from "@clavion/types/internal/api/policy-keys";
import * as z from "zod";
import { withChainDefaults } from "../chain-caps.js";
import { DEFAULT_POLICY } from "./read.js";

type JsonSchema = z.core.JSONSchema.JSONSchema;
type Tree = Record<string, unknown>;

/** Stands for the id in the keys under `chains`. */
const ANY_CHAIN = "<chainId>";

/** A key that takes a value. All come from the policy's schema, so a new one needs nothing here. */
interface Leaf {
  readonly key: string;
  readonly schema: JsonSchema;
  readonly description: string | undefined;
}

function leavesUnder(schema: JsonSchema, path: readonly string[], inherited?: string): Leaf[] {
  const description = schema.description ?? inherited;
  const children = path.join() === "chains" ? { [ANY_CHAIN]: schema.additionalProperties } : schema.properties;
  if (!children) return [{ key: path.join("."), schema, description }];
  return Object.entries(children).flatMap(([name, child]) =>
    leavesUnder(child as JsonSchema, [...path, name], description),
  );
}

function allLeaves(): Leaf[] {
  return leavesUnder(z.toJSONSchema(policySchema, { io: "input", unrepresentable: "any" }), []);
}

function valueAt(policy: Policy, key: string): unknown {
  return key.split(".").reduce<unknown>((node, name) => (node as Tree | undefined)?.[name], policy);
}

/** A copy of `tree` with that value. `undefined` removes it, and the objects that this leaves empty. */
function withValueAt(tree: Tree, [name = "", ...below]: readonly string[], value: unknown): Tree | undefined {
  const child = below.length > 0 ? withValueAt((tree[name] ?? {}) as Tree, below, value) : value;
  const entries = Object.entries({ ...tree, [name]: child }).filter(([, entry]) => entry !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** As `policy set` would take it. Empty where the key has no value. */
function textOf(value: unknown): string {
  if (value === undefined) return "";
  if (typeof value !== "object") return String(value);
  const isPlainList = Array.isArray(value) && value.length > 0 && value.every((item) => typeof item !== "object");
  return isPlainList ? value.join(", ") : JSON.stringify(value);
}

/** Every key that can be set, with those under `chains` for each chain that is allowed or has any. */
export function policyKeys(policy: Policy): PolicyKey[] {
  const chainIds = [...new Set([...policy.allowedChains.map(String), ...Object.keys(policy.chains ?? {})])];
  const leaves = allLeaves();
  const general = leaves.filter(({ key }) => !key.includes(ANY_CHAIN));
  const byChain = chainIds.flatMap((chainId) =>
    leaves
      .filter((leaf) => !general.includes(leaf))
      .map((leaf) => ({ ...leaf, key: leaf.key.replace(ANY_CHAIN, chainId) })),
  );
  return [...general, ...byChain].map(({ key, schema, description }) => ({
    key,
    description,
    value: textOf(valueAt(policy, key)),
    default: textOf(valueAt(DEFAULT_POLICY, key)),
    isList: schema.type === "array",
    choices: schema.type === "boolean" ? ["true", "false"] : schema.enum?.map(String),
  }));
}

/** A key in any case, with a chain's name in place of its id if need be. */
async function leafNamed(name: string): Promise<Leaf> {
  const [, chain] = /^chains\.([^.]+)\./i.exec(name.trim()) ?? [];
  const chainId = chain === undefined ? undefined : findChainId(chain);
  if (chain !== undefined && chainId === undefined) {
    throw new ClavionError("bad_request", `"${inertText(chain, 40)}" is no chain's id or name.`);
  }
  const leaves = allLeaves().map((leaf) => ({ ...leaf, key: leaf.key.replace(ANY_CHAIN, String(chainId ?? 8453)) }));
  const wanted = name.trim().replace(/^chains\.[^.]+/i, `chains.${chainId}`);
  const found = leaves.find(({ key }) => key.toLowerCase() === wanted.toLowerCase());
  if (found) return found;
  const { nearestName } = await import("@clavion/types/internal/files");
  const keys = leaves.map(({ key }) => key);
  throw new ClavionError(
    "bad_request",
    `"${inertText(name, 60)}" is not a key of the policy. The nearest is ${nearestName(wanted, keys)}; \`clavion policy keys\` lists them all.`,
  );
}

/** What isn't of the schema's type stays text, for the schema to refuse. */
function scalarOf(text: string, { type }: JsonSchema): unknown {
  if ((type === "integer" || type === "number") && /^-?\d{1,15}(\.\d+)?$/.test(text)) return Number(text);
  if (type === "boolean" && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return text;
}

async function valueFrom(typed: string, { key, schema }: Leaf): Promise<unknown> {
  const text = typed.trim();
  if (/^["[{]/.test(text)) {
    const { parseJsonDocument } = await import("@clavion/types/internal/files");
    return parseJsonDocument(text, z.unknown(), { what: `value of ${key}` });
  }
  const words = text.split(/[\s,;]+/).filter(Boolean);
  // An empty allowlist allows anyone, so a shell variable that was never set must not make one.
  if (words.length === 0) {
    const hint = schema.type === "array" ? " For an empty list, write []." : "";
    throw new ClavionError("bad_request", `No value was given for ${key}.${hint}`);
  }
  if (schema.type !== "array") return scalarOf(text, schema);
  if (key === "allowedChains") return words.map((word) => findChainId(word) ?? word);
  return words.map((word) => scalarOf(word, (schema.items ?? {}) as JsonSchema));
}

function policyWith(policy: Policy, key: string, value: unknown): Policy {
  const { data, error } = policySchema.safeParse(withValueAt(policy, key.split("."), value) ?? {});
  if (data) return data;
  const [issue] = error.issues;
  const entry = issue?.path.find((step) => typeof step === "number");
  const subject = entry === undefined ? key : `Entry ${Number(entry) + 1} of ${key}`;
  const fault = String(issue?.message)
    .replace(/^Invalid input: expected (number|int)\b.*/, "must be a whole number")
    .replace(/^Invalid (input|option): expected/, "must be")
    .replace(/^Too big: expected \w+ to be <=/, "must be at most ")
    .replace(/^Too small: expected \w+ to be >=/, "must be at least ");
  throw new ClavionError("bad_request", `${subject}${/^[A-Z]/.test(fault) ? ":" : ""} ${fault.replace(/\.$/, "")}.`);
}

function editedList(held: readonly unknown[], given: readonly unknown[], { key, entries }: PolicyEdit): unknown[] {
  const named = new Set(given.map((entry) => JSON.stringify(entry)));
  const others = held.filter((entry) => !named.has(JSON.stringify(entry)));
  if (entries === "add") return held.length - others.length === named.size ? [...held] : [...others, ...given];
  if (others.length === 0 && held.length > 0 && key.endsWith("Allowlist")) {
    throw new ClavionError("bad_request", `That would empty ${key}, which allows ANY address. For that, set it to [].`);
  }
  return others;
}

/** As when a file is read, a chain whose coin is not ether gets its own fee caps unless the general ones were changed. */
function withNewChainsDefaults(policy: Policy, before: Policy): Policy {
  const changed = (["maxFeePerTxWei", "maxFeePerDayWei"] as const).filter((cap) => policy[cap] !== DEFAULT_POLICY[cap]);
  return withChainDefaults(policy, Object.fromEntries(changed.map((cap) => [cap, policy[cap]])), before);
}

/**
 * Reads a change to one key. The function that it returns makes that change to a policy, and is for the one that is in
 * force under the lock. Both throw `bad_request`; the second throws `conflict` if the key no longer holds `was`.
 */
export async function readPolicyEdit(edit: PolicyEdit): Promise<(policy: Policy) => Policy> {
  const leaf = await leafNamed(edit.key);
  const { key } = leaf;
  if (edit.entries && (leaf.schema.type !== "array" || edit.value === null)) {
    throw new ClavionError("bad_request", `Entries are added to a list or removed from it, and ${key} is none.`);
  }
  const value = edit.value === null ? undefined : await valueFrom(edit.value, leaf);

  return (before) => {
    const held = valueAt(before, key);
    if (edit.was !== undefined && edit.was !== textOf(held)) {
      const now = inertText(textOf(held), 200) || "not set";
      throw new ClavionError("conflict", `${key} was changed meanwhile, and is now ${now}. Look at it again.`);
    }
    const replaced = policyWith(before, key, value);
    if (!edit.entries) return withNewChainsDefaults(replaced, before);
    const list = editedList((held ?? []) as unknown[], valueAt(replaced, key) as unknown[], { ...edit, key });
    return withNewChainsDefaults(policyWith(before, key, list), before);
  };
}
