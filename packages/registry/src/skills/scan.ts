// Advice to the author and the operator. What the scan misses fails in the sandbox, which has none of these things.
import { posix } from "node:path";
import { inertText } from "@clavion/types/internal";
import { type AnyNode, type Node, type Program, parse } from "acorn";
import { full } from "acorn-walk";
import { analyze } from "eslint-scope";
import { isCode, textOf } from "./content.js";

const PROHIBITED_GLOBALS = new Map([
  ...["fetch", "XMLHttpRequest", "WebSocket", "EventSource", "WebTransport"].map(
    (name) => [name, "network access"] as const,
  ),
  ...["eval", "Function", "WebAssembly"].map((name) => [name, "dynamic evaluation"] as const),
  ...["require", "importScripts"].map((name) => [name, "prohibited import"] as const),
]);
const GLOBAL_OBJECTS = ["globalThis", "global", "window", "self"];

export interface Scan {
  /** Each as `file:line: what`. */
  readonly findings: string[];
  /** The paths, within the skill, that the file imports. */
  readonly imports: string[];
}

function constantText(node: AnyNode): string | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  const isPlain = node.type === "TemplateLiteral" && node.expressions.length === 0;
  return isPlain ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

/** The identifiers that no declaration in the file accounts for. */
function freeIdentifiers(program: Program): Set<unknown> {
  const options = { ecmaVersion: 2022, sourceType: "module", ignoreEval: true } as const;
  const { globalScope } = analyze(program as Parameters<typeof analyze>[0], options);
  return new Set(globalScope?.through.map(({ identifier }) => identifier));
}

/** The global that a node reads, as `fetch` or as `globalThis.fetch`. */
function globalAt(node: AnyNode, free: Set<unknown>): string | undefined {
  if (node.type === "Identifier") return free.has(node) ? node.name : undefined;
  if (node.type !== "MemberExpression" || node.object.type !== "Identifier") return undefined;
  if (!GLOBAL_OBJECTS.includes(globalAt(node.object, free) ?? "")) return undefined;
  return !node.computed && node.property.type === "Identifier" ? node.property.name : constantText(node.property);
}

/** Libraries ask `typeof fetch`, `instanceof Function` and for `Function.prototype`, and use none of them by it. */
function merelyInspected(node: AnyNode): Node | undefined {
  if (node.type === "UnaryExpression" && node.operator === "typeof") return node.argument;
  if (node.type === "BinaryExpression" && node.operator === "instanceof") return node.right;
  const isPrototype = node.type === "MemberExpression" && "name" in node.property && node.property.name === "prototype";
  return isPrototype ? node.object : undefined;
}

function scanProgram(path: string, program: Program, isListed: (path: string) => boolean): Scan {
  const free = freeIdentifiers(program);
  const found = new Map<Node | undefined, string>();
  const imports: string[] = [];
  full(program, (node) => {
    const name = globalAt(node, free) ?? "";
    if (PROHIBITED_GLOBALS.has(name)) found.set(node, `${PROHIBITED_GLOBALS.get(name)}: ${name}`);
    // The walk comes to a node after its children.
    found.delete(merelyInspected(node));
    if (!("source" in node) || !node.source) return;
    const wanted = constantText(node.source);
    if (wanted === undefined) return void found.set(node, "dynamic evaluation: import() of a computed name");
    const target = posix.join(posix.dirname(path), wanted);
    if (/^\.\.?\//.test(wanted) && !target.startsWith("../") && isListed(target)) imports.push(target);
    else found.set(node, `prohibited import: "${inertText(wanted, 100)}" is not a file of this skill`);
  });
  const lines = [...found].map(([node, what]) => ({ line: node?.loc?.start.line ?? 1, what }));
  const findings = lines.sort((a, b) => a.line - b.line).map(({ line, what }) => `${path}:${line}: ${what}`);
  return { findings: [...new Set(findings)], imports };
}

export function scanFile(path: string, bytes: Uint8Array, isListed: (path: string) => boolean): Scan {
  const unscannable = (line: number, why: string): Scan => ({ findings: [`${path}:${line}: ${why}`], imports: [] });
  if (!isCode(path)) return { findings: [], imports: [] };
  const text = textOf(bytes);
  if (text === undefined) return unscannable(1, "this is not UTF-8 or UTF-16 text");
  try {
    const program = parse(text, { ecmaVersion: "latest", sourceType: "module", locations: true, ranges: true });
    return scanProgram(path, program, isListed);
  } catch (error) {
    if (error instanceof RangeError) return unscannable(1, "this nests too deeply to be scanned");
    if (!(error instanceof SyntaxError)) throw error;
    const line = (error as { loc?: { line: number } }).loc?.line ?? 1;
    return unscannable(line, `syntax error: ${inertText(error.message.replace(/ \(\d+:\d+\)$/, ""), 200)}`);
  }
}
