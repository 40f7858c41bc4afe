import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import type * as z from "zod";
import { ClavionError } from "../errors.js";
import { inertText } from "../text.js";
import { suggestKey } from "./suggestion.js";

const MAX_DEPTH = 32;
const MAX_PROBLEMS = 10;
const SYNTAX = { allowTrailingComma: true };

type Path = readonly (string | number)[];

/** `text` never quotes a value: a file given by mistake may hold a secret. */
interface Problem {
  readonly offset: number;
  readonly text: string;
}

const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
  InvalidSymbol: "this is not JSON; keys and text need straight double quotes",
  InvalidNumberFormat: "a number is malformed",
  UnexpectedEndOfNumber: "a number is malformed",
  PropertyNameExpected: "a key in double quotes is expected",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more text after the end of the document",
  UnexpectedEndOfComment: "a comment is not closed",
  UnexpectedEndOfString: "a closing quote is missing",
};

function refusal(text: string, what: string, found: readonly Problem[]): ClavionError {
  const problems = found
    .toSorted((a, b) => a.offset - b.offset)
    .slice(0, MAX_PROBLEMS)
    .map((problem) => `line ${text.slice(0, problem.offset).split("\n").length}: ${problem.text}`);
  const more = found.length > MAX_PROBLEMS ? [`and ${found.length - MAX_PROBLEMS} more`] : [];
  const list = found.length === 1 ? ` ${problems[0]}` : [...problems, ...more].map((line) => `\n  ${line}`).join("");
  return new ClavionError("bad_request", `The ${what} is refused:${list}`, { details: { problems } });
}

function nameOf(path: Path): string {
  const name = path.map((step, at) => (typeof step === "number" ? `[${step}]` : at ? `.${step}` : step)).join("");
  return path.length ? `"${inertText(name, 60)}"` : "the document";
}

/** The parser recurses, so this stops it before a hostile file can exhaust the stack. */
function checkDepth(text: string, what: string): void {
  let depth = 0;
  const enter = (offset: number): void => {
    depth += 1;
    if (depth > MAX_DEPTH) throw refusal(text, what, [{ offset, text: `nesting is over ${MAX_DEPTH} levels deep` }]);
  };
  const leave = (): void => {
    depth -= 1;
  };
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave }, SYNTAX);
}

function isExact(literal: string, value: number): boolean {
  const digits = (number: string): string => /[1-9](?:\d*[1-9])?/.exec(number.replace(/\.|e.*/gi, ""))?.[0] ?? "";
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER && digits(literal) === digits(String(value));
}

function toValue(node: Node, path: Path, text: string, problems: Problem[]): unknown {
  const children = node.children ?? [];
  if (node.type === "array") return children.map((child, at) => toValue(child, [...path, at], text, problems));
  if (node.type === "object") {
    const entries = new Map<string, unknown>();
    for (const property of children) {
      const [{ value: key, offset }, value] = property.children as [Node, Node];
      const here = [...path, key];
      if (key === "__proto__") problems.push({ offset, text: `${nameOf(here)} is not a known key` });
      if (entries.has(key)) problems.push({ offset, text: `${nameOf(here)} is given twice; keep one` });
      entries.set(key, toValue(value, here, text, problems));
    }
    return Object.fromEntries(entries);
  }
  if (node.type === "number" && !isExact(text.slice(node.offset, node.offset + node.length), node.value)) {
    problems.push({
      offset: node.offset,
      text: `${nameOf(path)} has too many digits to be exact as a JSON number; write the digits in quotes`,
    });
  }
  return node.value;
}

function nearestNode(root: Node, path: Path): Node {
  return findNodeAtLocation(root, [...path]) ?? nearestNode(root, path.slice(0, -1));
}

function describeIssue(issue: z.core.$ZodIssue, root: Node, schema: z.ZodType): Problem[] {
  const path = issue.path as Path;
  if (issue.code === "unrecognized_keys") {
    return issue.keys.slice(0, MAX_PROBLEMS).map((key) => {
      const node = nearestNode(root, [...path, key]);
      const text = `${nameOf([...path, key])} is not a known key${suggestKey(schema, path, key)}`;
      return { offset: (node.parent ?? node).offset, text };
    });
  }
  const missing = issue.code !== "custom" && !findNodeAtLocation(root, [...path]);
  const fault = missing
    ? "is missing"
    : issue.message.replace(/^Invalid input: /, "").replace(/^expected /, "must be ");
  return [
    { offset: nearestNode(root, path).offset, text: `${nameOf(path)}${/^[A-Z]/.test(fault) ? ":" : ""} ${fault}` },
  ];
}

export function parseSyntax(text: string, what: string): Node {
  checkDepth(text, what);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { ...SYNTAX, allowEmptyContent: true });
  // Errors after the first are mostly its echoes.
  const [first] = errors;
  if (first) {
    const fault = SYNTAX_FAULTS[printParseErrorCode(first.error)] ?? "a string holds a tab or a bad \\ escape";
    throw refusal(text, what, [{ offset: first.offset, text: fault }]);
  }
  if (!root) throw refusal(text, what, [{ offset: 0, text: "it is empty; a JSON object is expected" }]);
  return root;
}

/**
 * JSON as people write it, with comments and trailing commas, checked against a schema. A slip that `JSON.parse`
 * would hide (a key given twice, a rounded number) is refused. The error lists them by line in `details.problems`.
 */
export function parseJsonDocument<S extends z.ZodType>(
  text: string,
  schema: S,
  options: { what: string },
): z.output<S> {
  const { what } = options;
  const root = parseSyntax(text, what);
  const problems: Problem[] = [];
  const value = toValue(root, [], text, problems);
  if (problems.length > 0) throw refusal(text, what, problems);
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, 100);
  throw refusal(
    text,
    what,
    issues.flatMap((issue) => describeIssue(issue, root, schema)),
  );
}
